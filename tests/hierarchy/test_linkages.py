from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.cluster import hierarchy
from scipy.spatial.distance import cdist, pdist, squareform
from support import naive
from support.maps import random_graph

import contigua
from contigua import BetweenWithin, Flexible, InputError, LanceWilliams

POINTS = np.random.default_rng(0).normal(size=(25, 3))
GRAPH = random_graph(25, np.random.default_rng(0))


@pytest.mark.parametrize("alpha", [0.3, 1, 2])
@pytest.mark.parametrize("graph", [None, GRAPH])
def test_between_within_is_equation_14(alpha, graph):
    tree = contigua.agglomerate(POINTS, weights=graph, scale=None, linkage=BetweenWithin(alpha))
    for merge in tree.merges:
        x, y = (POINTS[tree.members(child)] for child in merge.children)
        across, within_x, within_y = (
            (cdist(a, b) ** alpha).mean() for a, b in ((x, y), (x, x), (y, y))
        )
        expected = len(x) * len(y) / merge.size * (2 * across - within_x - within_y)
        assert merge.lower**alpha == pytest.approx(expected)
    exact = naive.multidendrogram(squareform(pdist(POINTS)) ** alpha, graph, "ward")
    assert [m[0] for m in naive.merges_of(tree)] == sorted(m[0] for m in exact)


@pytest.mark.parametrize(
    ("name", "linkage"),
    [
        ("single", LanceWilliams(0.5, 0.5, 0, -0.5)),
        ("complete", LanceWilliams(0.5, 0.5, 0, 0.5)),
        ("weighted", LanceWilliams(0.5, 0.5)),
        ("median", LanceWilliams(0.5, 0.5, -0.25, squared=True)),
        ("average", Flexible(0)),
    ],
)
def test_coefficients_give_the_named_linkages(name, linkage):
    tree = contigua.agglomerate(POINTS, weights=None, scale=None, linkage=linkage)
    np.testing.assert_allclose(tree.to_scipy(), hierarchy.linkage(POINTS, name))


@pytest.mark.parametrize("variant", ["ward_beta", "ward_gamma"])
def test_monotone_ward_follows_the_1982_procedure(variant):
    graph = nx.relabel_nodes(GRAPH, lambda unit: (unit,))
    d = {frozenset((a, b)): ((POINTS[a] - POINTS[b]) ** 2).sum() for a, b in combinations(graph, 2)}
    heights = []
    while graph.edges:
        p, q = min(graph.edges, key=lambda pair: d[frozenset(pair)])
        heights.append(d[frozenset((p, q))])
        for s in set(graph) - {p, q}:
            m = len(p + q + s)
            a1, a2 = len(p + s) / m, len(q + s) / m
            beta, gamma = (
                (1 - min(a1, a2), 0) if variant == "ward_beta" else (-len(s) / m, max(a1, a2))
            )
            ps, qs = d[frozenset((p, s))], d[frozenset((q, s))]
            d[frozenset((p + q, s))] = a1 * ps + a2 * qs + beta * heights[-1] + gamma * abs(ps - qs)
        graph = nx.relabel_nodes(nx.contracted_nodes(graph, p, q, self_loops=False), {p: p + q})
    tree = contigua.agglomerate(
        POINTS, weights=GRAPH, scale=None, metric="sqeuclidean", linkage=variant
    )
    np.testing.assert_allclose(tree.heights(), heights)


@pytest.mark.parametrize(
    ("coefficients", "ordinary", "constrained"),
    [
        ((0.5, 0.5, 0, -0.5), True, False),  # single
        ((0.5, 0.5, 0, 0.5), True, True),  # complete
        ((1 / 3, 2 / 3, 0, 0), True, False),  # average
        ((0.5, 0.5, -0.25, 0), False, False),  # median
        ((2 / 3, 2 / 3, -1 / 3, 0), True, False),  # Ward
        ((2 / 3, 2 / 3, 1 / 3, 0), True, True),  # its two variants
        ((2 / 3, 2 / 3, -1 / 3, 2 / 3), True, True),
        ((0.5, 0.5, 2, -0.6), False, False),
        ((-0.5, -0.5, 3, 1), False, False),
    ],
)
def test_monotonicity(coefficients, ordinary, constrained):
    linkage = LanceWilliams(*coefficients)
    assert (linkage.is_monotone(), linkage.is_monotone(constrained=True)) == (ordinary, constrained)


@pytest.mark.parametrize(
    "make",
    [
        lambda: BetweenWithin(0),
        lambda: BetweenWithin(2.1),
        lambda: Flexible(1),
        lambda: LanceWilliams(np.nan, 1),
    ],
)
def test_bad_parameters(make):
    with pytest.raises(InputError):
        make()


def test_unknown_linkage_lists_the_choices():
    with pytest.raises(InputError, match="Did you mean 'ward'.*'median'"):
        contigua.agglomerate(POINTS, weights=None, linkage="wards")


def test_overflow_is_refused():
    with pytest.raises(InputError, match="overflowed"):
        contigua.agglomerate(POINTS, weights=None, linkage=LanceWilliams(1e200, 1e200))


@pytest.mark.parametrize(
    "options", [{"weights": None}, {"weights": nx.path_graph(20_001), "linkage": Flexible()}]
)
def test_a_matrix_is_refused_above_its_limit(options):
    with pytest.raises(InputError, match="20,000.*clink"):
        contigua.agglomerate(np.arange(20_001.0)[:, None], **options)
