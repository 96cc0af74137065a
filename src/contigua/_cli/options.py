"""The flags, in groups that several commands share. Nothing here is slow to import."""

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


_input, _links, _method, _search, _output = (
    functools.partial(flag, panel)
    for panel in ("Input", "Neighbours", "Distances and tree", "Search", "Output")
)


@dataclass(frozen=True)
class Source:
    input: Annotated[
        Path,
        typer.Argument(
            metavar="INPUT",
            help="A map (shapefile, zip, GeoPackage, GeoJSON, GeoParquet, FlatGeobuf) or a table.",
        ),
    ]
    columns: Annotated[
        list[str] | None,
        _input(
            "Columns to use, such as A,B,C. By default all numeric ones.",
            "--columns",
            "-c",
            metavar="NAMES",
        ),
    ] = None
    id: Annotated[
        str | None, _input("The key column, for --join, weights and links.", "--id", metavar="KEY")
    ] = None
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
class Neighbours:
    weights: Annotated[
        str, _links("queen, rook, none, or a GAL, GWT or edge-list file.", metavar="RULE|FILE")
    ] = "queen"
    snap: Annotated[
        float,
        _links("Close gaps up to this wide: metres, or map units with no CRS.", metavar="WIDTH"),
    ] = 0.0
    link_islands: Annotated[
        bool, _links("Join the map's pieces by their shortest crossings.", "--link-islands")
    ] = False
    add_link: Annotated[
        list[str] | None, _links("Link two units by id. Repeatable.", metavar="A,B")
    ] = None
    remove_link: Annotated[
        list[str] | None, _links("Unlink two units by id. Repeatable.", metavar="A,B")
    ] = None


@dataclass(frozen=True)
class Method:
    missing: Annotated[
        str, _input("Missing values: raise, drop or neighbours (their mean).", metavar="POLICY")
    ] = "raise"
    scale: Annotated[str, _method("auto, zscore, minmax, robust or none.", metavar="NAME")] = "auto"
    metric: Annotated[
        str,
        _method(
            "euclidean, sqeuclidean, manhattan, chebyshev, canberra, mahalanobis, matching, "
            "jaccard, chisquare, pearson, pearson_unsigned, precomputed or precomputed_squared.",
            metavar="NAME",
        ),
    ] = "euclidean"
    linkage: Annotated[
        str,
        _method(
            "ward, single, complete, average, weighted, centroid, median, ward_beta, ward_gamma, "
            "between_within=ALPHA, flexible=BETA, flexible_weighted=BETA or "
            "lance_williams=A1,A2,B,G.",
            metavar="NAME",
        ),
    ] = "ward"
    digits: Annotated[
        int | None, _method("Heights equal to this many decimals are tied.", metavar="N")
    ] = None


@dataclass(frozen=True)
class Search:
    criterion: Annotated[str, _search("ssq or diameter.", metavar="NAME")] = "ssq"
    init: Annotated[
        str,
        _search(
            "tree, random, a column of labels, or random=merge|seeds,size|links|neighbours,POWER.",
            metavar="START",
        ),
    ] = "tree"
    size: Annotated[
        str | None, _search("Units per region; either end may be left open.", metavar="LOW:HIGH")
    ] = None
    bound: Annotated[
        list[str] | None,
        _search("Bounds on each region's sum of a column. Repeatable.", metavar="COL=LOW:HIGH"),
    ] = None
    compactness: Annotated[
        float, _search("From 0 to about 1: higher buys shorter borders.", metavar="X")
    ] = 0.0
    seed: Annotated[int, _search("Fixes the random choices.", metavar="N")] = 0
    n_jobs: Annotated[int, _search("Workers; -1 for all cores.", "--n-jobs", "-j", metavar="N")] = 1


@dataclass(frozen=True)
class Products:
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
    map: Annotated[
        list[Path] | None, _output("A map: .html, .png, .svg or .pdf. Repeatable.", metavar="FILE")
    ] = None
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
    show_start: Annotated[
        bool, _output("Add the regions before refinement to an .html map.", "--show-start")
    ] = False
    map_size: Annotated[str | None, _output("A picture's size in inches: 8x6.", metavar="WxH")] = (
        None
    )
    dpi: Annotated[float, _output("A PNG's resolution.", metavar="N")] = 200
    against: Annotated[
        str | None, _output("A column of other labels, for the adjusted Rand index.", metavar="COL")
    ] = None
    stability: Annotated[
        int,
        _output(
            "Repeat the run this often on disturbed data, and add each unit's stability.",
            metavar="RUNS",
        ),
    ] = 0


@dataclass(frozen=True)
class Manners:
    overwrite: Annotated[
        bool, _output("Replace existing files. Inputs are never replaced.", "--overwrite")
    ] = False
    json: Annotated[bool, _output("Print the facts as JSON.", "--json")] = False
    quiet: Annotated[
        bool,
        _output("Show no progress or notices; only results, warnings and errors.", "--quiet", "-q"),
    ] = False


def _at_home(value: Any) -> Any:
    """A shell leaves ~ as it is inside quotes and after =, and Windows' shell always does."""
    if isinstance(value, list):
        return [_at_home(item) for item in value]
    return user_path(value) if isinstance(value, Path) else value


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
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
