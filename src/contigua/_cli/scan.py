"""`contigua scan`."""

import re
from functools import partial
from pathlib import Path

from contigua._api.scanning import scan
from contigua._base.errors import InputError
from contigua._base.notices import gathered
from contigua._base.wording import amounts
from contigua._cli import inputs
from contigua._cli.library_flags import ScanFlags, options_from
from contigua._cli.outputs import Writers, checked_paths, write_each
from contigua._cli.own_flags import CommonFlags, Source
from contigua._cli.terminal import say, say_json, say_table, say_written
from contigua._files.writing.destinations import PICTURES
from contigua._files.writing.output import TABLE_FORMATS, write_table
from contigua._result.facts import plain

_MEANINGS = {
    "objective": "the criterion, which the search lowers",
    "r2": "the share of the variation that lies between regions",
    "pseudo_f": "variation between over that within, allowing for k; higher is better",
    "silhouette": "how much more units are like their own region than the next, from -1 to 1",
}


def run_scan(
    source: Source,
    k: str | None,
    flags: ScanFlags,
    output: Path | None,
    plot: Path | None,
    common: CommonFlags,
) -> None:
    outputs = (output, TABLE_FORMATS, "the table"), (plot, PICTURES, "a plot")
    written = checked_paths(outputs, inputs.input_files(source, flags), common.overwrite)
    counts = None if k is None else _counts(k)
    frame = inputs.load(source, flags.id)
    found = scan(frame, counts, **options_from(flags, frame) | {"effort": flags.effort})

    table = found.table.reset_index()
    writers: Writers = {output: partial(write_table, table)} if output else {}
    if plot:
        from contigua._drawing.figures import offscreen, save_figure  # slow to import
        from contigua._drawing.scan_plot import SCAN_SIZE

        writers[plot] = partial(save_figure, offscreen(found.plot, SCAN_SIZE))
    write_each(writers)
    if common.json:
        facts = {
            "table": table.to_dict("records"),
            "suggested": found.suggested,
            "rule": found.rule,
            "notices": gathered(),
        }
        say_json(plain(facts), written)
        return
    shown = table.dropna(axis="columns", how="all")
    columns = [amounts(column) for _, column in shown.items()]
    say_table(list(shown.columns), zip(*columns, strict=True))
    say()
    for name in filter(shown.columns.__contains__, _MEANINGS):
        say(f"{name}: {_MEANINGS[name]}")
    say(f"\nSuggested k = {found.suggested}. {found.rule}")
    say_written(written)


def _counts(text: str) -> range:
    ends = re.fullmatch(r"([0-9]{1,7})(?::|-|\.\.)([0-9]{1,7})", text)
    if ends is None or int(ends[1]) > int(ends[2]):
        raise InputError(f"-k takes a range FIRST:LAST, such as 2:15, not {text!r}.")
    return range(int(ends[1]), int(ends[2]) + 1)
