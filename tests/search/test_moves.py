"""The kernels' running state against the same computed afresh."""

import networkx as nx
import numba
import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform
from support import naive
from support.maps import random_graph

from contigua._problem.adjacency import Adjacency
from contigua._problem.limits import Limits
from contigua._problem.space import MANHATTAN, SQUARES, Dissimilarity, Space
from contigua._search.board import energy_change, move, new_board
from contigua._search.connectivity import cut_units, detach, new_probe
from contigua._search.task import new_criterion, new_task


@numba.njit
def make_move(board, tally, movers, source, target):
    change = energy_change(board, tally, movers, source, target)
    move(board, tally, movers, source, target)
    return change


@pytest.mark.parametrize(
    ("name", "kind"), [("ssq", SQUARES), ("ssq", MANHATTAN), ("diameter", SQUARES)]
)
@pytest.mark.parametrize("on_blocks", [False, True])
def test_incremental_p_equals_p_afresh(name, kind, on_blocks):
    rng, n, k = np.random.default_rng(0), 60, 4
    points, graph = rng.normal(size=(n, 5)), random_graph(n, rng)
    matrix = squareform(pdist(points, "euclidean" if kind == SQUARES else "cityblock")) ** (
        2 if name == "ssq" else 1
    )
    criterion = new_criterion(
        name, Dissimilarity(Space(points, kind, 0.5 if kind == SQUARES else 1.0))
    )
    limits = Limits(rng.random((n, 2)), np.zeros(2), np.full(2, np.inf), np.ones(2))
    task = new_task(
        criterion, Adjacency.from_matrix(nx.to_scipy_sparse_array(graph)), limits, k, 0.5
    )
    blocks = (np.arange(n) % 25 if on_blocks else np.arange(n)).astype(np.int32)
    task = task.contracted(blocks) if on_blocks else task
    board = new_board(task, np.arange(task.units) % k)
    tally = task.criterion.tally(board.labels, k)

    def afresh():
        labels = board.labels[blocks]
        cut = sum(labels[a] != labels[b] for a, b in graph.edges)
        return naive.criterion(matrix, labels, name) + task.border_price * cut

    energy = afresh()
    for _ in range(300):
        source, target = rng.permutation(k)[:2]
        movers = rng.permutation(np.flatnonzero(board.labels == source))[1:][: rng.integers(1, 4)]
        if len(movers):
            energy += make_move(board, tally, movers.astype(np.uint32), source, target)
            assert energy == pytest.approx(afresh())
    recounted = new_board(task, board.labels)
    assert np.array_equal(board.foreign, recounted.foreign)
    np.testing.assert_allclose(board.total, limits.totals(board.labels[blocks], k))


@pytest.mark.parametrize("seed", range(20))
def test_what_stays_after_a_unit_leaves_is_one_piece_of_its_region(seed):
    rng = np.random.default_rng(seed)
    graph = random_graph(40, rng)
    adjacency, probe = Adjacency.from_matrix(nx.to_scipy_sparse_array(graph)), new_probe(40)
    labels = adjacency.inside(rng.random(40) < 0.85).pieces()
    for unit in graph:
        rest = set(np.flatnonzero(labels == labels[unit])) - {unit}
        count = detach(adjacency, labels, unit, 40, probe)
        stays = rest - set(probe.movers[:count].tolist())
        assert stays in (list(nx.connected_components(graph.subgraph(rest))) or [set()])
        assert count == len(rest) - len(stays) + 1
        assert cut_units(adjacency, labels)[unit] == (count > 1)
