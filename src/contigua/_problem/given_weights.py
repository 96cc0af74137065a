"""The user's own neighbour relation, matched to the rows."""

import os
import sys
from collections.abc import Iterator
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy import sparse

from contigua._base.errors import InputError
from contigua._base.notices import notify, warn
from contigua._base.wording import counted, listing
from contigua._files.keys import columns_named, key_values, places
from contigua._files.weights import LinkList, read_links
from contigua._problem.adjacency import link_matrix
from contigua._problem.touching import Pairs


def links_of(weights: Any) -> LinkList:
    """The links of a libpysal Graph or W, or of a networkx graph."""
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
            "weights must be 'queen', 'rook', a libpysal Graph or W, a networkx graph, a SciPy "
            f"sparse matrix, the path of a weights file, or None; not a {type(weights).__name__}."
        )
    place = {id: at for at, id in enumerate(around)}
    heads = np.repeat(np.arange(len(place)), [len(others) for others in around.values()])
    tails = np.array([place[other] for others in around.values() for other in others], np.int64)
    return LinkList(pd.Index(list(place), tupleize_cols=False), heads, tails, len(place))


def _is_a(value: object, module: str, name: str) -> bool:
    """Test a type without importing its slow library: an instance implies the import."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def given_pairs(weights: Any, frame: pd.DataFrame, id: object) -> Pairs:
    """The directed links, as row positions."""
    if sparse.issparse(weights):
        if weights.shape != (len(frame),) * 2:
            raise InputError(
                f"The weights matrix has shape {weights.shape}, but the data have "
                f"{counted(len(frame), 'row')}. Give a row and a column for each, in their order."
            )
        return weights.nonzero()
    from_file = isinstance(weights, str | os.PathLike)
    links = read_links(weights) if from_file else links_of(weights)
    rows = _rows_of(links, frame, id, from_file)
    return rows[links.heads], rows[links.tails]


def by_position(weights: Any, n: int) -> Any:
    """Read a graph whose ids run 0..n-1 in order as spopt and scikit-learn do: by position."""
    if weights is None or sparse.issparse(weights) or isinstance(weights, str | os.PathLike):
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


def misfit(geometry: gpd.GeoSeries | None, matrix: sparse.csr_array) -> str | None:
    """Ids can match and still mean other rows. Then linked units are as far apart as any two."""
    n = matrix.shape[0]
    if geometry is None or n < 25 or not n <= matrix.nnz <= n * n / 5:
        return None
    rng, shapes = np.random.default_rng(0), geometry.to_numpy()
    ends = np.array(matrix.nonzero())[:, rng.integers(matrix.nnz, size=1000)]
    boxes = shapely.bounds(shapes[np.vstack((ends, rng.integers(n, size=1000)))])
    origin, linked, random = (boxes[..., :2] + boxes[..., 2:]) / 2
    near, far = (pd.Series(np.hypot(*(end - origin).T)).median() for end in (linked, random))
    if not near > 0.7 * far:
        return None
    return (
        "The weights link units that are about as far apart as any two on the map. If they are "
        "meant to be neighbours, the weights were made for another order of the rows or another "
        "key."
    )


def _rows_of(links: LinkList, frame: pd.DataFrame, id: object, from_file: bool) -> np.ndarray:
    named = columns_named(frame.columns, links.key)[:1] if links.key else []
    candidates = [key_values(frame, name) for name in [*named, id] if name is not None]
    if not (from_file and candidates):
        candidates.append(frame.index)
    if links.units in (None, len(frame)):
        # Links between 1 and n - 1 fit rows counted from 0 as well as rows counted from 1.
        counts_rows = from_file and candidates[0] is frame.index
        if counts_rows and (rows := _numbered_rows(links, frame.index)) is not None:
            return rows
        for keys in candidates:
            if (rows := _matched(links, keys)) is not None:
                return rows
        if (
            frame.index.has_duplicates
            and not from_file
            and links.ids.equals(pd.RangeIndex(len(frame)))
        ):
            warn("The index has duplicates, so the weights' ids were taken as row positions.")
            return np.arange(len(frame))
        if from_file and not named:
            for rows in _last_resorts(links, frame, id):
                return rows
    raise _mismatch(links, candidates[0])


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


def _numbered_rows(links: LinkList, index: pd.Index) -> np.ndarray | None:
    """Match ids 0..n-1 or 1..n to an index that counts the rows, even if they were shuffled."""
    n = len(index)
    if index.dtype.kind not in "iu" or not index.sort_values().equals(pd.RangeIndex(n)):
        return None
    if (numbered := _row_numbers(links, n)) is None:
        return None
    notify(f"The ids in the weights were taken as row numbers, counted from {numbered[1]}.")
    return index.get_indexer(numbered[0])


def _last_resorts(links: LinkList, frame: pd.DataFrame, id: object) -> Iterator[np.ndarray]:
    """Ways to match a file that names no column of the data. Each says what it did."""
    if id is not None:
        # Keys that look like row numbers themselves are simply mismatched.
        unrelated = (places(links.ids, key_values(frame, id)) >= 0).sum() < len(links.ids) / 2
        if unrelated and (rows := _numbered_rows(links, frame.index)) is not None:
            warn(
                f"The ids in the weights are not values of {id!r}: check that the rows are in "
                "their order."
            )
            yield rows
        return
    plain = frame.select_dtypes(exclude="geometry")
    found = {name: _matched(links, pd.Index(column)) for name, column in plain.items()}
    matches = {name: rows for name, rows in found.items() if rows is not None}
    if len({rows.tobytes() for rows in matches.values()}) == 1:
        name, rows = next(iter(matches.items()))
        notify(f"The ids in the weights were matched to the column {name!r}.")
        yield rows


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
        f"{' '.join(faults) or 'Several ids match one row.'} Name the column that holds the ids "
        "(--id, id=), or build the weights on these rows."
    )
