"""Loading what the flags name."""

from pathlib import Path
from typing import Any

import pandas as pd
from pyproj.exceptions import CRSError

from contigua._base.errors import InputError
from contigua._base.notices import warn
from contigua._base.paths import user_path
from contigua._cli.own_flags import Source
from contigua._files.layers.reading import read_layer
from contigua._files.layers.table_shapes import with_shapes
from contigua._files.origin import remember
from contigua._files.tables.cells import WORKBOOKS
from contigua._files.tables.join import join_table
from contigua._files.tables.reading import is_table, read_table
from contigua._files.weights.graph_json import is_graph
from contigua._options.unused import warn_of_unused
from contigua._problem.shapes import geometry_of


def input_files(source: Source, flags: Any, *plans: str | None) -> list[Path]:
    """With every word that may be a file's name."""
    options = "weights", "init", "previous", "sites", "travel"
    words = (*(getattr(flags, name, None) for name in options), *plans)
    return [
        path for path in (source.input, source.join, *map(user_path, filter(None, words))) if path
    ]


def load(source: Source, id: str | None) -> pd.DataFrame:
    if source.join is not None and id is None:
        raise InputError("--join needs the key column. Name it with --id.")
    _warn_of_unused(source)
    decimal: Any = source.decimal  # The readers check it.
    encoding = source.encoding if source.join is None else None
    if is_table(source.input):
        sheet = source.sheet if source.join is None else None
        frame = read_table(source.input, id=id, sheet=sheet, encoding=encoding, decimal=decimal)
        frame = _located(frame, source)
        if is_graph(source.input):
            remember(frame, {"graph": str(source.input)})
    else:
        frame = read_layer(source.input, layer=source.layer, encoding=encoding, decimal=decimal)
    if source.crs is not None:
        if geometry_of(frame) is None:
            raise InputError(
                "--crs needs a map, and INPUT is a table with no x and y. Leave it out."
            )
        try:
            frame = frame.set_crs(source.crs, allow_override=True)
        except CRSError:
            raise InputError(
                f"Unknown CRS {source.crs!r}. Give a code such as EPSG:4326."
            ) from None
    if source.join is None or id is None:
        return frame
    key = source.join_id or id
    table = read_table(
        source.join, id=key, sheet=source.sheet, encoding=source.encoding, decimal=decimal
    )
    return join_table(frame, table, id=id, table_id=key)


def _warn_of_unused(source: Source) -> None:
    table = source.join or source.input
    warn_of_unused({"--join-id": source.join_id and not source.join}, "no table is joined")
    warn_of_unused({"--layer": source.layer and is_table(source.input)}, "a table has no layers")
    if table.suffix.lower() not in WORKBOOKS:
        warn_of_unused({"--sheet": source.sheet}, f"{table.name} is not a workbook")


def _located(table: pd.DataFrame, source: Source) -> pd.DataFrame:
    """With weights a table needs no shapes, so faulty coordinates do not stop the command."""
    try:
        layer = with_shapes(table, source.input, any_axes=source.crs is not None)
    except InputError as error:
        if source.crs is not None:
            raise
        warn(f"{error} It was read as a table without shapes.")
        return table
    return table if layer is None else layer
