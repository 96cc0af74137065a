import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.maps import COUNTIES, GEORGIA, all_connected, grid, outside, random_graph

import contigua
from contigua import InfeasibleError, InputError
from contigua._search import tuning


@pytest.mark.parametrize("effort", ["cludia", "normal"])
@pytest.mark.parametrize("seed", range(6))
def test_several_bounds_that_a_hidden_partition_meets(monkeypatch, effort, seed):
    monkeypatch.setattr(tuning, "SMALL_MAP_STEPS", 1e6)
    rng = np.random.default_rng(seed)
    graph, k = random_graph(70, rng, extra=120), 5
    frame = pd.DataFrame(
        {"v": rng.normal(size=70), "pop": rng.integers(0, 4, 70) ** 3, "jobs": rng.random(70)}
    )
    start = contigua.RandomStart("seeds", "size", -3)
    hidden = contigua.regionalize(
        frame, k, weights=graph, init=start, effort="none", seed=seed + 99
    ).labels
    sums = frame.assign(units=1).groupby(hidden).sum().agg(["min", "max"])
    bounds = {name: tuple(sums[name]) for name in ("pop", "jobs")}
    result = contigua.regionalize(
        frame, k, weights=graph, bounds=bounds, size=tuple(sums.units), effort=effort
    )
    found = frame.assign(units=1).groupby(result.labels).sum().drop(columns="v")
    assert len(found) == k
    assert all_connected(graph, result.labels)
    for name in found:
        assert found[name].between(sums[name]["min"] - 1e-9, sums[name]["max"] + 1e-9).all()
    assert list(result.summary()) == ["size", "pop_total", "jobs_total", "v_total", "v_mean"]


def test_fixed_sizes_are_optimized_by_exchanges():
    layer = grid(6, 6)
    rows = np.arange(36) // 12
    result = contigua.regionalize(
        layer, 3, columns=["a", "b"], size=(12, 12), init=rows, effort="cludia"
    )
    assert result.summary()["size"].tolist() == [12] * 3
    assert result.objective < 0.9 * result.initial_objective


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_georgia_band(georgia, seed):
    result = contigua.regionalize(
        georgia, 8, columns=GEORGIA, bounds={"TotPop90": (730e3, 890e3)}, seed=seed
    )
    assert georgia.groupby(result.labels).TotPop90.sum().between(730e3, 890e3).all()
    assert 1 - result.r2 < 0.57


def test_county_band():
    layer = gpd.read_file(outside("maps/natregimes.shp"))
    result = contigua.regionalize(
        layer, 20, columns=COUNTIES, bounds={"PO90": (11.1e6, 13.6e6)}, effort="cludia"
    )
    assert layer.groupby(result.labels).PO90.sum().between(11.1e6, 13.6e6).sum() == 20


def test_pieces_get_the_regions_that_their_totals_demand():
    graph = nx.disjoint_union(nx.path_graph(12), nx.path_graph(4))
    values = np.r_[np.zeros(12), [0, 50, 100, 150]][:, None]
    labels = contigua.regionalize(values, 4, weights=graph, size=(4, 4), effort="cludia").labels
    assert labels.value_counts().tolist() == [4] * 4


def test_bounds_are_inclusive_despite_rounding():
    frame = pd.DataFrame({"v": [1, 2, 3, 4], "w": [0.1, 0.2, 0.3, 0.0]})
    result = contigua.regionalize(frame, 2, weights=nx.path_graph(4), bounds={"w": (0.3, 0.3)})
    assert result.labels.tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize("dtype", ["float32", "Float32", "float64"])
def test_a_sum_is_as_exact_as_its_column(dtype):
    frame = pd.DataFrame({"v": range(12), "w": pd.Series([0.1] * 12, dtype=dtype)})
    options = {"weights": nx.path_graph(12), "effort": "cludia"}
    assert contigua.regionalize(frame, 3, bounds={"w": (None, 0.4)}, **options).k == 3
    with pytest.raises(InfeasibleError):
        contigua.regionalize(frame, 3, bounds={"w": (None, 0.39999)}, **options)


@pytest.mark.parametrize("part", [1e13, 1e13 + 0.125])
def test_large_totals_get_no_leeway(part):
    frame = pd.DataFrame({"v": range(12), "w": part})
    options = {"weights": nx.path_graph(12), "effort": "cludia"}
    assert contigua.regionalize(frame, 3, bounds={"w": (4 * part, None)}, **options).k == 3
    with pytest.raises(InfeasibleError):
        contigua.regionalize(frame, 3, bounds={"w": (4 * part + 1, None)}, **options)


FRAME = pd.DataFrame({"v": range(6), "pop": [10, 10, 10, 10, 50, 5]}, index=list("abcdef"))
LUMPY = FRAME.assign(pop=[10, 10, 10, 10, 40, 15])  # Arithmetic cannot see that it has no halves.
PATH = nx.path_graph("abcdef")
APART = nx.union(nx.path_graph("abcde"), nx.path_graph("f"))


@pytest.mark.parametrize(
    ("options", "arithmetic"),
    [
        ({"bounds": {"pop": (50, None)}}, "need 100, and the map has 95"),
        ({"bounds": {"pop": (None, 40)}}, "hold 80, and the map has 95"),
        ({"bounds": {"pop": (None, 49)}}, "e alone has 'pop' of 50"),
        ({"size": (4, None)}, "need 8, and the map has 6"),
        ({"size": (3, 2)}, "ceiling 2 is below 3"),
        (
            {"bounds": {"pop": (8, None)}, "weights": APART},
            "with f has 'pop' of 5, below the floor of 8",
        ),
        ({"size": (None, 3), "weights": APART}, "from 3 to 6 regions, not 2"),
    ],
)
def test_plainly_impossible(options, arithmetic):
    with pytest.raises(InfeasibleError, match=f"cannot be met.*{arithmetic}") as caught:
        contigua.regionalize(FRAME, 2, **{"weights": PATH} | options)
    assert caught.value.proven


@pytest.mark.parametrize("effort", ["none", "cludia", "normal"])
def test_a_failed_search_claims_no_proof(short_searches, effort, monkeypatch):
    monkeypatch.setattr(tuning, "PROOF_STEPS", 1)  # as on a map too large to decide
    with pytest.raises(
        InfeasibleError, match="no proof.*nearest miss.*allowed: 45 to 52"
    ) as caught:
        contigua.regionalize(LUMPY, 2, weights=PATH, bounds={"pop": (45, 52)}, effort=effort)
    assert not caught.value.proven
    assert effort == "none" or "'pop' of 40" in str(caught.value)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (
            {"bounds": {"pop": (45, None)}, "balance": {"pop": 0.5}},
            r"miss has 'pop' of at least 40 \(allowed: 45\)\. Widen",
        ),
        (
            {"k": 3, "bounds": {"pop": (None, 39)}, "balance": {"pop": 0.5}},
            "above the ceiling of 39. Raise the ceiling",
        ),
        (
            {"size": (3, 3), "fixed": "depot"},
            r"^Together with fixed, the bounds .* size of 1 to 5 \(allowed: 3 to 3\)",
        ),
        (
            {"bounds": {"pop": (18, None)}, "within": "side"},
            "which within keeps to itself as its 'side' is 'east', has 'pop' of 15",
        ),
    ],
)
def test_a_refusal_gives_its_real_cause(short_searches, options, cause):
    frame = LUMPY.assign(depot=["A", "B", *[None] * 4], side=[*["west"] * 5, "east"])
    with pytest.raises(InfeasibleError, match=cause) as caught:
        contigua.regionalize(frame, columns="v", weights=PATH, **{"k": 2} | options)
    assert "fixed" not in options or caught.value.nearest.tolist() == [1, 0, 0, 0, 0, 0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": 3}, "pair"),
        ({"bounds": {"pop": (1, "x")}}, "pair"),
        ({"bounds": {"pop": (np.nan, 5)}}, "pair"),
        ({"bounds": [1, 2]}, "bounds must be like"),
        ({"bounds": {"pops": (1, 2)}}, "Did you mean 'pop'"),
        ({"bounds": {"debt": (None, 9)}}, "negative in rows a"),
        ({"bounds": {"gap": (None, 9)}}, "missing values.*b"),
    ],
)
def test_bad_bounds(options, message):
    frame = FRAME.assign(debt=[-1, 1, 1, 1, 1, 1], gap=[1, None, 1, 1, 1, 1])
    with pytest.raises(InputError, match=message):
        contigua.regionalize(frame, 2, columns="v", weights=PATH, **options)
