"""Against brute force, and the best scores that we know."""

from itertools import combinations

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform
from support import naive
from support.maps import COUNTIES, GEORGIA, all_connected, example, outside, random_graph

import contigua


def small_case(seed, criterion, metric, bounded, most=10):
    rng = np.random.default_rng(seed)
    n, k = int(rng.integers(6, most + 1)), int(rng.integers(2, 5))
    graph = random_graph(n, rng)
    if seed % 5 == 4:
        graph.remove_edges_from([next(iter(graph.edges))])
    frame = pd.DataFrame(rng.normal(size=(n, 2)), columns=["x", "y"]).assign(
        pop=rng.integers(0, 10, n)
    )
    matrix = squareform(pdist(frame[["x", "y"]], "cityblock" if metric == "manhattan" else metric))
    mean = frame["pop"].sum() / k
    size, band = (
        ((n // k, -(-n // k)), None) if seed % 2 else ((1, n - k), (0.7 * mean, 1.3 * mean))
    )
    options = {"columns": ["x", "y"], "scale": None, "metric": metric, "criterion": criterion}
    options["weights"] = None if seed % 7 == 6 else graph
    if bounded:
        options |= {"size": size, "bounds": band and {"pop": band}}

    def allowed(labels):
        sizes, sums = np.bincount(labels, minlength=k), np.bincount(labels, frame["pop"], k)
        fits = sizes.min() >= size[0] and sizes.max() <= size[1]
        return sizes.min() > 0 and (
            not bounded
            or (fits and (not band or (band[0] <= sums.min() and sums.max() <= band[1])))
        )

    graph = options["weights"] or nx.complete_graph(n)
    return frame, k, graph, options, matrix ** (2 if criterion == "ssq" else 1), allowed


KINDS = [("ssq", "euclidean"), ("ssq", "manhattan"), ("diameter", "euclidean")]


@pytest.mark.slow
@pytest.mark.parametrize(("criterion", "metric"), KINDS)
@pytest.mark.parametrize("bounded", [False, True])
def test_normal_equals_brute_force(criterion, metric, bounded):
    for seed in range(15):
        frame, k, graph, options, matrix, allowed = small_case(seed, criterion, metric, bounded)
        values = [
            naive.criterion(matrix, labels, criterion)
            for labels in naive.connected_partitions(graph, k)
            if allowed(labels)
        ]
        if not values:
            with pytest.raises(contigua.InfeasibleError):
                contigua.regionalize(frame, k, **options)
            continue
        result = contigua.regionalize(frame, k, **options)
        assert allowed(result.labels)
        assert all_connected(graph, result.labels)
        assert naive.criterion(matrix, result.labels, criterion) == pytest.approx(result.objective)
        assert result.objective == pytest.approx(min(values))


@pytest.mark.parametrize(("criterion", "metric"), KINDS)
@pytest.mark.parametrize("bounded", [False, True])
def test_ends_in_a_local_optimum_no_worse_than_the_descent(
    short_searches, criterion, metric, bounded
):
    checked = 0
    for seed in range(1, 7):
        frame, k, graph, options, matrix, allowed = small_case(
            seed, criterion, metric, bounded, most=24
        )
        try:
            results = [
                contigua.regionalize(frame, k, effort=effort, init="random", **options)
                for effort in ("cludia", "normal")
            ]
        except contigua.InfeasibleError:
            continue
        assert results[1].objective <= results[0].objective + 1e-9
        for result in results:
            checked += 1
            labels = result.labels.to_numpy()
            moves = [([unit], [region]) for unit in graph for region in range(k)]
            moves += [([x, y], labels[[y, x]]) for x, y in combinations(graph, 2) if bounded]
            for units, regions in moves:
                moved = labels.copy()
                moved[units] = regions
                if (
                    allowed(moved)
                    and naive.criterion(matrix, moved, criterion) < result.objective - 1e-9
                ):
                    assert not all_connected(graph, pd.Series(moved))
    assert checked >= 6


def test_finds_how_many_regions_each_piece_should_get():
    values = np.r_[np.repeat([0, 10, 20, 30], 5), np.linspace(0, 0.1, 20)][:, None]
    graph = nx.disjoint_union(nx.path_graph(20), nx.path_graph(20))
    wrong = np.r_[np.zeros(20), np.repeat([1, 2, 3, 4], 5)]
    result = contigua.regionalize(values, 5, weights=graph, init=wrong)
    assert (result.labels[:20].nunique(), result.labels[20:].nunique()) == (4, 1)


@pytest.mark.parametrize(
    ("path", "k", "columns", "ward", "best"),
    [
        (
            lambda: example("mexicojoin.shp"),
            5,
            [f"PCGDP{y}" for y in range(1940, 2001, 10)],
            0.314373,
            0.261152,
        ),
        (lambda: example("G_utm.shp"), 8, GEORGIA, 0.502316, 0.433225),
        (
            lambda: outside("maps/Guerry.shp"),
            6,
            ["Crm_prs", "Crm_prp", "Litercy", "Donatns", "Infants", "Suicids"],
            0.538188,
            0.513470,
        ),
        (lambda: outside("maps/natregimes.shp"), 10, COUNTIES, 0.682711, 0.603),
    ],
    ids=["mexico", "georgia", "guerry", "counties"],
)
def test_known_scores(path, k, columns, ward, best):
    layer = gpd.read_file(path())
    result = contigua.regionalize(layer, k, columns=columns)
    assert result.initial_objective / (len(layer) * len(columns)) == pytest.approx(ward, abs=1e-6)
    assert 1 - result.r2 <= best + 1e-6
    assert all_connected(contigua.contiguity(layer).to_networkx(), result.labels)


@pytest.mark.parametrize("seed", range(3))
def test_runs_do_not_agree_on_the_second_best(seed):
    layer = gpd.read_file(example("stl_hom.shp"))
    columns = ["HR7984", "HR8488", "HR8893", "PE87", "RDAC90"]
    assert 1 - contigua.regionalize(layer, 5, columns=columns, seed=seed).r2 < 0.2723
