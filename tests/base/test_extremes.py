"""Extreme but valid arguments give a sound answer or an InputError.

`make check-kernels` runs this with Numba's bounds checks on.
"""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.maps import all_connected, grid, random_graph

import contigua
from contigua import BetweenWithin, Flexible, InputError, LanceWilliams, RandomStart
from contigua._hierarchy import hub_store

pytestmark = [
    pytest.mark.filterwarnings("ignore::contigua.DataWarning"),
    pytest.mark.filterwarnings("error::RuntimeWarning"),
]

LINKAGES = [
    *("ward", "single", "complete", "average", "weighted", "centroid", "median"),
    *("ward_beta", "ward_gamma"),
    *map(BetweenWithin, (5e-324, 1e-300, 1e-9, 0.001, 0.01, 2)),
    *(Flexible(beta, weighted) for beta in (-1, 1 - 1e-16) for weighted in (False, True)),
    LanceWilliams(0, 0),
    LanceWilliams(-1, -1, -1, -1, squared=True),
    LanceWilliams(1e308, 1e308, -1e308, 1e308),
    LanceWilliams(1e30, 1e-300, 0, -1e30),
]
METRICS = [
    *("euclidean", "sqeuclidean", "manhattan", "chebyshev", "canberra", "mahalanobis", "matching"),
    *("jaccard", "chisquare", "pearson", "pearson_unsigned", "precomputed", "precomputed_squared"),
]


def pick(rng, *choices):
    return choices[rng.integers(len(choices))]


def extreme_data(rng, n, metric):
    shape = (n, n if metric.startswith("precomputed") else 3)
    values = pick(
        rng,
        rng.random(shape),
        rng.random(shape) * 1e100,
        rng.random(shape) * 1e-320,
        10.0 ** rng.uniform(-300, 100, shape),
        np.where(rng.random(shape) < 0.1, 1e100, rng.random(shape) * 1e-250),
        1e15 + rng.integers(3, size=shape),
        rng.integers(2, size=shape) * 1.0,
        np.ones(shape),
    )
    if metric in ("matching", "jaccard"):
        return (values > np.median(values)) * 1.0
    return np.triu(values, 1) + np.triu(values, 1).T if shape[1] != 3 else values


@pytest.mark.parametrize("case", range(len(LINKAGES)), ids=lambda case: str(LINKAGES[case]))
def test_linkages_metrics_and_data(case):
    rng, answered = np.random.default_rng(case), 0
    for metric in METRICS * 3:
        n = int(pick(rng, 1, 2, 4, 9, 40))
        graph = pick(rng, random_graph(n, rng), nx.star_graph(n - 1), nx.complete_graph(n), None)
        k = int(pick(rng, 1, n, rng.integers(1, n + 1)))
        options = {
            "weights": graph,
            "metric": metric,
            "linkage": LINKAGES[case],
            "scale": pick(rng, "auto", "auto", None, "robust", "minmax"),
            "digits": pick(rng, None, None, 0, 15),
        }
        data = extreme_data(rng, n, metric)
        try:
            tree = contigua.agglomerate(data, ties=pick(rng, "group", "pair"), **options)
            result = contigua.regionalize(data, k, effort="cludia", **options)
        except InputError:
            continue
        answered += 1
        assert len(tree.roots) == 1
        assert np.isfinite(tree.heights()).all()
        assert np.isfinite(result.objective)
        assert sorted(set(result.labels)) == list(range(k))
        assert graph is None or all_connected(graph, result.labels)
    assert answered >= 3


@pytest.mark.parametrize("seed", range(24))
def test_searches(seed):
    rng = np.random.default_rng(seed)
    n, metric = int(pick(rng, 4, 5, 12)), pick(rng, "euclidean", "manhattan")
    graph, k = pick(rng, random_graph(n, rng), random_graph(n, rng), None), int(rng.integers(2, n))
    data = pd.DataFrame(extreme_data(rng, n, metric))
    data["load"] = pick(rng, 0.0, 1e100, 1e-320) * rng.integers(2, size=n)
    start = RandomStart(pick(rng, "merge", "seeds"), "size", pick(rng, -1e308, 1e308, 0))
    try:
        result = contigua.regionalize(
            data,
            k,
            columns=[0, 1, 2],
            weights=graph,
            metric=metric,
            scale=None,
            criterion=pick(rng, "ssq", "ssq", "diameter"),
            init=pick(rng, "tree", start),
            compactness=0 if graph is None else pick(rng, 0, 5e-324, 1, 1e308),
            bounds=pick(rng, None, {"load": (0, pick(rng, 1e308, 2 * data["load"].max()))}),
            size=pick(rng, None, (n // k, None)),
            seed=pick(rng, 0, 2**200),
        )
    except contigua.InfeasibleError:
        return
    assert sorted(set(result.labels)) == list(range(k))
    assert graph is None or all_connected(graph, result.labels)


@pytest.mark.parametrize("seed", range(40))
def test_rules_counts_and_proofs(short_searches, seed):
    rng, n = np.random.default_rng(seed), (3, 6, 12)[seed % 3]
    graph = pick(rng, random_graph(n, rng), nx.star_graph(n - 1), None)
    data = pd.DataFrame(extreme_data(rng, n, "euclidean"))
    data["load"] = pick(rng, 1.0, 1e90, 1e-300) * rng.permutation([1, *rng.integers(3, size=n - 1)])
    data["mark"] = rng.permutation(["a", "a", "b", *[None] * (n - 3)])
    most, floor = data["load"].max(), data["load"].sum() / 3
    k, ends = pick(rng, ("max", (floor, None)), ("min", (None, 2 * most)), (2, (most, None)))
    rule = pick(rng, {}, {"together": "mark"}, {"fixed": "mark"})
    options = {"columns": [0, 1, 2], "weights": graph, "bounds": {"load": ends}} | rule
    options["sample_weight"] = pick(rng, None, "load")
    try:
        result = contigua.regionalize(data, k, effort=pick(rng, "normal", "exact"), **options)
    except contigua.InfeasibleError:
        return
    assert sorted(set(result.labels)) == list(range(result.k))
    assert graph is None or all_connected(graph, result.labels)
    assert result.lower_bound is None or result.lower_bound <= result.objective


@pytest.mark.parametrize("linkage", ["ward", "centroid", "median"])
def test_hubs(monkeypatch, linkage):
    rng = np.random.default_rng(0)
    graph, values = random_graph(3000, rng, extra=9000), rng.lognormal(0, 2, (3000, 2))
    graph.add_edges_from((0, other) for other in range(1, 3000, 2))
    plain = contigua.agglomerate(values, weights=graph, linkage=linkage)
    monkeypatch.setattr(hub_store, "LEAST_UNITS", 0)
    with_hubs = contigua.agglomerate(values, weights=graph, linkage=linkage)
    assert with_hubs.heights() == pytest.approx(plain.heights())


def test_a_tiny_alpha_is_refused_by_name(georgia):
    with pytest.raises(InputError, match="Raise the alpha"):
        contigua.regionalize(georgia, 3, columns="PctRural", linkage=BetweenWithin(0.001))


@pytest.mark.usefixtures("short_searches")
@pytest.mark.parametrize("seed", range(30))
def test_wholes_old_plans_and_sites(seed):
    rng = np.random.default_rng(seed)
    layer = grid(pick(rng, 1, 3, 6), 4)
    n, k = len(layer), pick(rng, 1, 2, 4)
    for column in ("county", "old"):
        layer[column] = pick(rng, 0, np.arange(n), rng.choice(["a", "b", "c", ""], n))
    layer["pop"] = pick(rng, 1.0, 1e100, 1e-300) * rng.integers(pick(rng, 0, 1), 4, n)
    offered = (
        {"keep_whole": "county", "max_splits": pick(rng, None, 0, 10**6)},
        {"previous": "old", "max_moved": pick(rng, None, 0, 1)},
        {"seats": [pick(rng, 1, 2) for _ in range(k)], "balance": {"pop": pick(rng, 0.5, 1)}},
        {"sites": layer.centroid.sample(k, random_state=rng), "criterion": "travel"},
    )
    options = {"criterion": "border", "bounds": {"pop": (0, None)}}
    for one in offered:
        options |= one if rng.random() < 0.6 else {}
    try:
        labels = contigua.regionalize(layer, k, **options).labels
    except InputError:
        return
    assert labels.nunique() == k
    assert all(
        part.union_all().buffer(0.01).geom_type == "Polygon" for _, part in layer.groupby(labels)
    )
