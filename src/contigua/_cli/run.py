"""`contigua run`, `contigua demo` and `contigua review`."""

from dataclasses import MISSING, fields
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pandas as pd

from contigua._api.evaluation import review
from contigua._api.find_regions import find_regions
from contigua._base.errors import InputError, require_whole
from contigua._base.wording import counted
from contigua._cli import inputs
from contigua._cli.library_flags import ReviewFlags, RunFlags, count_from, items, options_from
from contigua._cli.own_flags import CommonFlags, OutputFlags, PlanOutputFlags, Source, flag_name
from contigua._cli.quoting import quoted
from contigua._cli.region_files import RegionFiles
from contigua._cli.summary import json_facts, say_regions
from contigua._cli.terminal import say, say_json, say_written
from contigua._keys.matching import find_column
from contigua._options.declarations import Count
from contigua._options.remedies import worded
from contigua._options.resolving import resolve_options
from contigua._result.names import Names, require_name_count


def run_demo(folder: Path, common: CommonFlags) -> None:
    package = find_spec("libpysal")  # only its files are wanted here
    counties = Path(str(package and package.origin)).parent / "examples" / "georgia" / "G_utm.shp"
    columns = ["PctRural,PctBach,PctEld,PctFB,PctPov,PctBlack"]
    source = Source(counties, crs="EPSG:26916")
    flags = RunFlags(id="AreaKey", columns=columns, solid=True)
    outputs = OutputFlags(
        output=[folder / "regions.gpkg"],
        map=[folder / "map.html"],
        report=folder / "report.html",
        title="Georgia's counties in eight regions, 1990",
    )
    run_regions(source, "8", flags, outputs, common, "contigua demo")


def run_regions(
    source: Source,
    count: str | None,
    flags: RunFlags,
    outputs: OutputFlags,
    common: CommonFlags,
    command: str | None = None,
) -> None:
    k = None if count is None else count_from(count)
    require_whole("--stability", outputs.stability, 0)
    files = RegionFiles(outputs, start=outputs.show_start)
    read = inputs.input_files(source, flags, outputs.against)
    written = files.check_names(read, common.overwrite)
    frame = inputs.load(source, flags.id)
    options, names = options_from(flags, frame), _names(outputs, frame, k)
    files.check_data(frame, flags.id, options.get("weights", flags.weights))
    result = find_regions(frame, k, resolve_options(options), outputs.against, outputs.name_by)
    result = result if names is None else result.named(names)
    stability = (
        result.stability(runs=outputs.stability, n_jobs=flags.n_jobs) if outputs.stability else None
    )
    extra = [] if k is None else ["-k", str(k)]
    command = command or _command_line("run", source, flags, outputs, extra=extra)
    files.write(result, command, stability)

    if common.json:
        say_json(json_facts(result, command, stability), written)
        return
    say_regions(result)
    if stability is not None:
        say(
            f"Mean stability over {counted(outputs.stability, 'run')} = {stability.mean():.2f} "
            "(the share of runs in which a unit stays with its region)"
        )
    say_written(written)


def run_review(
    source: Source, labels: str, flags: ReviewFlags, outputs: PlanOutputFlags, common: CommonFlags
) -> None:
    files = RegionFiles(outputs)
    read = inputs.input_files(source, flags, labels, outputs.against)
    written = files.check_names(read, common.overwrite)
    frame = inputs.load(source, flags.id)
    options = options_from(flags, frame)
    files.check_data(frame, flags.id, options.get("weights", flags.weights))
    result = review(frame, labels, against=outputs.against, **options)
    command = _command_line("review", source, flags, outputs, extra=["--labels", labels])
    files.write(result, command)

    if common.json:
        say_json(json_facts(result, command), written)
        return
    say_regions(result)
    problems = result.problems
    say(f"\n{counted(len(problems), 'problem')}:" if problems else "\nNo problems.")
    for problem in problems:
        say(f"- {problem}")
    say_written(written)


def _command_line(command: str, source: Source, *groups: Any, extra: list[str]) -> str:
    """The command with every flag of these groups that is not at its default."""
    words = ["contigua", command, str(source.input), *extra]
    for group in (source, *groups):
        for field in fields(group):
            value = getattr(group, field.name)
            if field.default is MISSING or value == field.default or value == []:
                continue
            name = flag_name(field.name)
            for item in value if isinstance(value, list) else [value]:
                words += [name] if item is True else [name, str(item)]
    return " ".join(map(quoted, words))


def _names(outputs: OutputFlags, frame: pd.DataFrame, k: Count | None) -> Names | None:
    if outputs.names is not None and outputs.name_by is not None:
        raise InputError(
            f"{worded('names')} and {worded('name_by')} exclude each other. Leave one out."
        )
    if outputs.name_by is not None:
        return str(find_column(frame, outputs.name_by))
    if outputs.names is not None:
        if isinstance(k, str):
            raise InputError(
                f"With {worded('k', k)} the number of names is not known. Use {worded('name_by')}."
            )
        if k is not None:
            require_name_count(items(outputs.names), k)
        return items(outputs.names)
    return None
