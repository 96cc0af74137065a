"""Adding a table's columns to a layer, by key."""

from pathlib import Path

import numpy as np
import pandas as pd

from contigua._base.errors import InputError
from contigua._base.notices import warn
from contigua._base.wording import counted, listing
from contigua._files.column_types import cells_of, with_room_for_gaps
from contigua._files.keys import columns_named, comparable, key_values, places, unused_name
from contigua._files.tables import read_table


def join_table(
    layer: pd.DataFrame, table: pd.DataFrame | str | Path, *, id: str, table_id: str | None = None
) -> pd.DataFrame:
    """Add the columns of a table to a copy of a layer, matching rows by key.

    Keys match whatever their letter case, spaces and leading zeros. Keys left unmatched on
    either side are listed in a warning; rows with no match get missing values.

    Parameters
    ----------
    layer : GeoDataFrame or DataFrame
        Its rows, order and index are kept.
    table : DataFrame, str or Path
        A table, or a file for `read_table`.
    id : str
        The key column of the layer.
    table_id : str, optional
        The key column of the table, if it has another name.

    Returns
    -------
    GeoDataFrame or DataFrame
        A copy of the layer, with more columns.

    Examples
    --------
    >>> table = pd.DataFrame({"fips": "0" + georgia.AreaKey.astype(str), "score": range(159)})
    >>> joined = contigua.join_table(georgia, table, id="AreaKey", table_id="fips")
    >>> joined.score.tolist()[:3]
    [0, 1, 2]
    """
    table_id = id if table_id is None else table_id
    if not isinstance(table, pd.DataFrame):
        table = read_table(table, id=table_id)
    wanted = key_values(layer, id, "the layer")
    try:
        offered = key_values(table, table_id, "the table")
    except InputError as error:
        raise InputError(f"{error} Name the table's key with --join-id (table_id=).") from None
    rows = _matching_rows(wanted, offered)

    keys = columns_named(table.columns, table_id)
    added = table.drop(columns=keys).reset_index(drop=True)
    if (rows < 0).any():
        added = pd.DataFrame({name: with_room_for_gaps(column) for name, column in added.items()})
    added = added.reindex(rows).set_axis(layer.index)
    joined = layer.copy()
    renamed = []
    for name in added.columns:
        if any(_same(joined[twin], added[name]) for twin in columns_named(joined.columns, name)):
            continue
        free = name
        if name in joined:
            free = unused_name(f"{name}_table", [*joined.columns, *added.columns])
            renamed.append(repr(free))
        joined[free] = added[name].array
    if renamed:
        warn(
            f"The layer has columns of the same names, so the table's are named {listing(renamed)}."
        )
    return joined


def _matching_rows(wanted: pd.Index, offered: pd.Index) -> np.ndarray:
    rows = places(wanted, offered)
    if (rows < 0).all():
        raise InputError(
            f"No key of the table ({listing(offered, 4)}) matches one of the layer "
            f"({listing(wanted, 4)}). Check that both columns hold the same kind of key."
        )
    ours, theirs = comparable(wanted, offered)
    used = theirs.isin(ours.dropna())
    if len(repeated := offered[theirs.duplicated() & used].unique()):
        raise InputError(
            f"The table has duplicate keys: {listing(repeated, 20)}. Keep one row for each."
        )
    if len(shared := wanted[ours.duplicated() & (rows >= 0)].unique()):
        warn(
            f"The layer has duplicate keys, whose rows get the same values: {listing(shared, 20)}."
        )
    if len(lacking := wanted[rows < 0]):
        warn(
            f"The table has no match for {counted(len(lacking), 'key')} of the layer: "
            f"{listing(lacking, 20)}."
        )
    if len(unused := offered[~used]):
        warn(
            f"The layer has no match for {counted(len(unused), 'key')} of the table: "
            f"{listing(unused, 20)}."
        )
    return rows


def _same(ours: pd.Series, theirs: pd.Series) -> bool:
    return bool((cells_of(ours) == cells_of(theirs)).all())
