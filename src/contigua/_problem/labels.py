"""Labels as the caller sees them."""

from typing import Any

import numpy as np
import pandas as pd

from contigua._arrays.adjacency import Adjacency
from contigua._base.errors import InputError
from contigua._base.notices import warn
from contigua._base.wording import cell_text, listing, suggestion
from contigua._keys.matching import columns_named, find_column
from contigua._options.declarations import Settings
from contigua._options.starts import START_WORDS
from contigua._problem.problem import Problem
from contigua._problem.rows import Rows
from contigua._problem.rules import in_natural_order
from contigua._problem.values.missing_codes import without_codes

DROPPED = -1


def largest_first(labels: np.ndarray) -> np.ndarray:
    """Renumber by falling size; among equals, by the first unit in canonical order."""
    _, first, place, sizes = np.unique_all(labels)
    return np.argsort(np.lexsort((first, -sizes)))[place].astype(np.int32)


def in_order_of_units(labels: np.ndarray) -> np.ndarray:
    """Renumber by each group's first unit."""
    return pd.factorize(labels)[0].astype(np.int32)


def as_series(problem: Problem, labels: np.ndarray) -> pd.Series:
    by_row = problem.by_row(labels.astype(np.int64), DROPPED)
    return pd.Series(by_row, index=problem.rows.frame.index, name="region")


def _of_units(problem: Problem, labels: Any, option: str) -> pd.Series:
    frame = problem.rows.frame
    if isinstance(labels, str):
        labels = frame[find_column(frame, labels)]
    return problem.rows.aligned(labels, option).iloc[problem.order]


def labels_with_gaps(problem: Problem, labels: Any, option: str) -> tuple[np.ndarray, list[str]]:
    """Codes in the order of the labels' names, and those names.

    Empty cells, -1 and the `na_values` are gaps.
    """
    cells = without_codes(_of_units(problem, labels, option), problem.rows.na_values)
    codes, values = pd.factorize(cells)
    return in_natural_order(codes, [cell_text(value) for value in values])


def given_labels(problem: Problem, labels: Any, option: str) -> tuple[np.ndarray, pd.Index]:
    """Read labels of any type, or the name of their column; return codes and their meanings."""
    kept = _of_units(problem, labels, option)
    if kept.isna().any():
        rows = listing(problem.names[kept.isna().to_numpy()])
        raise InputError(f"{option} has no label for rows {rows}. Give every row one.")
    if kept.dtype.kind in "if" and (kept == DROPPED).any():
        warn(
            f"{option} has rows labelled -1, as dropped rows are; here they count as one more "
            "group."
        )
    codes = largest_first(pd.factorize(kept)[0])
    return codes, pd.Index(kept.iloc[np.unique(codes, return_index=True)[1]])


def start_column(rows: Rows, settings: Settings) -> object | None:
    init, columns = settings["init"], rows.frame.columns
    if not isinstance(init, str) or init in START_WORDS:
        return None
    if not columns_named(columns, init):
        raise InputError(
            f"Unknown init {init!r}.{suggestion(init, [*START_WORDS, *columns])} Use: 'tree', "
            f"'random', or a column of labels. The columns are: {listing(columns, 40)}."
        )
    return find_column(rows.frame, init)


def with_start_labels(rows: Rows, settings: Settings) -> Settings:
    """The settings as a search takes them, in which the only words are the `START_WORDS`."""
    column = start_column(rows, settings)
    return settings if column is None else settings | {"init": rows.frame[column]}


def piece_counts(links: Adjacency, labels: np.ndarray) -> np.ndarray:
    """The connected pieces of each region, found by SciPy and not by our kernels."""
    first = np.unique(links.inside(labels).pieces(), return_index=True)[1]
    return np.bincount(labels[first])


def broken_regions(problem: Problem, labels: np.ndarray) -> np.ndarray:
    """The labels of the regions that are not connected."""
    if problem.adjacency is None:
        return labels[:0]
    return np.flatnonzero(piece_counts(problem.adjacency, labels) > 1)
