"""The terms of plans, as kernels keep them, against their definitions."""

from dataclasses import replace

import networkx as nx
import numba
import numpy as np
import pytest
from scipy import sparse
from support.maps import random_graph

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.limits import Limits
from contigua._search.state.connectivity import find_movers, new_branch_search
from contigua._search.state.partition import energy_change, move, new_state, overrun_change
from contigua._search.state.task import Task
from contigua._search.terms.assignment import Assignment
from contigua._search.terms.caps import Cap
from contigua._search.terms.pieces import Pieces
from contigua._search.terms.term import Weighted

N, K = 60, 5


@numba.njit
def make_move(state, movers, source, target):
    changes = (
        energy_change(state, movers, source, target),
        overrun_change(state, movers, source, target),
    )
    move(state, movers, source, target)
    return changes


@pytest.mark.parametrize("derived", ["units", "blocks", "part"])
def test_running_costs_and_overruns_equal_their_definitions(derived):
    rng = np.random.default_rng(0)
    links = Adjacency.from_matrix(nx.to_scipy_sparse_array(random_graph(N, rng)))
    otherwise, savings = 1 + rng.random(N), rng.random((N, K)) * (rng.random((N, K)) < 0.5)
    trips, counties = Assignment(otherwise, sparse.csr_array(savings)), rng.integers(-1, 12, N)
    task = Task.of([Weighted(2.0, trips)], links, Limits(np.ones((N, 0)), *np.ones((3, 0))), K)
    task = replace(task, caps=(Cap(Pieces.of(counties), 25, 0.5), Cap(trips, 70, 4.0)))
    units, place, regions = np.arange(N), np.arange(N), np.arange(K)
    if derived == "blocks":
        task = task.contracted(place := units.astype(np.int32) % 25)
    elif derived == "part":
        units, regions = rng.permutation(N)[:50], np.array([3, 0, 4])
        task, place = task.among(units, regions), np.arange(50)
    state, search = new_state(task, np.arange(task.units) % task.k), new_branch_search(task.units)

    def defined():
        labels = regions[state.labels[place]]
        cost = (otherwise[units] - savings[units, labels]).sum()
        pieces = {pair for pair in zip(counties[units], labels, strict=True) if pair[0] >= 0}
        return np.array([2 * cost, 2 * max(len(pieces) - 25, 0) + max(cost - 70, 0) / 4])

    running, overruns = defined(), set()
    for unit in rng.integers(task.units, size=300):
        source, count = (
            int(state.labels[unit]),
            find_movers(task.links, state.labels, unit, N, search),
        )
        if count < state.sizes[source]:
            target = int(source + rng.integers(1, task.k)) % task.k
            running += make_move(state, search.movers[:count], source, target)
            np.testing.assert_allclose(running, defined(), atol=1e-9)
            overruns.add(round(running[1], 6))
    assert len(overruns) > 3
    np.testing.assert_allclose(state.room, task.rooms(state.labels))
