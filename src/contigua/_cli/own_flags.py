"""The flags for files and output, in groups. Nothing here is slow to import."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import MISSING, Field, dataclass, field, fields, is_dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from contigua._base.paths import user_path

_SHORT = {"columns": ["-c"], "n_jobs": ["-j"], "output": ["-o"], "quiet": ["-q"]}


def flag_name(name: str) -> str:
    return f"-{name}" if name == "k" else "--" + name.replace("_", "-")


def flag(panel: str | None, text: str, metavar: str | None, default: Any = None, **own: Any) -> Any:
    """Declare a field of a group, or a parameter of a command, as the flag of that name."""
    shown = {"help": text, "metavar": metavar, "rich_help_panel": panel}
    return field(default=default, metadata={"shown": shown, **own})


_input, _output = functools.partial(flag, "Input"), functools.partial(flag, "Output")
_switch = functools.partial(_output, metavar=None, default=False)


@dataclass(frozen=True)
class Source:
    input: Annotated[
        Path,
        typer.Argument(
            metavar="INPUT",
            help="A map (shapefile, zip, GeoPackage, GeoJSON, GeoParquet, FlatGeobuf, .gdb), or a "
            "table, which may hold longitude and latitude or WKT.",
        ),
    ]
    layer: str | None = _input("The layer, if the file has several.", "NAME")
    crs: str | None = _input("The CRS, if the file lacks one: EPSG:26916.", "CRS")
    join: Path | None = _input("A CSV, TSV or Excel table to join by --id.", "TABLE")
    join_id: str | None = _input("The table's key, if it has another name.", "KEY")
    sheet: str | None = _input("The worksheet, if there are several.", "NAME")
    encoding: str | None = _input(
        "The encoding of the joined table, or else of INPUT: cp1250.", "NAME"
    )
    decimal: str | None = _input(
        "The decimal mark, '.' or ',', if the file leaves it unclear.", "MARK"
    )


@dataclass(frozen=True)
class PlanOutputFlags:
    """What can be written of any regions."""

    output: list[Path] | None = _output(
        "The rows with their region: .gpkg, .shp, .geojson, .fgb, .parquet or .csv. Repeatable.",
        "FILE",
    )
    regions: list[Path] | None = _output(
        "One dissolved row for each region, as a layer or .csv. Repeatable.", "FILE"
    )
    areas: bool = _switch("For points and lines: --regions gets the ground around them.")
    map: list[Path] | None = _output("A map: .html, .png, .svg or .pdf. Repeatable.", "FILE")
    editable: bool = _switch("Let units be moved on an .html map, and the plan be saved.")
    report: Path | None = _output("A report: .html.", "FILE")
    title: str | None = _output("The heading of maps and the report.", "TEXT")
    view: str | None = _output("The part to show, in the layer's coordinates.", "W,S,E,N")
    basemap: bool = _switch("Put OpenStreetMap under an .html map that a web server shows.")
    tiles: str | None = _output("As --basemap, from this provider: OpenTopoMap.", "NAME")
    show_links: bool = _switch("Add the neighbour links to an .html map.")
    map_size: str | None = _output("A picture's size in inches: 8x6.", "WxH")
    dpi: float = _output("A PNG's resolution.", "N", default=200)
    against: str | None = _output(
        "Another plan to compare with: a column, or a CSV of ids and regions.", "PLAN"
    )


@dataclass(frozen=True)
class OutputFlags(PlanOutputFlags):
    names: str | None = _output("The regions' names, in their order.", "A,B,C")
    name_by: str | None = _output("Name each region after its most central unit.", "COL")
    show_start: bool = _switch("Add the regions before refinement to an .html map.")
    stability: int = _output(
        "Repeat the run this often on disturbed data, and add each unit's stability.", "RUNS", 0
    )


@dataclass(frozen=True)
class TreeRequest:
    clink: str | None = flag(
        "Tree", "Use CLINK, with no constraint, in the given or recommended order.", "ORDER"
    )
    k: int | None = flag(None, "Cut into this many clusters.", "N")
    height: float | None = flag(None, "Cut at this height.", "H")
    output: list[Path] | None = _output(
        "The merges (.csv) or the tree in Newick format (.nwk). Repeatable.", "FILE"
    )
    labels: Path | None = _output("The rows with their cluster, as a layer or .csv.", "FILE")
    plot: Path | None = _output("The multidendrogram: .png, .svg or .pdf.", "FILE")


@dataclass(frozen=True)
class CommonFlags:
    overwrite: bool = _switch("Replace existing files. Inputs are never replaced.")
    json: bool = _switch("Print the facts as JSON.")
    quiet: bool = _switch("Show no progress or notices; only results, warnings and errors.")
    progress: str | None = _output(
        "json: one JSON object a line on standard error, for programs.", "FORM"
    )


def _at_home(value: Any) -> Any:
    """A shell leaves ~ as it is inside quotes and after =, and Windows' shell always does."""
    if isinstance(value, list):
        return [_at_home(item) for item in value]
    return user_path(value) if isinstance(value, Path) else value


def spread_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of a command's dataclass parameters as parameters of their own."""
    parameters = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: p.annotation for name, p in parameters.items() if is_dataclass(p.annotation)
    }

    @functools.wraps(command)
    def flat(**values: Any) -> None:
        values = {name: _at_home(value) for name, value in values.items()}
        for name, group in groups.items():
            values[name] = group(**{one.name: values.pop(one.name) for one in fields(group)})
        command(**values)

    spread = []
    for name, parameter in parameters.items():
        if name in groups:
            spread += [_for_typer(one.name, one.type, one) for one in fields(groups[name])]
        else:
            spread.append(_for_typer(name, parameter.annotation, parameter.default))
    flat.__signature__ = inspect.Signature(spread)  # type: ignore[attr-defined]
    flat.__annotations__ = {parameter.name: parameter.annotation for parameter in spread}
    return flat


def _for_typer(name: str, kind: Any, declared: Field[Any]) -> inspect.Parameter:
    if shown := declared.metadata.get("shown"):
        kind = Annotated[kind, typer.Option(flag_name(name), *_SHORT.get(name, ()), **shown)]
    default = inspect.Parameter.empty if declared.default is MISSING else declared.default
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind)
