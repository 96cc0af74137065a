"""Which rows the caller excludes, and the advice to exclude some more."""

from typing import Any

import numpy as np
import pandas as pd

from contigua._base.errors import InputError
from contigua._base.notices import notify
from contigua._base.wording import cell_text, counted, listing
from contigua._keys.matching import comparable
from contigua._options.remedies import Selection, worded
from contigua._problem.rows import Rows

_MOST_ADVISED = 40  # values; more would bury the message


def excluded_rows(rows: Rows, exclude: Any) -> np.ndarray:
    """Flags by row, from a mask or from a tuple of ids."""
    if isinstance(exclude, tuple):
        flags = _with_ids(rows, pd.Index(exclude, tupleize_cols=False))
    else:
        flags = rows.aligned(exclude, "exclude").astype("boolean").to_numpy(bool, na_value=False)
    if flags.all():
        raise InputError("Every row is excluded, which leaves nothing to group. Exclude fewer.")
    if flags.any():
        notify(f"Excluded {counted(flags.sum(), 'row')}: {listing(rows.names[flags], 30)}.")
    return flags


def _with_ids(rows: Rows, ids: pd.Index) -> np.ndarray:
    if len(ids) == len(rows.frame) > 2 and ids.isin([0, 1]).all():
        raise InputError(
            "exclude has a 0 or 1 for each row, which could be ids. For a mask, add astype(bool)."
        )
    wanted, offered = comparable(ids, rows.keys)
    if len(unknown := ids[~wanted.isin(offered)]):
        raise InputError(
            f"These ids to exclude are not in the data: {listing(unknown)}. The ids there are "
            f"{listing(rows.keys, 4)}. Name another key with {worded('id')}, or give a mask of "
            "True and False."
        )
    return offered.isin(wanted)


def rows_with_values(cells: pd.Index, texts: list[str]) -> np.ndarray:
    """Flag the cells that hold one of these values, as typed. No text stands for an empty cell."""
    if cells.dtype.kind in "iuf":  # A number has many spellings, and its own precision.
        numbers = pd.to_numeric(pd.Series(texts, dtype=object), errors="coerce").dropna()
        same = cells.isin(numbers.astype(cells.dtype) if cells.dtype.kind == "f" else numbers)
    else:
        codes, values = pd.factorize(cells.astype(str))
        wanted, offered = comparable(pd.Index(texts, dtype=object), values)
        same = np.append(offered.isin(wanted), False)[codes]
    return np.where(cells.isna(), "" in texts, same)


def advise_excluding(rows: Rows, flags: np.ndarray) -> str:
    """What to add to leave out just these rows."""
    ids = rows.keys[flags | rows.excluded].tolist()
    few, tests = rows.keys.is_unique and len(ids) <= _MOST_ADVISED, _telling_values(rows, flags)
    remedy = worded("exclude", Selection(ids if few else [], tests))
    return f"add {remedy}" if tests else f"mark such rows in a column, and add {remedy}"


def _telling_values(rows: Rows, flags: np.ndarray) -> list[str]:
    """The fewest COL=VALUE of one column that fit these rows, and no other that is in use."""
    frame, others = rows.frame, ~flags & ~rows.excluded
    columns = {} if rows.id is None else {rows.keys.name: rows.keys}
    columns |= {
        name: pd.Index(column)
        for name, column in frame.items()
        if column.dtype.kind in "biufO" and column.dtype.name != "geometry"
    }
    if frame.index.name is not None:
        columns.setdefault(frame.index.name, frame.index)
    offers: list[tuple[int, bool, int, Any, list[str]]] = []
    for name, cells in columns.items():
        texts = sorted({cell_text(cell) for cell in cells[flags]})
        if len(texts) <= _MOST_ADVISED and not cells[flags].hasnans:
            is_measure = any("." in text for text in texts)  # A code or a name says more.
            offers.append((len(texts), is_measure, len(offers), name, texts))
    for *_, name, texts in sorted(offers):
        found = rows_with_values(columns[name], texts)
        if found[flags].all() and not found[others].any():
            return [f"{name}={text}" for text in texts]
    return []
