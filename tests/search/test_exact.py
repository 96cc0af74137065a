"""Proofs, against brute force and published optima."""

from pathlib import Path

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform
from support import naive
from support.maps import example, grid, random_graph

import contigua
from contigua import InfeasibleError, InputError
from contigua._driver import proofs
from contigua._search import entry, tuning
from contigua._search.strategies import exact
from contigua._search.strategies.exact import Decision

MEXICO = [f"PCGDP{year}" for year in range(1940, 2001, 10)]


@pytest.fixture
def no_search(monkeypatch):
    """Leave the work to the proof."""
    monkeypatch.setattr(entry, "_refine", lambda task, start, *_: task.solution(start))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("kind", ["euclidean", "manhattan", "precomputed", "priced", "free"])
def test_equals_brute_force(no_search, kind, seed):
    rng, n, k = np.random.default_rng(seed), 7 if kind == "free" else 10, 2 + seed % 3
    graph, values = random_graph(n, rng), rng.lognormal(size=(n, 3))
    distances = squareform(pdist(values, "cityblock" if kind == "manhattan" else "euclidean"))
    options = {"weights": graph, "scale": None} | {
        "manhattan": {"metric": kind},
        "precomputed": {"metric": kind},
        "priced": {"compactness": 0.5},
        "free": {"weights": None},
    }.get(kind, {})
    if kind == "precomputed":  # These break the triangle inequality, so a unit can lower a sum.
        values = distances = squareform(rng.lognormal(0, 1.5, n * (n - 1) // 2))
    result = contigua.regionalize(values, k, effort="exact", init="random", **options)
    price = result.to_dict()["settings"]["border_price"]

    def cost(labels):
        cut = sum(labels[a] != labels[b] for a, b in graph.edges)
        return naive.criterion(distances**2, labels, "ssq") + price * cut

    plans = naive.connected_partitions(nx.complete_graph(n) if kind == "free" else graph, k)
    assert cost(result.labels.to_numpy()) == pytest.approx(min(map(cost, plans)))
    assert result.proven
    assert result.lower_bound == (None if kind == "priced" else result.objective)


@pytest.mark.parametrize("seed", range(12))
def test_missed_bounds_are_decided(no_search, seed):
    rng = np.random.default_rng(seed)
    graph, frame = random_graph(10, rng), pd.DataFrame({"x": rng.random(10)})
    frame["pop"] = rng.integers(10, 30, 10)
    possible = any(
        np.abs(np.bincount(plan, frame["pop"]) * 3 / frame["pop"].sum() - 1).max() <= 0.1
        for plan in naive.connected_partitions(graph, 3)
    )
    try:
        labels = contigua.regionalize(frame, 3, weights=graph, balance={"pop": 0.1}).labels
    except InfeasibleError as error:
        assert error.proven
        assert not possible
    else:
        assert (frame["pop"].groupby(labels).sum() * 3 / frame["pop"].sum() - 1).abs().max() <= 0.1


def proof_from_a_random_start(distances, graph, k, seed, **options):
    return contigua.regionalize(
        distances,
        k,
        weights=graph,
        metric="precomputed",
        init="random",
        seed=seed,
        effort="exact",
        **options,
    )


@pytest.mark.parametrize("seed", range(40))
def test_distances_that_no_points_can_have(no_search, seed):
    """Near and far pairs at random: a unit that joins a region often lowers its cost."""
    rng, n = np.random.default_rng(seed), 8
    distances = squareform(np.where(rng.random(28) < 0.6, 0.1, 1.0) * rng.uniform(1, 2, 28))
    graph = random_graph(n, rng, extra=12)
    result = proof_from_a_random_start(distances, graph, 2, seed)
    plans = naive.connected_partitions(graph, 2)
    optimum = min(naive.criterion(distances**2, plan, "ssq") for plan in plans)
    assert result.proven
    assert result.objective == pytest.approx(optimum, rel=1e-9)


@pytest.mark.parametrize("far", [9999, 1e9, 1e40])
@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
def test_one_far_pair_and_any_scale_leave_the_proof_true(no_search, scale, far):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 4))
    plans = naive.connected_partitions(graph, 3)
    allowed = [plan for plan in plans if set(np.bincount(plan)) <= {3, 4, 5}]
    for seed in range(3):
        distances = squareform(pdist(np.random.default_rng(seed).random((12, 3))))
        distances[0, 5] = distances[5, 0] = far
        optimum = min(naive.criterion(distances**2, plan, "ssq") for plan in allowed) * scale**2
        result = proof_from_a_random_start(distances * scale, graph, 3, seed, size=(3, 5))
        assert result.proven
        assert result.lower_bound == result.objective == pytest.approx(optimum, rel=1e-9, abs=0)


@pytest.mark.parametrize("metric", ["euclidean", "manhattan"])
@pytest.mark.parametrize("seed", range(6))
def test_weights_of_any_size_leave_the_proof_true(no_search, seed, metric):
    rng = np.random.default_rng(seed)
    graph, values = random_graph(9, rng, extra=6), rng.normal(size=(9, 2))
    weights = rng.permutation([0, 0, 0, 1e-5, 1, 1, 3, 1e5, 1e5]) * 10.0 ** (20 * (seed - 3))
    values[weights == 0] = 1e6
    squares = squareform(pdist(values, "cityblock" if metric == "manhattan" else metric)) ** 2

    def cost(labels):
        masses = [weights * (labels == at) for at in range(3)]
        return sum(mass @ squares @ mass / (2 * mass.sum()) for mass in masses if mass.any())

    options = {"weights": graph, "metric": metric, "scale": None, "sample_weight": weights}
    result = contigua.regionalize(values, 3, init="random", effort="exact", **options)
    optimum = min(map(cost, naive.connected_partitions(graph, 3)))
    assert result.proven
    assert result.lower_bound == result.objective == pytest.approx(optimum, rel=1e-8, abs=0)


@pytest.mark.slow
def test_a_far_pair_on_the_largest_map_gives_a_true_bound_soon(short_searches, monkeypatch):
    """Regions that cost 11.8101 are known."""
    distances = squareform(pdist(np.random.default_rng(6).random((64, 3))))
    distances[0, 63] = distances[63, 0] = 9999
    solve, programmes = exact.linprog, []
    monkeypatch.setattr(exact, "linprog", lambda *a, **k: programmes.append(1) or solve(*a, **k))
    monkeypatch.setattr(tuning, "PROGRAMME_REGIONS", (500,))
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(8, 8))
    result = proof_from_a_random_start(distances, graph, 8, 0, size=(8, 8))
    assert 11 < result.lower_bound < 11.8102
    assert not result.proven or result.objective < 11.8102
    assert len(programmes) < 300


def test_bounds_are_not_called_impossible_because_they_are_dear(no_search):
    """The only plan costs four times as much as the undivided map."""
    distances = np.zeros((8, 8))
    distances[0, 1] = distances[1, 0] = 1
    options = {"weights": nx.path_graph(8), "metric": "precomputed", "size": (2, 2)}
    assert contigua.regionalize(distances, 4, init=[0, 1, 2, 3, 3, 3, 3, 3], **options).k == 4


def test_a_count_that_was_not_decided_is_not_proven(monkeypatch):
    frame = pd.DataFrame({"v": [1, 2, 4], "pop": [4, 9, 7]})
    options = {"weights": nx.path_graph(3), "bounds": {"pop": (10, None)}, "effort": "exact"}
    decided = contigua.regionalize(frame, "max", **options)
    assert (decided.k, decided.k_limit, decided.proven) == (1, 2, True)
    monkeypatch.setattr(proofs, "decide", lambda *_: Decision(None, certain=False))
    undecided = contigua.regionalize(frame, "max", **options)
    assert (undecided.k, undecided.proven, undecided.lower_bound) == (1, False, None)


def test_mexico_is_proven_and_an_unfinished_proof_claims_nothing(no_search, monkeypatch):
    states = gpd.read_file(example("mexicojoin.shp"))
    best = contigua.regionalize(states, 5, columns=MEXICO, effort="exact")
    assert best.proven
    assert 1 - best.r2 == pytest.approx(0.261152, abs=1e-6)
    monkeypatch.setattr(tuning, "PROGRAMME_REGIONS", (20,))
    bounds = []
    for steps in (1e3, 1e6, 3e6):
        monkeypatch.setattr(tuning, "PROOF_STEPS", steps)
        cut_short = contigua.regionalize(states, 5, columns=MEXICO, effort="exact")
        assert not cut_short.proven
        assert "not finished" in cut_short._run.verdict
        bounds.append(cut_short.lower_bound)
    assert 0 == bounds[0] <= bounds[1] < bounds[2] <= best.objective


def test_other_efforts_claim_no_proof():
    result = contigua.regionalize(grid(), 3, columns="a", effort="cludia")
    assert (result.proven, result.lower_bound) == (False, None)


def test_all_64_bits_are_used():
    values = np.repeat(np.arange(8.0), 8) + np.arange(64) % 2 / 10
    result = contigua.regionalize(values[:, None], 8, weights=nx.path_graph(64), effort="exact")
    assert result.proven
    assert result.labels.groupby(np.arange(64) // 8).nunique().eq(1).all()


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        (13, {}, "limited to 64 units, and this map has 65"),
        (2, {"criterion": "diameter"}, "cannot prove"),
    ],
)
def test_what_cannot_be_proven_is_refused(rows, options, words):
    with pytest.raises(InputError, match=words):
        contigua.regionalize(grid(rows, 5), 3, columns="a", effort="exact", **options)


def test_a_report_doubts_only_what_is_not_proven():
    for effort in ("normal", "exact"):
        contigua.regionalize(grid(3, 3), 3, columns="a", effort=effort).save_report("report.html")
        text = Path("report.html").read_text(encoding="utf-8")
        assert ("a better one may exist" in text) == (effort == "normal")
