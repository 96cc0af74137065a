"""The kernels' running state against the same computed afresh."""

import networkx as nx
import numba
import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform
from support import naive
from support.maps import random_graph

import contigua
from contigua._arrays.adjacency import Adjacency
from contigua._arrays.limits import Limits
from contigua._arrays.space import MANHATTAN, SQUARES, Dissimilarity, Space
from contigua._search import tuning
from contigua._search.border_price import price_for
from contigua._search.criteria import Units, criterion_named
from contigua._search.state.connectivity import cut_units, find_movers, new_branch_search
from contigua._search.state.partition import energy_change, move, new_state
from contigua._search.state.task import Task
from contigua._search.terms.term import Weighted


@numba.njit
def make_move(state, movers, source, target):
    change = energy_change(state, movers, source, target)
    move(state, movers, source, target)
    return change


@pytest.mark.parametrize(
    ("name", "kind"), [("ssq", SQUARES), ("ssq", MANHATTAN), ("diameter", SQUARES)]
)
@pytest.mark.parametrize("on_blocks", [False, True])
def test_incremental_energy_equals_that_afresh(name, kind, on_blocks):
    rng, n, k = np.random.default_rng(0), 60, 4
    points, graph = rng.normal(size=(n, 5)), random_graph(n, rng)
    matrix = squareform(pdist(points, "euclidean" if kind == SQUARES else "cityblock")) ** (
        2 if name == "ssq" else 1
    )
    objective = criterion_named(name).term(
        Units(Dissimilarity(Space(points, kind, 0.5 if kind == SQUARES else 1.0)), *[None] * 3)
    )
    limits = Limits(rng.random((n, 2)), np.zeros(2), np.full(2, np.inf), np.ones(2))
    adjacency = Adjacency.from_matrix(nx.to_scipy_sparse_array(graph))
    task = Task.of([Weighted(1.0, objective)], adjacency, limits, k)
    task = task.with_border_price(price_for(0.5, objective, adjacency))
    blocks = (np.arange(n) % 25 if on_blocks else np.arange(n)).astype(np.int32)
    task = task.contracted(blocks) if on_blocks else task
    state = new_state(task, np.arange(task.units) % k)
    search, most_movers = new_branch_search(task.units), 0

    def afresh():
        labels = state.labels[blocks]
        cut = sum(labels[a] != labels[b] for a, b in graph.edges)
        return naive.criterion(matrix, labels, name) + task.border_price * cut

    energy = afresh()
    for _ in range(300):
        unit = rng.integers(task.units)
        source = int(state.labels[unit])
        count = find_movers(task.adjacency, state.labels, unit, n, search)
        if count < state.sizes[source]:
            target = int(source + rng.integers(1, k)) % k
            energy += make_move(state, search.movers[:count], source, target)
            assert energy == pytest.approx(afresh())
            most_movers = max(most_movers, count)
    assert most_movers > 2
    recounted = new_state(task, state.labels)
    assert np.array_equal(state.external_degree, recounted.external_degree)
    np.testing.assert_allclose(state.totals, limits.totals(state.labels[blocks], k))


@pytest.mark.parametrize("seed", range(20))
def test_what_stays_after_a_unit_leaves_is_one_piece_of_its_region(seed):
    rng = np.random.default_rng(seed)
    graph = random_graph(40, rng)
    adjacency, search = (
        Adjacency.from_matrix(nx.to_scipy_sparse_array(graph)),
        new_branch_search(40),
    )
    labels = adjacency.inside(rng.random(40) < 0.85).pieces()
    for unit in graph:
        rest = set(np.flatnonzero(labels == labels[unit])) - {unit}
        count = find_movers(adjacency, labels, unit, 40, search)
        stays = rest - set(search.movers[:count].tolist())
        assert stays in (list(nx.connected_components(graph.subgraph(rest))) or [set()])
        assert count == len(rest) - len(stays) + 1
        assert cut_units(adjacency, labels)[unit] == (count > 1)


@pytest.mark.parametrize(
    ("criterion", "metric"), [("ssq", "euclidean"), ("ssq", "manhattan"), ("diameter", "euclidean")]
)
@pytest.mark.parametrize("constrained", [True, False])
def test_a_short_search_uses_every_operator_soundly(criterion, metric, constrained, monkeypatch):
    """Short enough for `make check-kernels` to run it as plain Python."""
    monkeypatch.setattr(tuning, "SMALL_MAP_STEPS", 5e5)
    rng = np.random.default_rng(1)
    graph, points = random_graph(8, rng, extra=8), rng.normal(size=(8, 2))
    result = contigua.regionalize(
        points,
        3,
        weights=graph if constrained else None,
        criterion=criterion,
        metric=metric,
        scale=None,
        size=(2, 3),
    )
    matrix = squareform(pdist(points, "cityblock" if metric == "manhattan" else metric))
    values = [
        naive.criterion(matrix ** (2 if criterion == "ssq" else 1), labels, criterion)
        for labels in naive.connected_partitions(graph if constrained else nx.complete_graph(8), 3)
        if set(np.bincount(labels)) <= {2, 3}
    ]
    assert result.objective == pytest.approx(min(values))
