"""Weights as a full matrix, with or without labels. A cell that is not 0 is a link."""

import re
from collections.abc import Sequence
from itertools import takewhile

import numpy as np
import pandas as pd

from contigua._base.errors import InputError
from contigua._base.notices import warn
from contigua._base.wording import listing
from contigua._files.tables.cells import Row, as_written
from contigua._files.tables.numbers import is_number
from contigua._files.weights.link_list import LinkList
from contigua._keys.matching import positions_of

ZERO = re.compile(r"-?0([.,]0*)?(e[+-]?[0-9]+)?|false", re.IGNORECASE)
_R_NAME = re.compile(r"V[0-9]+")  # what R calls a column that has no name


def _is_entry(cell: str) -> bool:
    return cell.lower() in ("", "true", "false") or is_number(cell)


def is_matrix(rows: list[Row]) -> bool:
    """Tell a matrix from an edge list, which has few columns."""
    last = _trimmed(rows)[-1]
    if len(last) >= max(5, len(rows) - 1):
        return all(map(_is_entry, last[1:]))
    # A small one shows by its diagonal of zeros, under labels or not.
    return any(
        len(rows) - labels > 2
        and all(len(row.cells) == len(rows) for row in rows)
        and all(ZERO.fullmatch(rows[at].cells[at]) for at in range(labels, len(rows)))
        for labels in (0, 1)
    )


def _trimmed(rows: list[Row]) -> list[list[str]]:
    """The cells, less those that separators at the end of every line make."""
    spare = min(len(list(takewhile("".__eq__, reversed(row.cells)))) for row in rows)
    return [row.cells[: len(row.cells) - spare] for row in rows]


def read_matrix(rows: list[Row], file: str) -> LinkList:
    first, *below = cells = _trimmed(rows)
    width, side = len(below[-1]) if below else 0, [row[0] for row in below]
    header = labels = key = None
    if width == len(cells) and (len(first) == width - 1 or _has_corner(first, side)):
        header, labels = first[1 - width :], side
        key = first[0] if len(first) == width else None
        rows, cells = rows[1:], [row[1:] for row in below]
    elif width == len(cells) - 1 and len(set(first)) == width:
        header, rows, cells = first, rows[1:], below
    elif width == len(cells) + 1:
        labels, cells = [row[0] for row in cells], [row[1:] for row in cells]
    for row, entries in zip(rows, cells, strict=True):
        if len(entries) != len(cells):
            raise InputError(
                f"{file} looks like a full matrix, but it has {len(cells):,} rows and line "
                f"{row.line} has {len(entries):,} values. Give a row and a column for each unit."
            )
    codes, distinct = pd.factorize(np.array(cells, object).ravel())
    if words := [cell for cell in distinct if not _is_entry(cell)]:
        raise InputError(
            f"The matrix in {file} holds {listing(words, 3)} among its numbers. Write 0 where "
            "there is no link."
        )
    linked = np.array([bool(cell) and not ZERO.fullmatch(cell) for cell in distinct])[codes]
    if header and all(map(_R_NAME.fullmatch, header)):
        header = None
    ids, columns = (
        None if names is None else pd.Index(list(map(as_written, names)), dtype=object)
        for names in (labels or header, header or labels)
    )
    if ids is not None and columns is not None and columns.equals("X" + ids):
        columns = ids  # R puts an X before a name that is a number.
    return matrix_links(linked.reshape(len(cells), -1), ids, columns, key or None)


def _has_corner(first: Sequence[str], side: Sequence[str]) -> bool:
    """Whether a square of cells has labels: words, or distinct whole numbers on both edges."""
    if not is_number(first[0]) and first[0].lower() not in ("true", "false"):
        return any(side) and len(set(side)) > 2
    return (
        len(set(side)) == len(side) > 2 and all(map(str.isdigit, side)) and {*side} == {*first[1:]}
    )


def matrix_links(
    linked: np.ndarray, ids: pd.Index | None, columns: pd.Index | None, key: str | None = None
) -> LinkList:
    """`linked` is a square of flags, whose columns may be in another order than its rows."""
    n = len(linked)
    heads, tails = linked.nonzero()
    if n > 3 and np.count_nonzero(heads != tails) == n * (n - 1):
        warn(
            "The weights matrix links every unit to every other, so it constrains nothing. If it "
            "holds distances, put 0 where two units are not neighbours."
        )
    if ids is None or columns is None:
        return LinkList(pd.RangeIndex(n).astype(str), heads, tails, n, by_position=True)
    if ids.has_duplicates:
        twice = listing(ids[ids.duplicated()])
        raise InputError(f"The weights matrix has several rows for {twice}. Keep one of each.")
    found = positions_of(columns, ids)
    if len(odd := columns[(found < 0) | pd.Index(found).duplicated()]):
        raise InputError(
            f"The weights matrix has columns that match no row of their own: {listing(odd)}. "
            "Label its rows and columns alike."
        )
    return LinkList(ids, heads, found[tails], n, key)
