"""The user's own neighbour relation, matched to the rows."""

import os
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from contigua._arrays.adjacency import link_matrix
from contigua._base.errors import InputError
from contigua._base.notices import notify, warn
from contigua._base.wording import counted, listing
from contigua._files.keys import columns_named, key_values, places
from contigua._files.link_list import LinkList
from contigua._files.matrices import matrix_links
from contigua._files.weights import read_links
from contigua._problem.readings import Reading, best_reading
from contigua._problem.rows import Rows
from contigua._problem.touching import Pairs

_DENSE = (np.ndarray, pd.DataFrame, list)


def links_of(weights: Any) -> LinkList:
    """The links of a libpysal Graph or W, a networkx graph or a dense matrix."""
    if isinstance(weights, _DENSE):
        return _dense_links(weights)
    if _is_a(weights, "libpysal.graph", "Graph"):
        table = weights.adjacency
        pairs, ids = table.index, weights.unique_ids
        linked = table.to_numpy() != 0  # an island is a self-link of weight zero
        heads, tails = (ids.get_indexer(pairs.levels[end])[pairs.codes[end]] for end in (0, 1))
        if (tails < 0).any():
            raise InputError("The Graph has neighbours that are not among its ids. Rebuild it.")
        return LinkList(ids, heads[linked], tails[linked], len(ids))
    if _is_a(weights, "libpysal.weights", "W"):
        # W.sparse would be quicker, but it stores itself on the caller's object.
        around = {
            id: [other for other, weight in zip(others, weights.weights[id], strict=True) if weight]
            for id, others in weights.neighbors.items()
        }
    elif _is_a(weights, "networkx", "Graph"):
        around = {id: list(others) for id, others in weights.adjacency()}
    else:
        raise InputError(
            "weights must be a rule such as 'queen', a libpysal Graph or W, a networkx graph, a "
            f"matrix, the path of a weights file, or None; not a {type(weights).__name__}."
        )
    place = {id: at for at, id in enumerate(around)}
    heads = np.repeat(np.arange(len(place)), [len(others) for others in around.values()])
    tails = np.array([place[other] for others in around.values() for other in others], np.int64)
    return LinkList(pd.Index(list(place), tupleize_cols=False), heads, tails, len(place))


def _dense_links(weights: Any) -> LinkList:
    try:
        cells = np.asarray(weights, float)
    except (TypeError, ValueError):
        cells = np.empty(0)
    if cells.ndim != 2 or len(cells) != cells.shape[1] or np.isnan(cells).any():
        raise InputError(
            "A matrix of weights must be a square of numbers, with 0 where there is no link. In a "
            "DataFrame, the ids go in the index and in the names of the columns."
        )
    labelled = isinstance(weights, pd.DataFrame) and not (
        isinstance(weights.index, pd.RangeIndex)
        and weights.columns.equals(pd.RangeIndex(len(cells)))
    )
    if not labelled:
        return matrix_links(cells != 0, None, None)
    counted_rows = isinstance(weights.index, pd.RangeIndex) and weights.index.start == 0
    ids = (
        weights.columns
        if counted_rows and min(places(weights.columns, weights.index)) < 0
        else weights.index
    )
    return matrix_links(cells != 0, ids, weights.columns)


def _is_a(value: object, module: str, name: str) -> bool:
    """Test a type without importing its slow library: an instance implies the import."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def given_pairs(weights: Any, rows: Rows) -> Pairs:
    """The directed links, as row positions."""
    frame = rows.frame
    if sparse.issparse(weights):
        _require_shape(weights.shape, len(frame))
        return weights.nonzero()
    from_file = isinstance(weights, str | os.PathLike)
    links = read_links(weights) if from_file else links_of(weights)
    if links.by_position:
        _require_shape((len(links.ids),) * 2, len(frame))
        if from_file:
            notify("The weights matrix has no labels, so its rows were taken in the data's order.")
        return links.heads, links.tails
    reading = _first_reading(links, frame, rows.id, from_file)
    if from_file:
        first, reading = reading, best_reading([reading, *_all_readings(links, rows)], links, rows)
        if reading is first and not first.stated and first.meaning != _values_of(rows.id):
            notify(f"The ids in the weights were taken as {first.meaning}.")
    return reading.rows[links.heads], reading.rows[links.tails]


def _require_shape(shape: tuple[int, ...], n: int) -> None:
    if shape != (n, n):
        raise InputError(
            f"The weights matrix has shape {shape}, but the data have {counted(n, 'row')}. Give a "
            "row and a column for each, in their order."
        )


def by_position(weights: Any, n: int) -> Any:
    """Read a graph whose ids run 0..n-1 in order as spopt and scikit-learn do: by position."""
    if (
        weights is None
        or sparse.issparse(weights)
        or isinstance(weights, (str, os.PathLike, *_DENSE))
    ):
        return weights
    links = links_of(weights)
    ids = getattr(weights, "id_order", links.ids)
    if not pd.Index(ids, tupleize_cols=False).equals(pd.RangeIndex(n)):
        return weights
    ends = (links.ids.to_numpy(np.int64)[end] for end in (links.heads, links.tails))
    return sparse.csr_array((np.ones(len(links.heads), bool), tuple(ends)), (n, n))


def symmetric_matrix(heads: np.ndarray, tails: np.ndarray, n: int) -> sparse.csr_array:
    matrix = link_matrix(heads, tails, n)
    if (one_way := matrix.nnz - np.count_nonzero(heads != tails)) > 0:
        notify(
            f"The weights list {counted(one_way, 'link')} one way only; they were made symmetric."
        )
    return matrix


def _values_of(key: object) -> str:
    return "values of the index" if key is None else f"values of {key!r}"


def _first_reading(links: LinkList, frame: pd.DataFrame, id: object, from_file: bool) -> Reading:
    """The way to take the ids that the user or the file suggests."""
    named = columns_named(frame.columns, links.key)[:1] if links.key else []
    keys = [name for name in [*named, id] if name is not None]
    if not (from_file and keys):
        keys.append(None)
    candidates = [frame.index if name is None else key_values(frame, name) for name in keys]
    if links.units in (None, len(frame)):
        # Links between 1 and n - 1 fit rows counted from 0 as well as rows counted from 1.
        if from_file and keys == [None] and (reading := _numbered_rows(links, frame.index)):
            return reading
        for name, values in zip(keys, candidates, strict=True):
            if (rows := _matched(links, values)) is not None:
                return Reading(rows, _values_of(name), name in named)
        if (
            frame.index.has_duplicates
            and not from_file
            and links.ids.equals(pd.RangeIndex(len(frame)))
        ):
            warn("The index has duplicates, so the weights' ids were taken as row positions.")
            return Reading(np.arange(len(frame)), "row positions")
        if from_file and not named and (reading := _last_resort(links, frame, id)):
            return reading
    raise _mismatch(links, candidates[0])


def _all_readings(links: LinkList, rows: Rows) -> Iterator[Reading]:
    """Ids that could be row numbers are the ones that fit in several ways by chance."""
    frame, n = rows.frame, len(rows.frame)
    if (numbers := _matched(links, pd.RangeIndex(n + 1))) is None:
        return
    for start in (0, 1):
        if (numbers >= start).all() and (numbers < n + start).all():
            meaning = f"row numbers, counted from {start}"
            # Rows that were shuffled keep their numbers in the index.
            if _counts_rows(frame.index):
                yield Reading(frame.index.get_indexer(numbers - start), meaning)
            if rows.geometry is not None or not _counts_rows(frame.index):
                yield Reading(numbers - start, meaning)
    if rows.id is None:
        yield from _matching_columns(links, frame.select_dtypes("number"))
    elif (keyed := _matched(links, rows.keys)) is not None:
        yield Reading(keyed, _values_of(rows.id))


def _matched(links: LinkList, keys: pd.Index) -> np.ndarray | None:
    rows = places(links.ids, keys)
    distinct = rows.min(initial=0) >= 0 and np.bincount(rows).max(initial=0) <= 1
    return rows if distinct and keys.is_unique else None


def _row_numbers(links: LinkList, n: int) -> tuple[np.ndarray, int] | None:
    """If the ids could be row numbers: the numbers from 0, and where the file's start."""
    rows = _matched(links, pd.RangeIndex(n + 1))
    if rows is None or (0 in rows and n in rows):
        return None
    if len(rows) and 0 not in rows and n not in rows:
        raise InputError(
            f"The weights name neither 0 nor {n}, so their ids could count the rows from 0 or "
            "from 1. Name the column that holds these ids (--id)."
        )
    start = int(n in rows)
    return rows - start, start


def _counts_rows(index: pd.Index) -> bool:
    return index.dtype.kind in "iu" and index.sort_values().equals(pd.RangeIndex(len(index)))


def _numbered_rows(links: LinkList, index: pd.Index) -> Reading | None:
    """Match ids 0..n-1 or 1..n to an index that counts the rows, even if they were shuffled."""
    if not _counts_rows(index) or (numbered := _row_numbers(links, len(index))) is None:
        return None
    return Reading(index.get_indexer(numbered[0]), f"row numbers, counted from {numbered[1]}")


def _last_resort(links: LinkList, frame: pd.DataFrame, id: object) -> Reading | None:
    """Match a file that names no column of the data."""
    if id is None:
        found = _matching_columns(links, frame.select_dtypes(exclude="geometry"))
        return found[0] if len({reading.rows.tobytes() for reading in found}) == 1 else None
    # Keys that look like row numbers themselves are simply mismatched.
    unrelated = (places(links.ids, key_values(frame, id)) >= 0).sum() < len(links.ids) / 2
    if reading := _numbered_rows(links, frame.index) if unrelated else None:
        warn(
            f"The ids in the weights are not values of {id!r}: check that the rows are in their "
            "order."
        )
    return reading


def _matching_columns(links: LinkList, frame: pd.DataFrame) -> list[Reading]:
    keys = {name: pd.Index(column) for name, column in frame.items() if _may_be_key(column)}
    found = {name: _matched(links, values) for name, values in keys.items()}
    return [Reading(rows, _values_of(name)) for name, rows in found.items() if rows is not None]


def _may_be_key(column: pd.Series) -> bool:
    if column.dtype.kind == "f":
        return bool((column.dropna() % 1 == 0).all()) and column.is_unique
    return column.astype(str).is_unique if column.dtype == object else column.is_unique


def _mismatch(links: LinkList, keys: pd.Index) -> InputError:
    source = "the index" if keys.name is None else repr(keys.name)
    faults = []
    if keys.has_duplicates:
        faults.append(f"Repeated in the data: {listing(keys[keys.duplicated()].unique())}.")
    if len(strangers := links.ids[places(links.ids, keys) < 0]):
        faults.append(f"Only in the weights: {listing(strangers)}.")
    if links.units is not None and len(absent := keys[places(keys, links.ids) < 0]):
        faults.append(f"Only in the data: {listing(absent)}.")
    if links.units not in (None, len(keys)):
        faults.append(
            f"The weights have {counted(links.units or 0, 'unit')}, the data {len(keys):,}."
        )
    return InputError(
        f"The ids of the weights do not match {source}. "
        f"{' '.join(faults) or 'Several ids match one row.'} If another column holds the ids, "
        "name it (--id, id=); or build the weights on these rows."
    )
