"""What a file held besides rows and columns, mostly so that its format can get it back."""

from typing import Any, TypedDict

import pandas as pd


class Origin(TypedDict, total=False):
    """Plain data, kept in a frame's `attrs`."""

    geopackage_key: str  # the index that was the table's primary key
    domains: dict[str, Any]  # a GeoPackage's rules for the values of its columns
    geojson_id: str  # the index or column that was the features' id
    id_is_property: bool  # whether that column was a property as well
    withheld: list[str]  # the columns in which symbols such as N became missing values
    graph: str  # the file whose nodes the rows are, and which holds their links
    joined: bool  # whether a table was joined to it
    coordinates: list[str]  # the columns of a table from which the shapes were made
    wkt: str  # the column of a table whose well-known text the shapes replaced


def origin_of(frame: pd.DataFrame) -> Origin:
    return frame.attrs.get("contigua", {})


def forget(frame: pd.DataFrame) -> None:
    frame.attrs.pop("contigua", None)


def remember(frame: pd.DataFrame, origin: Origin) -> None:
    frame.attrs["contigua"] = origin_of(frame) | origin
