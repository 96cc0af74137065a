"""`contigua run` and `contigua demo`."""

from functools import partial
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from contigua._api.find_regions import find_regions
from contigua._api.regions_result import Regionalization
from contigua._base.errors import InputError, require_whole
from contigua._base.notices import gathered
from contigua._base.wording import amounts, counted, length
from contigua._cli import inputs
from contigua._cli.library_flags import RunFlags, count_from, items, numbers, options_from
from contigua._cli.outputs import Writers, write_each
from contigua._cli.own_flags import CommonFlags, OutputFlags, Source
from contigua._cli.repeating import command_line
from contigua._cli.terminal import say, say_json, say_table, say_written
from contigua._drawing.colours import BORDER, NO_REGION, region_colours
from contigua._files.writing.destinations import PAGES, PICTURES, check_destinations, require_format
from contigua._files.writing.output import LAYER_FORMATS, require_writable
from contigua._keys.matching import find_column
from contigua._options.declarations import Count
from contigua._options.remedies import worded
from contigua._options.resolving import resolve_options
from contigua._options.unused import warn_of_unused
from contigua._problem.shapes import geometry_of, length_unit
from contigua._result.descriptions import headline
from contigua._result.names import Names, require_name_count

_MOST_ROWS, _MOST_COLUMNS = 50, 7


def run_demo(folder: Path, common: CommonFlags) -> None:
    package = find_spec("libpysal")  # only its files are wanted here
    counties = Path(str(package and package.origin)).parent / "examples" / "georgia" / "G_utm.shp"
    columns = ["PctRural,PctBach,PctEld,PctFB,PctPov,PctBlack"]
    source, flags = (
        Source(counties, crs="EPSG:26916"),
        RunFlags(id="AreaKey", columns=columns, solid=True),
    )
    outputs = OutputFlags(
        output=[folder / "regions.gpkg"],
        map=[folder / "map.html"],
        report=folder / "report.html",
        title="Georgia's counties in eight regions, 1990",
    )
    run_regions(source, "8", flags, outputs, common, "contigua demo")


def run_regions(
    source: Source,
    count: str,
    flags: RunFlags,
    outputs: OutputFlags,
    common: CommonFlags,
    command: str | None = None,
) -> None:
    k = count_from(count)
    layers, maps, reports = (
        outputs.output or [],
        outputs.map or [],
        [outputs.report] if outputs.report else [],
    )
    regions = outputs.regions or []
    for paths, formats, what in (
        (layers + regions, LAYER_FORMATS, "a layer"),
        (maps, PAGES + PICTURES, "a map"),
        (reports, PAGES, "a report"),
    ):
        for path in paths:
            require_format(path, formats, what)
    written = layers + regions + maps + reports
    check_destinations(
        written, inputs=inputs.input_files(source, flags), overwrite=common.overwrite
    )
    require_whole("--stability", outputs.stability, 0)
    if outputs.areas and not regions:
        raise InputError("--areas needs a file for the polygons. Name one with --regions.")
    _warn_of_unused(outputs)

    frame = inputs.load(source, flags.id)
    options = options_from(flags, frame)
    for path in layers:
        require_writable(frame, path)
    for path in regions:
        require_writable(
            frame[[]] if geometry_of(frame) is None else frame[[frame.geometry.name]], path
        )
    names = _names(outputs, frame, k)
    picture, page = _map_options(outputs, frame, options.get("weights", flags.weights))
    against = None if outputs.against is None else frame[find_column(frame, outputs.against)]
    reserved = [name for name in (outputs.against, outputs.name_by) if name is not None]
    result = find_regions(frame, k, resolve_options(options), reserved)
    result = result if names is None else result.named(names)
    stability = (
        result.stability(runs=outputs.stability, n_jobs=flags.n_jobs) if outputs.stability else None
    )

    command = command or command_line("run", source, flags, outputs, extra=["-k", str(k)])
    facts = (
        result.to_dict(against=against, stability=stability)
        if common.json or against is not None
        else {}
    )
    writers: Writers = dict.fromkeys(
        layers, partial(result.save, stability=stability, overwrite=True)
    )
    writers |= dict.fromkeys(
        regions, partial(result.save_regions, areas=outputs.areas, overwrite=True)
    )
    for path in maps:
        shown = page | {"stability": stability} if path.suffix.lower() in PAGES else picture
        writers[path] = partial(result.save_map, **shown)
    for path in reports:
        writers[path] = partial(
            result.save_report,
            title=page["title"],
            view=page["view"],
            against=against,
            stability=stability,
            command=command,
        )
    write_each(writers)

    if common.json:
        facts |= {"command": command, "notices": gathered(), "legend": _legend(result)}
        say_json(facts, written)
        return
    _say_regions(result)
    if against is not None:
        rand = facts["measures"]["adjusted_rand"]
        say(f"Adjusted Rand index against {against.name} = {rand:.3f} (1 is the same, 0 is chance)")
    if stability is not None:
        say(
            f"Mean stability over {counted(outputs.stability, 'run')} = {stability.mean():.2f} "
            "(the share of runs in which a unit stays with its region)"
        )
    say_written(written)


def _warn_of_unused(outputs: OutputFlags) -> None:
    kinds = {path.suffix.lower() for path in outputs.map or ()}
    if not kinds and not outputs.report:
        drawing = {
            "--title": outputs.title,
            "--view": outputs.view,
            "--basemap": outputs.basemap,
            "--tiles": outputs.tiles,
            "--show-links": outputs.show_links,
            "--show-start": outputs.show_start,
        }
        warn_of_unused(drawing, "no map or report is written")
    if kinds.isdisjoint(PICTURES):
        sizes = {"--map-size": outputs.map_size, "--dpi": outputs.dpi != OutputFlags.dpi}
        warn_of_unused(sizes, "no map is written as a picture")


def _names(outputs: OutputFlags, frame: pd.DataFrame, k: Count) -> Names | None:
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
        require_name_count(items(outputs.names), k)
        return items(outputs.names)
    return None


def _map_options(
    outputs: OutputFlags, frame: Any, weights: object
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The options for pictures and for pages, checked now and not after the search."""
    both: dict[str, Any] = {"title": outputs.title, "view": None}
    if not outputs.map and not outputs.report:
        return both, both
    from contigua._drawing.basemaps import provider_of  # slow to import
    from contigua._drawing.figures import require_size
    from contigua._drawing.projection import require_drawable

    basemap = provider_of(outputs.tiles) if outputs.tiles else outputs.basemap
    if outputs.view is not None:
        both["view"] = numbers("--view", outputs.view, "WEST,SOUTH,EAST,NORTH")
    size = outputs.map_size and numbers("--map-size", outputs.map_size, "WIDTHxHEIGHT", "x")
    require_size(size, outputs.dpi)
    if outputs.map or geometry_of(frame) is not None:
        require_drawable(geometry_of(frame), both["view"], basemap)
    if outputs.show_links and weights is None:
        raise InputError("--show-links needs weights. Leave it out, or choose some.")
    layers = {
        "basemap": basemap,
        "links": outputs.show_links,
        "start": outputs.show_start,
    }
    if any(layers.values()) and not any(path.suffix.lower() in PAGES for path in outputs.map or ()):
        raise InputError(
            "--basemap, --tiles, --show-links and --show-start need an .html map. Add one with "
            "--map."
        )
    return both | {"size": size, "dpi": outputs.dpi}, both | layers


def _legend(result: Regionalization) -> dict[str, Any]:
    """What another program needs to draw the regions as the maps and the report do."""
    return {
        "titles": result._partition.titles,
        "colours": region_colours(result._partition),
        "dropped_colour": NO_REGION,
        "border_colour": BORDER,
    }


def _say_regions(result: Regionalization) -> None:
    partition, k, criterion = result._partition, result.k, result._run.solver.criterion
    table = {"region": list(map(str, range(k)))}
    table |= {"name": list(partition.names)} if partition.names else {}
    table["units"] = amounts(partition.sizes)
    for name, totals in partition.bounded_totals.items():
        table[f"{name}_total"] = amounts(totals)
        if name in partition.deviations:
            table[f"{name}_deviation"] = [f"{share:+z.2%}" for share in partition.deviations[name]]
    described = dict(zip(partition.problem.columns, map(amounts, partition.means.T), strict=True))
    described |= {name: kinds for name, (kinds, _) in partition.commonest.items()}
    columns = [*table.items(), *islice(described.items(), _MOST_COLUMNS)]
    rows = zip(*(cells[:_MOST_ROWS] for _, cells in columns), strict=True)
    say_table([str(name) for name, _ in columns], rows, left=2 if partition.names else 0)
    if k > _MOST_ROWS or len(described) > _MOST_COLUMNS:
        say("The table is cut short; --json and --report give every region and column.")
    figures = [f"R² = {result.r2:.4f}"] if partition.problem.has_values else [headline(partition)]
    if criterion.shown_as == "mean_distance":
        reach = np.average(partition.reaches, weights=partition.masses)
        figures.append(
            "mean distance to the centre = "
            f"{length(reach, length_unit(partition.problem.rows.geometry))}"
        )
    elif criterion.shown_as == "cut_links":
        figures.append(f"cut links = {result.objective:,.0f} (neighbours in different regions)")
    else:
        reached, initial = amounts([result.objective, result.initial_objective])
        figures.append(f"{criterion.quantity} = {reached} (before the search {initial})")
    say("\n" + "   ".join(figures))
    if result._run.verdict:
        say(result._run.verdict)
    if result.k_limit is not None:
        beyond = "more" if result._run.wanted == "max" else "fewer"
        say(f"Found {counted(k, 'region')}; there cannot be {beyond} than {result.k_limit:,}.")
