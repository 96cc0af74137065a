"""Ties under a constraint, which no other program handles."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import pdist, squareform
from support import naive
from support.maps import grid, random_graph

import contigua

STANDARD = ["ward", "single", "complete", "average", "weighted", "centroid", "median"]
FLEXIBLE = {
    "flexible": contigua.Flexible(-0.25),
    "flexible_weighted": contigua.Flexible(-0.25, True),
}
OTHERS = [
    "ward_beta",
    "ward_gamma",
    contigua.BetweenWithin(1),
    contigua.LanceWilliams(0.7, 0.4, 0.1),
]
pytestmark = pytest.mark.filterwarnings("ignore::contigua.DataWarning")


def tied_case(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(5, 19))
    graph = random_graph(n, rng)
    if seed % 4 == 0:
        graph.remove_edges_from(list(graph.edges)[::4])
    return rng.integers(0, 4, (n, 2)), graph, rng


@pytest.mark.parametrize("method", [*STANDARD, *FLEXIBLE])
@pytest.mark.parametrize("metric", ["sqeuclidean", "precomputed_squared", "manhattan"])
def test_equals_exact_arithmetic(method, metric):
    for seed in range(15):
        points, graph, _ = tied_case(seed)
        matrix = squareform(pdist(points, "cityblock" if metric == "manhattan" else "sqeuclidean"))
        power = 2 if metric == "manhattan" and method in naive.SQUARING else 1
        expected = naive.multidendrogram(matrix**power, graph, method, -0.25 * (method in FLEXIBLE))
        expected = [
            [*m[:2], float(m[2]) ** (1 / power), float(m[3]) ** (1 / power)] for m in expected
        ]
        data = matrix if metric.startswith("precomputed") else points
        tree = contigua.agglomerate(
            data, weights=graph, scale=None, metric=metric, linkage=FLEXIBLE.get(method, method)
        )
        naive.assert_same_merges(naive.merges_of(tree), expected)


@pytest.mark.parametrize("linkage", [*STANDARD, *FLEXIBLE.values(), *OTHERS], ids=str)
@pytest.mark.parametrize(
    ("ties", "digits"), [("group", None), ("pair", None), ("group", 0), ("pair", 1)]
)
def test_any_row_order_and_every_cluster_connected(linkage, ties, digits):
    for seed in range(6):
        points, graph, rng = tied_case(seed)
        frame = pd.DataFrame(points)
        shuffled = frame.iloc[rng.permutation(len(frame))]
        options = {"weights": graph, "linkage": linkage, "ties": ties, "digits": digits}
        merges = naive.merges_of(contigua.agglomerate(frame, **options))
        assert merges == naive.merges_of(
            contigua.agglomerate(shuffled, **options), shuffled.index.__getitem__
        )
        assert all(nx.is_connected(graph.subgraph(leaves)) for leaves, *_ in merges)
        assert ties == "group" or all(children == 2 for _, children, *_ in merges)


def test_equal_rows_are_told_apart_by_place_when_the_index_is_lost():
    layer = grid(6, 6).assign(a=np.arange(36) % 2)
    shuffled = layer.sample(frac=1, random_state=0).reset_index(drop=True)
    first, second = (
        contigua.agglomerate(frame, columns="a", ties="pair")
        .cut(9)
        .set_axis(frame.key)
        .sort_index()
        for frame in (layer, shuffled)
    )
    assert first.equals(second)


@pytest.mark.parametrize(
    "linkage",
    ["complete", "ward_beta", "ward_gamma", contigua.LanceWilliams(0.6, 0.7, 0.4)],
    ids=str,
)
def test_no_reversal_where_the_theorem_forbids_one(linkage):
    ward_reversals = 0
    for seed in range(40):
        points, graph, _ = tied_case(seed)
        tree = contigua.agglomerate(points, weights=graph, linkage=linkage)
        assert tree.reversals == ()
        assert (np.diff(tree.heights()) > -1e-9).all()
        ward_reversals += len(contigua.agglomerate(points, weights=graph).reversals)
    assert ward_reversals > 0


@pytest.mark.parametrize("linkage", STANDARD)
@pytest.mark.parametrize("pattern", ["constant", "columns", "diagonal", "both", "count", "halves"])
@pytest.mark.slow
def test_huge_ties(linkage, pattern):
    """At a cost of the square of a group, these would not end."""
    side = 400
    y, x = np.divmod(np.arange(side**2), side)
    values, counts = {
        "constant": ([x * 0], [1, side**2]),
        "columns": ([1000 + 0.1 * x], [1, side, side**2]),
        "diagonal": ([0.1 * (x + y)], [1, side**2]),
        "both": ([0.1 * x, 0.1 * y], [1, side**2]),
        "count": ([np.arange(side**2)], [1, side, side**2]),
        "halves": ([x < side // 2], [1, 2, side**2]),
    }[pattern]
    path = sparse.diags_array([np.ones(side - 1)] * 2, offsets=[-1, 1])
    tree = contigua.agglomerate(
        np.column_stack(values), weights=sparse.kronsum(path, path), linkage=linkage
    )
    assert tree.counts.tolist() == counts


def test_a_dear_upper_bound_is_worked_out_on_request():
    tree = contigua.agglomerate(np.arange(1000)[:, None], weights=nx.path_graph(1000), scale=None)
    assert (tree.merges[0].lower, tree.merges[0].upper) == (1, 999)


def test_noise_ties_but_small_real_differences_do_not():
    def counts(values):
        return contigua.agglomerate(
            np.array(values)[:, None], weights=None, scale=None
        ).counts.tolist()

    assert counts([0.1, 0.2, 0.3, 0.4]) == counts(1e6 + np.array([0.1, 0.2, 0.3, 0.4])) == [1, 4]
    assert counts([0, 1, 2 + 1e-9]) == [1, 2, 3]
    assert counts([0, 0.001, 0.003, 0.007, 0.02, 1e13]) == [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize("linkage", ["ward", "centroid", "median"])
@pytest.mark.parametrize("constrained", [True, False])
def test_rounding_gives_no_negative_square(linkage, constrained):
    points = [(x, y) for x in range(5) for y in range(5) if {x, y} & {0, 4}] + [(2, 2)]
    weights = nx.complete_graph(17) if constrained else None
    tree = contigua.agglomerate(
        pdist(points), metric="precomputed", weights=weights, linkage=linkage
    )
    assert tree.heights().tolist() == [1, 0]
