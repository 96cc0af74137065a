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
from contigua._search import entry, tuning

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
    [(13, {}, "limited to 64 units, and this map has 65"), (2, {"criterion": "diameter"}, "ssq")],
)
def test_what_cannot_be_proven_is_refused(rows, options, words):
    with pytest.raises(InputError, match=words):
        contigua.regionalize(grid(rows, 5), 3, columns="a", effort="exact", **options)


def test_a_report_doubts_only_what_is_not_proven():
    for effort in ("normal", "exact"):
        contigua.regionalize(grid(3, 3), 3, columns="a", effort=effort).save_report("report.html")
        text = Path("report.html").read_text(encoding="utf-8")
        assert ("a better one may exist" in text) == (effort == "normal")
