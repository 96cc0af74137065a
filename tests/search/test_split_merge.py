"""Moving a region to where it is needed, and joining like parts by corridors."""

from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.maps import all_connected, random_graph

from contigua import regionalize
from contigua._arrays.adjacency import Adjacency
from contigua._arrays.limits import Limits
from contigua._arrays.space import MANHATTAN, SQUARES, Dissimilarity, Space
from contigua._search.context import Context
from contigua._search.criteria import Units, criterion_named
from contigua._search.operators.corridors import cheapest_paths
from contigua._search.state.partition import joining_costs
from contigua._search.state.task import Task
from contigua._search.strategies.split_merge import split_and_merged
from contigua._search.terms.term import Weighted

KINDS = [("ssq", SQUARES), ("ssq", MANHATTAN), ("diameter", SQUARES)]


def task_on(graph, points, k, name="ssq", kind=SQUARES, price=0.3):
    space = Space(points, kind, 0.5 if kind == SQUARES else 1.0)
    term = criterion_named(name).term(Units(Dissimilarity(space), *[None] * 3))
    links = Adjacency.from_matrix(nx.to_scipy_sparse_array(graph, sorted(graph)))
    limits = Limits(np.empty((len(points), 0)), *np.empty((3, 0)))
    return Task.of([Weighted(1.0, term)], links, limits, k).with_border_price(price)


@pytest.mark.parametrize(("name", "kind"), KINDS)
def test_joining_costs_equal_those_afresh_even_for_an_empty_region(name, kind):
    rng = np.random.default_rng(0)
    task = task_on(random_graph(15, rng), rng.normal(size=(15, 3)), 5, name, kind)
    labels = np.append(np.arange(14) % 3, 3).astype(np.int32)  # The last unit is alone.
    costs = joining_costs(task, labels, np.arange(5))
    for region, unit in product(range(5), range(15)):
        moved = np.where(np.arange(15) == unit, region, labels).astype(np.int32)
        change = task.solution(moved).score.energy - task.solution(labels).score.energy
        assert costs[region, unit] == pytest.approx(change, abs=1e-9)


def test_a_corridor_pays_only_for_the_links_that_it_cuts():
    """Along a chain it pushes the border ahead of it, and so cuts no more links than before."""
    task = task_on(nx.path_graph(8), np.zeros((8, 1)), 2, price=1.0)
    labels = np.array([0, 1, 1, 1, 1, 1, 1, 1], np.int32)
    costs, rng = joining_costs(task, labels, np.array([0]))[0], np.random.default_rng(0)
    assert costs[2] == 2
    assert not cheapest_paths(task, labels, 0, costs, np.zeros(8, bool), rng).toll[1:].any()


@pytest.mark.parametrize(("name", "kind"), KINDS)
@pytest.mark.parametrize("k", [2, 7, 29, 30])
def test_it_always_gives_k_connected_regions(name, kind, k):
    rng = np.random.default_rng(k)
    graph = nx.disjoint_union(random_graph(24, rng), random_graph(6, rng))
    task = task_on(graph, rng.normal(size=(30, 2)), k, name, kind)
    labels, seen = task.links.flooded(np.append(29, np.arange(k - 1))), set()
    for _ in range(25):
        labels = split_and_merged(task, labels, Context(rng))
        assert set(labels) == set(range(k)) and all_connected(graph, pd.Series(labels))
        seen.add(frozenset(frozenset(np.flatnonzero(labels == at)) for at in range(k)))
    assert len(seen) > 1 or k in (2, 30)


def test_solid_regions_are_joined_by_a_corridor_to_free_one_for_another_patch(short_searches):
    """Two bright squares, and a dark one, on a grey plain. Only three regions are allowed."""
    y, x = np.divmod(np.arange(20 * 30), 30)
    bright = (abs(y - 4.5) < 3) & (abs(abs(x - 14.5) - 8) < 3)
    dark = (abs(y - 14.5) < 3) & (abs(x - 14.5) < 3)
    links = nx.convert_node_labels_to_integers(nx.grid_2d_graph(20, 30))
    values = (1.0 * bright - 0.8 * dark)[:, None]
    labels = regionalize(values, 3, weights=links, compactness=0.3).labels
    assert labels[bright].eq(1).all() and labels.eq(1).sum() == bright.sum() + 10
    assert np.array_equal(labels == 2, dark)
