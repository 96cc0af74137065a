"""Criteria, rules and weights, alone and in pairs, against brute force."""

from itertools import combinations

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from support import naive
from support.maps import random_graph

import contigua
from contigua import InfeasibleError, InputError
from contigua._search import entry, tuning

FEATURES = [
    *("border", "distance", "max", "min", "balance", "within", "together", "fixed"),
    *("sample_weight", "column_weights", "categories"),
]
EXCLUSIVE = [{"border", "distance"}, {"max", "min"}, {"max", "balance"}, {"min", "balance"}]
CASES = [
    chosen
    for count in (1, 2)
    for chosen in combinations(FEATURES, count)
    if set(chosen) not in EXCLUSIVE
]
N = 8


@pytest.fixture(autouse=True)
def _short_searches(monkeypatch):
    """Eight units need a fraction of the steps, and there are hundreds of cases."""
    monkeypatch.setattr(tuning, "SMALL_MAP_STEPS_PER_UNIT", 6e4)
    monkeypatch.setattr(tuning, "REPAIR_STEPS_PER_UNIT", 500)


def small_map(rng):
    def marks(*values):
        return rng.permutation([*values, *[None] * (N - len(values))])

    layer = gpd.GeoDataFrame(
        {
            "x": rng.normal(size=N),
            "y": rng.normal(size=N),
            "kind": rng.permutation(list("aaabbbcc")),
            "pop": rng.integers(1, 10, N),
            "w": rng.permutation([0, 1, 1, 2, 3, 5, 8, 0.5]),
            "state": [0] * 6 + [1] * 2,
            "town": marks("p", "p", "q", "q"),
            "depot": marks("D", "E", "E"),
        },
        geometry=shapely.points(rng.random((N, 2))),
    )
    graph = random_graph(N, rng, extra=7)
    graph.add_edge(6, 7)
    return layer, graph


def options_for(chosen, layer):
    total = layer["pop"].sum()
    return {
        name: value
        for feature in chosen
        for name, value in {
            "border": {"criterion": "border"},
            "distance": {"criterion": "distance"},
            "max": {"k": "max", "bounds": {"pop": (total / 4.5, None)}},
            "min": {"k": "min", "bounds": {"pop": (None, total / 2.5)}},
            "balance": {"balance": {"pop": 0.4}},
            "within": {"within": "state"},
            "together": {"together": "town"},
            "fixed": {"fixed": "depot"},
            "sample_weight": {"sample_weight": "w"},
            "column_weights": {"columns": {"x": 1, "y": 2.5}},
            "categories": {"columns": {"x": 1, "kind": 1 + 2 * ("column_weights" in chosen)}},
        }[feature].items()
    }


def allowed(labels, layer, options):
    totals = np.bincount(labels, layer["pop"])
    low, high = options.get("bounds", {}).get("pop", (None, None))
    if totals.min() < (low or 0) or totals.max() > (high or np.inf):
        return False
    if "balance" in options and np.abs(totals / totals.mean() - 1).max() > 0.4 + 1e-12:
        return False
    for rule, column in (("within", "state"), ("together", "town"), ("fixed", "depot")):
        cells = layer[column].tolist() if rule in options else []
        for (a, one), (b, other) in combinations(enumerate(cells), 2):
            if pd.isna(one) or pd.isna(other):
                continue
            if one == other and labels[a] != labels[b] and rule != "within":
                return False
            if one != other and labels[a] == labels[b] and rule != "together":
                return False
    return True


def criterion_for(layer, graph, options):
    if options.get("criterion") == "border":
        return lambda labels: sum(labels[a] != labels[b] for a, b in graph.edges)
    weights = layer["w"].to_numpy() if "sample_weight" in options else np.ones(N)
    points, blocks = layer.get_coordinates().to_numpy(), []
    for name, weight in options["columns"].items():
        block = (pd.get_dummies(layer[name]) if name == "kind" else layer[[name]]).to_numpy(float)
        variance = np.average((block - np.average(block, 0, weights)) ** 2, 0, weights).sum()
        blocks.append(block * np.sqrt(weight / variance))
    points = points if options.get("criterion") == "distance" else np.hstack(blocks)

    def squares(labels):
        regions = [(labels == at) & (weights > 0) for at in set(labels)]
        return sum(
            weights[rows]
            @ ((points[rows] - np.average(points[rows], 0, weights[rows])) ** 2).sum(1)
            for rows in regions
            if rows.any()
        )

    return squares


@pytest.mark.filterwarnings("ignore:With no balance")
@pytest.mark.parametrize(
    "chosen",
    [pytest.param(case, marks=[pytest.mark.slow] * (len(case) - 1)) for case in CASES],
    ids="+".join,
)
def test_equals_brute_force_in_any_row_order(chosen, monkeypatch):
    solved = 0
    for seed in range(12):
        rng = np.random.default_rng([CASES.index(chosen), seed])
        layer, graph = small_map(rng)
        options = {"k": 3, "columns": {"x": 1, "y": 1}} | options_for(chosen, layer)
        counts = {"max": range(4, 0, -1), "min": range(3, N + 1)}.get(options["k"], [3])
        plans = (
            [one for one in naive.connected_partitions(graph, k) if allowed(one, layer, options)]
            for k in counts
        )
        if (plans := next(filter(None, plans), None)) is None:
            with pytest.raises(InputError) as refusal:
                contigua.regionalize(layer, weights=graph, **options)
            too_many_pieces = "No region can span two pieces" in str(refusal.value)
            assert too_many_pieces or (refusal.type is InfeasibleError and refusal.value.proven)
            continue
        result = contigua.regionalize(layer, weights=graph, **options)
        labels, value = result.labels.to_numpy(), criterion_for(layer, graph, options)
        assert result.k == max(plans[0]) + 1
        assert allowed(labels, layer, options)
        assert value(labels) == pytest.approx(result.objective, abs=1e-7)
        assert value(labels) == pytest.approx(min(map(value, plans)), abs=1e-7)
        with monkeypatch.context() as patch:
            # From the descent's result alone, the proof has to find the optimum itself.
            patch.setattr(entry, "multilevel", lambda task, labels, *_: task.solution(labels))
            proof = contigua.regionalize(layer, weights=graph, effort="exact", **options)
        assert (proof.k, proof.proven) == (result.k, True)
        assert proof.lower_bound == proof.objective == pytest.approx(result.objective, abs=1e-7)
        if (solved := solved + 1) == 2:
            break
    assert solved == 2
    shuffled = layer.sample(frac=1, random_state=0)
    again = contigua.regionalize(shuffled, weights=graph, n_jobs=2, **options)
    assert again.labels.sort_index().equals(result.labels)
