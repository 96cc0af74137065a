"""The example's inputs: what is shipped, and the indicators, which may not be."""

import os
from pathlib import Path

import geopandas as gpd
import pooch

from contigua._base.errors import InputError
from contigua._files.layers.reading import read_layer
from contigua._files.tables.reading import read_table
from contigua._keys.matching import find_column

URL = "https://raw.githubusercontent.com/bavla/cluRC/55e0eced6b6fea5615b5e4fbed15e27663a6bf70/Europe.csv"
SHA256 = "63243125b1342fc742db24de7a716d02fa0b034ca7829106a7c67ab51b6b3756"
INDICATORS = (
    *("percUrban", "density", "popFirstCity", "incomPC", "percIndust", "birthRate", "deathRate"),
    *("lifeExp", "inPHBed", "inPPhysic", "infMort", "higEduc", "roads", "vehicles", "railway"),
    *("radio", "tv", "telephon", "newspaper"),
)


def shipped(name: str) -> Path:
    """A file of data/, which a wheel holds inside the package and a checkout at its top."""
    here = Path(__file__).parent
    return (here if (here / "data").is_dir() else here.parents[2]) / "data" / name


def countries() -> gpd.GeoDataFrame:
    """The 27 states in the order of Table 2, with the four partitions of Table 4."""
    printed = read_table(shipped("paper_partitions.csv")).drop(columns=["code", "name"])
    shapes = read_layer(shipped("countries.geojson"))
    return shapes.merge(printed, on="id").sort_values("id", ignore_index=True)


def find_indicators(given: Path | None, download: bool) -> Path | None:
    """The file given, else the one under CONTIGUA_DATA, else the cache, filled on request."""
    if given is not None:
        return given
    folder = os.environ.get("CONTIGUA_DATA")
    cached = Path(pooch.os_cache("contigua")) / "Europe.csv"
    if folder and (shared := Path(folder, "europe", "Europe.csv")).is_file():
        return shared
    if download:
        try:
            pooch.retrieve(URL, f"sha256:{SHA256}", cached.name, cached.parent)
        except (OSError, ValueError) as error:  # pooch keeps no file whose checksum is wrong
            raise InputError(
                f"Could not download the indicators ({error}). Save {URL} yourself, and name it "
                "with --data."
            ) from None
    return cached if cached.is_file() else None


def with_indicators(layer: gpd.GeoDataFrame, path: Path) -> gpd.GeoDataFrame:
    """The file spells some names its own way, so rows go by Table 2's order, which is checked."""
    table = read_table(path)
    columns = [find_column(table, name, path.name) for name in INDICATORS]
    names = table[find_column(table, "country", path.name)].astype(str).str.casefold()
    ours = layer["name"].str.casefold()
    if len(table) == len(layer) and set(names) == set(ours):
        table = table.set_axis(names).loc[ours].reset_index(drop=True)
    elif len(table) != len(layer) or ((names != ours) & names.isin(ours)).any():
        raise InputError(
            f"{path.name} must have the {len(layer)} countries in the order of the paper's Table "
            f"2, from Albania to Yugoslavia. Get it from {URL}."
        )
    return layer.join(table[columns].set_axis(INDICATORS, axis=1))
