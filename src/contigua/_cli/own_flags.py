"""The flags for files and output, in groups. Nothing here is slow to import."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from contigua._base.paths import user_path


def flag(panel: str | None, text: str, *names: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel=panel)


_input, _output = functools.partial(flag, "Input"), functools.partial(flag, "Output")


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
    layer: Annotated[str | None, _input("The layer, if the file has several.", metavar="NAME")] = (
        None
    )
    crs: Annotated[
        str | None, _input("The CRS, if the file lacks one: EPSG:26916.", "--crs", metavar="CRS")
    ] = None
    join: Annotated[
        Path | None, _input("A CSV, TSV or Excel table to join by --id.", metavar="TABLE")
    ] = None
    join_id: Annotated[
        str | None, _input("The table's key, if it has another name.", metavar="KEY")
    ] = None
    sheet: Annotated[str | None, _input("The worksheet, if there are several.", metavar="NAME")] = (
        None
    )
    encoding: Annotated[
        str | None,
        _input("The encoding of the joined table, or else of INPUT: cp1250.", metavar="NAME"),
    ] = None
    decimal: Annotated[
        str | None,
        _input("The decimal mark, '.' or ',', if the file leaves it unclear.", metavar="MARK"),
    ] = None


@dataclass(frozen=True)
class PlanOutputFlags:
    """What can be written of any regions."""

    output: Annotated[
        list[Path] | None,
        _output(
            "The rows with their region: .gpkg, .shp, .geojson, .fgb, .parquet or .csv. "
            "Repeatable.",
            "--output",
            "-o",
            metavar="FILE",
        ),
    ] = None
    regions: Annotated[
        list[Path] | None,
        _output(
            "One dissolved row for each region, as a layer or .csv. Repeatable.", metavar="FILE"
        ),
    ] = None
    areas: Annotated[
        bool, _output("For points and lines: --regions gets the ground around them.", "--areas")
    ] = False
    map: Annotated[
        list[Path] | None, _output("A map: .html, .png, .svg or .pdf. Repeatable.", metavar="FILE")
    ] = None
    editable: Annotated[
        bool, _output("Let units be moved on an .html map, and the plan be saved.", "--editable")
    ] = False
    report: Annotated[Path | None, _output("A report: .html.", metavar="FILE")] = None
    title: Annotated[str | None, _output("The heading of maps and the report.", metavar="TEXT")] = (
        None
    )
    view: Annotated[
        str | None, _output("The part to show, in the layer's coordinates.", metavar="W,S,E,N")
    ] = None
    basemap: Annotated[
        bool, _output("Put OpenStreetMap under an .html map that a web server shows.", "--basemap")
    ] = False
    tiles: Annotated[
        str | None, _output("As --basemap, from this provider: OpenTopoMap.", metavar="NAME")
    ] = None
    show_links: Annotated[
        bool, _output("Add the neighbour links to an .html map.", "--show-links")
    ] = False
    map_size: Annotated[str | None, _output("A picture's size in inches: 8x6.", metavar="WxH")] = (
        None
    )
    dpi: Annotated[float, _output("A PNG's resolution.", metavar="N")] = 200
    against: Annotated[
        str | None,
        _output(
            "Another plan to compare with: a column, or a CSV of ids and regions.", metavar="PLAN"
        ),
    ] = None


@dataclass(frozen=True)
class OutputFlags(PlanOutputFlags):
    names: Annotated[
        str | None, _output("The regions' names, in their order.", metavar="A,B,C")
    ] = None
    name_by: Annotated[
        str | None, _output("Name each region after its most central unit.", metavar="COL")
    ] = None
    show_start: Annotated[
        bool, _output("Add the regions before refinement to an .html map.", "--show-start")
    ] = False
    stability: Annotated[
        int,
        _output(
            "Repeat the run this often on disturbed data, and add each unit's stability.",
            metavar="RUNS",
        ),
    ] = 0


@dataclass(frozen=True)
class CommonFlags:
    overwrite: Annotated[
        bool, _output("Replace existing files. Inputs are never replaced.", "--overwrite")
    ] = False
    json: Annotated[bool, _output("Print the facts as JSON.", "--json")] = False
    quiet: Annotated[
        bool,
        _output("Show no progress or notices; only results, warnings and errors.", "--quiet", "-q"),
    ] = False
    progress: Annotated[
        str | None,
        _output("json: one JSON object a line on standard error, for programs.", metavar="FORM"),
    ] = None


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
            values[name] = group(**{field.name: values.pop(field.name) for field in fields(group)})
        command(**values)

    spread = [
        inner.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name, outer in parameters.items()
        for inner in (
            inspect.signature(groups[name]).parameters.values() if name in groups else [outer]
        )
    ]
    flat.__signature__ = inspect.Signature(spread)  # type: ignore[attr-defined]
    flat.__annotations__ = {parameter.name: parameter.annotation for parameter in spread}
    return flat
