"""The user's own neighbour relation, matched to the rows."""

import os
import sys
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from contigua._arrays.adjacency import link_matrix
from contigua._base.errors import InputError
from contigua._base.notices import notify, warn
from contigua._base.wording import counted, listing
from contigua._files.weights.formats import read_links
from contigua._files.weights.link_list import LinkList
from contigua._files.weights.matrices import matrix_links
from contigua._keys.matching import columns_named, folded, key_values, positions_of
from contigua._options.remedies import worded
from contigua._problem.neighbours.readings import Reading, best_reading
from contigua._problem.neighbours.touching import Pairs
from contigua._problem.rows import Rows

_DENSE = np.ndarray | pd.DataFrame | list


def links_of(weights: Any) -> LinkList:
    """The links of a libpysal Graph or W, a networkx or GerryChain graph, or a dense matrix."""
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
    elif any(_is_a(weights, "gerrychain.graph.graph", name) for name in ("Graph", "FrozenGraph")):
        # In a partition, GerryChain numbers the nodes afresh.
        renumbered = getattr(weights, "is_rx_graph", bool)()
        name = weights.original_nx_node_id_for_internal_node_id if renumbered else lambda id: id
        around = {name(id): list(map(name, weights.neighbors(id))) for id in weights.nodes}
    else:
        kind = f"{type(weights).__module__}.{type(weights).__name__}".removeprefix("builtins.")
        raise InputError(
            "weights must be a rule such as 'queen', a libpysal Graph or W, a networkx or "
            f"GerryChain graph, a matrix, the path of a weights file, or None; not a {kind}."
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
    if not isinstance(weights, pd.DataFrame):
        return matrix_links(cells != 0, None, None)
    ids, columns = weights.index, weights.columns
    if isinstance(ids, pd.RangeIndex):
        if columns.equals(pd.RangeIndex(len(cells))):
            return matrix_links(cells != 0, None, None)
        if ids.start == 0 and min(positions_of(columns, ids)) < 0:
            ids = columns  # The index only counts the rows.
    return matrix_links(cells != 0, ids, columns)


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
    fitting = links.units in (None, len(frame))
    if not fitting or not (readings := _readings(links, rows, from_file)):
        named = _named_key(links, frame)
        raise _mismatch(links, key_values(frame, named[0]) if named else rows.keys)
    first = reading = readings[0]
    if from_file:
        reading = best_reading(readings, links, rows)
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
    if sparse.issparse(weights) or isinstance(weights, str | os.PathLike | _DENSE | None):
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


def _named_key(links: LinkList, frame: pd.DataFrame) -> list[object]:
    return columns_named(frame.columns, links.key)[:1] if links.key else []


def _readings(links: LinkList, rows: Rows, from_file: bool) -> list[Reading]:
    """The ways to take the ids, the likeliest first; none if the one that was meant fails."""
    ids, frame, index, n = links.ids, rows.frame, rows.frame.index, len(rows.frame)
    if shared := _by_shared_key(links, rows):
        return shared
    named = _named_key(links, frame)
    keys = {name: key_values(frame, name) for name in [*named, rows.id] if name is not None}
    stated = [_values_of(name) for name in named]
    found = [one._replace(stated=one.meaning in stated) for one in _as_keys(ids, keys)]
    if not from_file:
        found = found or _as_keys(ids, {None: index})
        if not found and index.has_duplicates and ids.equals(pd.RangeIndex(n)):
            warn("The index has duplicates, so the weights' ids were taken as row positions.")
            return [Reading(np.arange(n), "row positions")]
        return found
    numbers = {f"row numbers, counted from {at}": pd.RangeIndex(at, n + at) for at in (0, 1)}
    positions = _fitting(ids, numbers)
    # Rows that were shuffled keep their numbers in the index.
    counting = index.dtype.kind in "iu" and index.sort_values().equals(pd.RangeIndex(n))
    numbered = [one._replace(rows=index.get_indexer(one.rows)) for one in positions if counting]
    if keys and not found:
        # Keys that look like row numbers themselves are simply mismatched.
        if named or not numbered or (positions_of(ids, rows.keys) >= 0).mean() >= 0.5:
            return []
        warn(
            f"The ids in the weights are not values of {rows.id!r}: check that the rows are in "
            "their order."
        )
    if not found and len(numbered) > 1 and len(ids):
        raise InputError(
            f"The weights name neither 0 nor {n}, so their ids could count the rows from 0 or "
            f"from 1. Name the column that holds these ids ({worded('id')})."
        )
    found += numbered if keys or counting else _as_keys(ids, {None: index})
    # Ids that could be row numbers are the ones that fit in several ways by chance.
    if rows.id is None and (positions or not found):
        table = frame.select_dtypes("number") if found else frame.select_dtypes(exclude="geometry")
        columns = _as_keys(ids, {name: pd.Index(c) for name, c in table.items() if _may_be_key(c)})
        if not found and len({one.rows.tobytes() for one in columns}) != 1:
            return []
        found += columns
    return found + positions if rows.geometry is not None or not counting else found


def _by_shared_key(links: LinkList, rows: Rows) -> list[Reading]:
    """A graph's nodes may carry a key of the data, which is surer than their numbers."""
    if (nodes := links.nodes) is None:
        return []
    # The user's key comes first, and then text: a column of numbers may only count the rows.
    names = [name for name in nodes if _may_be_key(nodes[name])]
    names.sort(key=lambda name: (folded(name) != folded(rows.id), nodes[name].dtype.kind != "O"))
    shared = [
        (pd.Index(nodes[name]), {twin: pd.Index(rows.frame[twin])})
        for name in names
        for twin in columns_named(rows.frame.columns, name)
    ]
    if rows.id is not None:  # It may go by another name there.
        texts = [name for name in names if nodes[name].dtype.kind == "O"]
        shared += [(pd.Index(nodes[name]), {rows.id: rows.keys}) for name in texts]
    if rows.frame.index.name == nodes.index.name:
        shared.append((links.ids, {nodes.index.name: rows.frame.index}))
    found = (one for ids, keys in shared for one in _as_keys(ids, keys))
    return [one._replace(stated=True) for one in islice(found, 1)]


def _as_keys(ids: pd.Index, keys: dict[object, pd.Index]) -> list[Reading]:
    return _fitting(ids, {_values_of(name): values for name, values in keys.items()})


def _fitting(ids: pd.Index, meanings: dict[str, pd.Index]) -> list[Reading]:
    """Those of the meanings whose keys give each id a row of its own."""
    found = []
    for meaning, keys in meanings.items():
        rows = positions_of(ids, keys)
        if keys.is_unique and rows.min(initial=0) >= 0 and np.bincount(rows).max(initial=0) <= 1:
            found.append(Reading(rows, meaning))
    return found


def _may_be_key(column: pd.Series) -> bool:
    if column.dtype.kind == "f":
        return bool((column.dropna() % 1 == 0).all()) and column.is_unique
    return column.astype(str).is_unique if column.dtype == object else column.is_unique


def _mismatch(links: LinkList, keys: pd.Index) -> InputError:
    source = "the index" if keys.name is None else repr(keys.name)
    faults = []
    if keys.has_duplicates:
        faults.append(f"Repeated in the data: {listing(keys[keys.duplicated()].unique())}.")
    if len(strangers := links.ids[positions_of(links.ids, keys) < 0]):
        faults.append(f"Only in the weights: {listing(strangers)}.")
    if links.units is not None and len(absent := keys[positions_of(keys, links.ids) < 0]):
        faults.append(f"Only in the data: {listing(absent)}.")
    if links.units not in (None, len(keys)):
        faults.append(
            f"The weights have {counted(links.units or 0, 'unit')}, the data {len(keys):,}."
        )
    return InputError(
        f"The ids of the weights do not match {source}. "
        f"{' '.join(faults) or 'Several ids match one row.'} If another column holds the ids, "
        f"name it ({worded('id')}); or build the weights on these rows."
    )
