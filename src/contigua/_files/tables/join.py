"""Adding a table's columns to a layer, by key."""

import re
from functools import reduce
from pathlib import Path

import numpy as np
import pandas as pd

from contigua._base.errors import InputError
from contigua._base.notices import notify, warn
from contigua._base.wording import cell_text, counted, listing
from contigua._files.column_types import cells_of, with_room_for_gaps
from contigua._files.origin import origin_of, remember
from contigua._files.tables.long_tables import describe_long_table
from contigua._files.tables.reading import read_table
from contigua._keys.matching import columns_named, comparable, key_values, positions_of, unused_name
from contigua._keys.mismatch import difference, other_key
from contigua._options.remedies import worded

# The Census Bureau puts the summary level before a code, as in 1400000US01001020100.
_CENSUS_PREFIX = re.compile(r"^[0-9]{3}[0-9A-Z]{2,4}US(?=.)")
_NAME_AFTER_CODE = re.compile(r"(?:(?<=[0-9])\s*[\s–-]|\s*:)\W*[^\W\d].*")
_CHECK_DIGIT = re.compile(r"(?<=[0-9]{5})[0-9]$")
_Cuts = list[re.Pattern[str]]
# What to cut from the layer's keys and from the table's, in the order in which it is tried.
_CUTS: tuple[tuple[_Cuts, _Cuts, str], ...] = (
    ([_CENSUS_PREFIX], [_CENSUS_PREFIX], "without the Census prefix {prefixes}"),
    ([_NAME_AFTER_CODE], [_NAME_AFTER_CODE], "by their leading code"),
    ([_CHECK_DIGIT], [_NAME_AFTER_CODE], "by their code, without the layer's last digit"),
    ([], [_NAME_AFTER_CODE, _CHECK_DIGIT], "by their code, without the table's last digit"),
)


def join_table(
    layer: pd.DataFrame, table: pd.DataFrame | str | Path, *, id: str, table_id: str | None = None
) -> pd.DataFrame:
    """Add the columns of a table to a copy of a layer, matching rows by key.

    Keys match whatever their letter case, spaces and leading zeros, and with or without the US
    Census Bureau's prefix, a name after the code, or a check digit. Keys left unmatched on either
    side are listed in a warning; rows with no match get missing values.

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
        raise InputError(f"{error} Name the table's key with {worded('table_id')}.") from None
    rows = _matching_rows(wanted, offered, layer, table)

    keys = columns_named(table.columns, table_id)
    added = table.drop(columns=keys).reset_index(drop=True)
    if (rows < 0).any():
        added = pd.DataFrame({name: with_room_for_gaps(column) for name, column in added.items()})
    added = added.reindex(rows).set_axis(layer.index)
    joined = layer.copy()
    renamed = []
    for name in added.columns:
        twins = columns_named(joined.columns, name)
        if any((cells_of(joined[twin]) == cells_of(added[name])).all() for twin in twins):
            continue
        free = name
        if name in joined:
            free = unused_name(f"{name}_table", [*joined.columns, *added.columns])
            renamed.append(repr(free))
        joined[free] = added[name].array
    remember(joined, {"joined": True})
    if withheld := origin_of(table).get("withheld"):
        remember(joined, {"withheld": [*origin_of(layer).get("withheld", []), *withheld]})
    if renamed:
        warn(
            f"The layer has columns of the same names, so the table's are named {listing(renamed)}."
        )
    return joined


def _cut(keys: pd.Index, cuts: _Cuts) -> pd.Index:
    def cut(key: object) -> str:
        return reduce(lambda text, part: part.sub("", text), cuts, cell_text(key).strip())

    return keys.to_flat_index().map(cut, na_action="ignore")


def _shared_codes(wanted: pd.Index, offered: pd.Index) -> tuple[pd.Index, pd.Index] | None:
    """The keys cut down to a code that both sides have, if that keeps them apart."""
    for our_cuts, their_cuts, how in _CUTS:
        ours, theirs = _cut(wanted, our_cuts), _cut(offered, their_cuts)
        rows = positions_of(ours, theirs)
        hits = rows >= 0, positions_of(theirs, ours) >= 0
        shared = len(np.unique(rows[hits[0]]))
        one_to_one = shared == wanted[hits[0]].nunique() == offered[hits[1]].nunique()
        # But for the Census prefix, a few keys could match by chance.
        least = 0 if _CENSUS_PREFIX in our_cuts else min(wanted.nunique(), offered.nunique()) / 2
        if one_to_one and shared > least:
            written = map(_CENSUS_PREFIX.match, map(str, [*offered, *wanted]))
            prefixes = listing(sorted({found[0] for found in written if found}), 3)
            first = hits[0].argmax()
            notify(
                f"Matched the keys {how.format(prefixes=prefixes)}: the table's "
                f"{offered[rows[first]]} is the layer's {wanted[first]}."
            )
            return ours, theirs
    return None


def places_in_layer(offered: pd.Index, wanted: pd.Index) -> np.ndarray:
    """Where each of a table's keys stands among those of a layer, or -1, as a join finds it."""
    places = positions_of(offered, wanted)
    if (places < 0).all() and (codes := _shared_codes(wanted, offered)):
        return positions_of(*codes[::-1])
    return places


def _why_none_match(
    wanted: pd.Index, offered: pd.Index, layer: pd.DataFrame, table: pd.DataFrame
) -> str:
    if (name := other_key(wanted, table)) is not None:
        return f"The table's column {name!r} does match: name it with {worded('table_id')}."
    if (name := other_key(offered, layer)) is not None:
        return (
            f"The layer's column {name!r} does match: name it with {worded('id')}, and "
            f"{offered.name!r} with {worded('table_id')}."
        )
    return difference(wanted, offered)


def _matching_rows(
    wanted: pd.Index, offered: pd.Index, layer: pd.DataFrame, table: pd.DataFrame
) -> np.ndarray:
    rows = positions_of(wanted, offered)
    if (rows < 0).all():
        if (codes := _shared_codes(wanted, offered)) is None:
            bare = _cut(wanted, [_CENSUS_PREFIX]), _cut(offered, [_CENSUS_PREFIX])
            raise InputError(
                f"No key of the table ({listing(offered, 4)}) matches one of the layer "
                f"({listing(wanted, 4)}). {_why_none_match(*bare, layer, table)}"
            )
        wanted, offered = codes
        rows = positions_of(wanted, offered)
    ours, theirs = comparable(wanted, offered)
    used = theirs.isin(ours.dropna())
    if len(repeated := offered[theirs.duplicated() & used].unique()):
        if long := describe_long_table(table[used], pd.factorize(theirs[used])[0]):
            raise InputError(f"The table has duplicate keys ({listing(repeated, 4)}). It is {long}")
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
