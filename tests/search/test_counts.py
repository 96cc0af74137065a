"""The most and the fewest regions, against a greedy merge and brute force."""

import ast
from pathlib import Path

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support import naive
from support.maps import all_connected, grid, outside, random_graph

import contigua
from contigua import InfeasibleError, regionalize
from contigua._search.context import Context
from contigua._search.strategies import repair

pytestmark = pytest.mark.usefixtures("short_searches")


def towns(side, seed=0):
    """A grid on which a few places hold most of the people."""
    rng, graph = np.random.default_rng(seed), nx.grid_2d_graph(side, side)
    frame = pd.DataFrame(
        {"v": rng.normal(size=side**2), "pop": rng.lognormal(6, 1.2, side**2) // 1}
    )
    return frame, nx.convert_node_labels_to_integers(graph)


@pytest.mark.parametrize("effort", ["cludia", "normal"])
@pytest.mark.parametrize("share", [0.5, 1, 4, 30])
def test_more_than_a_greedy_merge_and_met_again_when_given(share, effort):
    frame, graph = towns(24)
    floor = share * frame["pop"].mean()
    options = {"weights": graph, "bounds": {"pop": (floor, None)}, "effort": effort}
    most = regionalize(frame, "max", **options)
    assert naive.greedy_count(graph, frame["pop"], floor) < most.k <= most.k_limit
    assert most.initial_labels.nunique() == most.k
    for result in (most, *(regionalize(frame, k, **options) for k in (most.k, most.k - 2))):
        assert frame["pop"].groupby(result.labels).sum().min() >= floor
        assert all_connected(graph, result.labels)


@pytest.mark.parametrize("weights", [True, False])
@pytest.mark.parametrize(
    ("wanted", "low", "high"), [("min", 0, 15), ("min", 12, 15), ("max", 12, 15), ("max", 12, 99)]
)
def test_counts_under_a_ceiling(wanted, low, high, weights):
    frame, graph = towns(16)
    frame["pop"] = frame["pop"].clip(upper=3000)
    low, high = np.array([low, high]) * frame["pop"].mean()
    options = {"weights": graph if weights else None, "bounds": {"pop": (low, high)}}
    found = regionalize(frame, wanted, effort="cludia", **options)
    assert abs(found.k - found.k_limit) <= 1
    for result in (found, regionalize(frame, found.k, effort="cludia", **options)):
        assert frame["pop"].groupby(result.labels).sum().between(low, high).sum() == found.k


@pytest.mark.parametrize("wanted", ["max", "min"])
def test_a_count_in_a_band_is_met_again_even_if_packing_fails(monkeypatch, wanted):
    frame, graph = towns(16)
    frame["pop"] = frame["pop"].clip(upper=3000)
    options = {"weights": graph, "bounds": {"pop": (3000, 6000)}, "effort": "cludia"}
    k = regionalize(frame, wanted, **options).k
    for rung in ("anneal", "mended", "pack"):
        monkeypatch.setattr(repair, rung, lambda task, labels, *_: labels)
    assert regionalize(frame, k, **options).k == k


def test_small_counties_are_merged_up_to_a_floor():
    counties = gpd.read_file(outside("maps/natregimes.shp"))
    options = {"columns": "HR90", "bounds": {"PO90": (50_000, None)}, "effort": "cludia"}
    result = regionalize(counties, "max", **options)
    assert result.k > 1326
    assert counties.PO90.groupby(result.labels).sum().min() >= 50_000


def test_the_limit_counts_each_patch_of_light_units_by_itself():
    frame = pd.DataFrame({"v": range(7), "pop": [6, 10, 6, 10, 6, 3, 4]})
    result = regionalize(frame, "max", weights=nx.path_graph(7), bounds={"pop": (10, None)})
    assert result.k == result.k_limit == 3


@pytest.mark.parametrize("seed", range(10))
def test_no_regions_pass_the_limit(seed):
    rng = np.random.default_rng(seed)
    graph, people = random_graph(8, rng), rng.integers(1, 14, 8)
    frame = pd.DataFrame({"v": rng.random(8), "pop": people})
    result = regionalize(frame, "max", weights=graph, bounds={"pop": (10, None)}, effort="cludia")
    plans = naive.connected_partitions(graph, result.k + 1) if result.k < 8 else []
    assert all(np.bincount(plan, people).min() < 10 for plan in plans)
    assert result.k <= result.k_limit


def test_the_count_ends_at_the_limit(monkeypatch):
    spend, spent = Context.spend, []
    monkeypatch.setattr(
        Context, "spend", lambda own, steps=0: spent.append(steps) or spend(own, steps)
    )
    frame, graph = towns(14)
    floor = frame["pop"].sum() / 5.9
    result = regionalize(
        frame, "max", weights=graph, bounds={"pop": (floor, None)}, effort="cludia"
    )
    assert result.k == result.k_limit == 5
    assert sum(spent) < 2e5


def test_islands_and_a_path_that_cannot_be_split():
    graph = nx.disjoint_union(nx.empty_graph(16), nx.path_graph(3))
    frame = pd.DataFrame({"v": range(19), "pop": [10] * 16 + [4, 9, 7]})
    with pytest.raises(InfeasibleError) as refusal:
        regionalize(frame, 18, weights=graph, bounds={"pop": (10, None)})
    assert refusal.value.proven


@pytest.mark.parametrize(("weights", "path"), [("rook", 19), ("queen", 10)])
def test_far_corners_together_take_only_the_shortest_path(weights, path):
    layer = grid(10, 10).assign(pair=["x", *[None] * 98, "x"])
    result = regionalize(layer, "max", weights=weights, together="pair", size=(1, None))
    assert result.k == 101 - path


def test_stability_repeats_the_search_for_the_count():
    frame, graph = towns(12)
    options = {"weights": graph, "bounds": {"pop": (2500, None)}, "effort": "cludia"}
    shares = regionalize(frame, "max", **options).stability(runs=3)
    assert shares.between(0, 1).all()
    assert 0.3 < shares.mean() < 1


def test_every_open_ended_loop_of_the_search_is_the_contexts():
    """Kernels aside, which run for one slice of work at a time."""
    found = []
    for path in (Path(contigua.__file__).parent / "_search").rglob("*.py"):
        for function in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            marks = {ast.unparse(mark) for mark in getattr(function, "decorator_list", ())}
            if isinstance(function, ast.FunctionDef) and not marks & {
                "kernel",
                "inlined",
                "routine",
            }:
                found += [function.name for one in ast.walk(function) if isinstance(one, ast.While)]
    assert found == ["turns"]
    assert len(list(Context(np.random.default_rng(0), steps=5).turns(0))) == 5
