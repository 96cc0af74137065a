"""Starts, shape, and one answer."""

from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from support import naive
from support.maps import GEORGIA, all_connected, grid, groups

import contigua
from contigua import InputError, RandomStart, regionalize
from contigua._driver import posed
from contigua._search import tuning
from contigua._search.state.task import Score, Solution

WAYS = [
    RandomStart(method, weight)
    for method in ("merge", "seeds")
    for weight in (None, "size", "links", "neighbours")
]


@pytest.mark.parametrize("start", WAYS, ids=str)
@pytest.mark.parametrize("constrained", [True, False])
def test_random_starts_can_give_every_partition_and_no_other(start, constrained):
    graph = nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3)]) if constrained else nx.complete_graph(4)
    graph.add_nodes_from([4] * constrained)
    k = 2 + constrained
    values = np.arange(len(graph))[:, None]
    drawn = {
        frozenset(
            groups(
                regionalize(
                    values,
                    k,
                    weights=graph if constrained else None,
                    init=start,
                    effort="none",
                    seed=seed,
                ).labels
            )
        )
        for seed in range(90)
    }
    assert drawn == {
        frozenset(groups(pd.Series(labels))) for labels in naive.connected_partitions(graph, k)
    }


def test_merge_draws_with_the_papers_odds():
    """On a path of four, a random unit and then a random neighbour are the middle pair 1 in 4."""
    values = np.arange(4)[:, None]
    sizes = Counter(
        tuple(
            regionalize(
                values, 3, weights=nx.path_graph(4), init="random", effort="none", seed=seed
            ).labels
            == 0
        )
        for seed in range(400)
    )
    assert sizes[False, True, True, False] / 400 == pytest.approx(1 / 4, abs=0.06)


@pytest.mark.parametrize("method", ["merge", "seeds"])
def test_a_negative_power_evens_out_sizes(georgia, method):
    graph = contigua.contiguity(georgia)

    def largest(power):
        start = RandomStart(method, "size", power)
        runs = (
            regionalize(
                georgia, 6, columns=GEORGIA, weights=graph, init=start, effort="none", seed=s
            )
            for s in range(10)
        )
        return np.mean([run.summary()["size"].max() for run in runs])

    assert largest(-2) < largest(2)


def test_a_start_from_labels_is_matched_by_index():
    layer = grid()
    start = pd.Series(np.where(np.arange(20) < 10, "south", "north")).iloc[::-1]
    result = regionalize(layer, 2, init=start, effort="none")
    assert groups(result.labels) == groups(start) == groups(result.initial_labels)


@pytest.mark.parametrize(
    ("start", "message"),
    [
        (np.repeat(["outer", "inner", "inner", "outer"], 5), "not connected: outer\\."),
        (np.repeat([0, 1, 2, 2], 5), "3 regions, but k is 2"),
        ([0, 1], "one value for each of the 20 rows"),
        ([None] + [0] * 9 + [1] * 10, "no label for rows Cell 0"),
        (pd.Series(np.arange(20) // 10, range(1, 21)), "index of init differs"),
        ("trees", "Did you mean 'tree'"),
    ],
)
def test_bad_starts(start, message):
    with pytest.raises(InputError, match=message):
        regionalize(grid(), 2, init=start)


@pytest.mark.parametrize(
    "linkage",
    [
        "single",
        "complete",
        "average",
        "weighted",
        "centroid",
        "median",
        "ward_beta",
        "ward_gamma",
        contigua.Flexible(),
        contigua.BetweenWithin(),
        contigua.LanceWilliams(0.5, 0.5),
    ],
    ids=str,
)
def test_any_linkage_starts_the_search(georgia, linkage):
    result = regionalize(georgia, 5, columns=GEORGIA, linkage=linkage, effort="cludia")
    assert result.initial_labels.equals(
        contigua.agglomerate(georgia, columns=GEORGIA, linkage=linkage).cut(5)
    )
    assert result.objective <= result.initial_objective


@pytest.mark.parametrize("weights", ["rook", None])
def test_a_tie_that_steps_over_k_is_finished_pair_by_pair(weights):
    layer = grid(6, 8).assign(a=np.arange(48) % 8 + 100 * (np.arange(48) % 8 > 3))
    result = regionalize(layer, 5, columns="a", weights=weights, effort="none")
    assert 5 not in result.tree.counts
    assert result.labels.nunique() == 5
    assert any("pair by pair" in notice for notice in result.notices)
    assert all(
        any(part <= whole for whole in groups(result.tree.cut(2))) for part in groups(result.labels)
    )
    assert all(
        any(part <= whole for whole in groups(result.labels)) for part in groups(result.tree.cut(8))
    )


@pytest.mark.parametrize("k", [1, 7, 20])
def test_a_constant_map(k):
    with pytest.warns(contigua.DataWarning, match="Every column is constant"):
        result = regionalize(grid().assign(a=3.3), k, columns="a")
    assert (result.labels.nunique(), result.objective, result.r2) == (k, 0, 0)


def test_compactness_buys_shorter_borders_on_any_scale(short_searches, georgia):
    loose, tight = (regionalize(georgia, 6, columns=GEORGIA, compactness=c) for c in (0, 0.8))
    assert tight.measures().cut_links < 0.8 * loose.measures().cut_links
    assert tight.objective == pytest.approx(tight.measures().within_ss)
    assert tight.r2 < loose.r2
    options = {"columns": GEORGIA, "scale": None, "compactness": 0.5, "effort": "cludia"}
    scaled = georgia.assign(**{name: georgia[name] * 1024 for name in GEORGIA})
    assert regionalize(scaled, 6, **options).labels.equals(
        regionalize(georgia, 6, **options).labels
    )


@pytest.mark.parametrize(
    "options", [{}, {"size": (8, 13)}, {"criterion": "diameter", "init": "random"}], ids=str
)
def test_one_answer_for_any_row_order_and_n_jobs(short_searches, options):
    layer = grid(9, 9).assign(a=lambda frame: frame.a.round(), b=lambda frame: frame.b.round(-4))
    shuffled = layer.sample(frac=1, random_state=1).reset_index(drop=True)
    first = regionalize(layer, 8, columns=["a", "b"], seed=3, **options)
    second = regionalize(shuffled, 8, columns=["a", "b"], seed=3, n_jobs=2, **options)
    assert first.labels.set_axis(layer.key).equals(
        second.labels.set_axis(shuffled.key).sort_index()
    )


def test_thorough_beats_normal_where_many_regions_leave_much_to_find(monkeypatch):
    monkeypatch.setattr(tuning, "SMALL_MAP_STEPS", 1e6)
    layer = grid(30, 30)
    normal, thorough = (
        regionalize(layer, 90, columns=["a", "b"], effort=effort)
        for effort in ("normal", "thorough")
    )
    assert thorough.objective < 0.99 * normal.objective


def test_bounds_hold_on_a_map_that_is_solved_on_blocks(short_searches):
    side, rng = 120, np.random.default_rng(1)
    frame = pd.DataFrame({"v": np.arange(side**2) % side / 30 + rng.normal(size=side**2)})
    frame["pop"] = rng.integers(1, 100, side**2)
    path = sparse.diags_array([np.ones(side - 1)] * 2, offsets=[-1, 1])
    links, mean = sparse.kronsum(path, path), frame["pop"].sum() / 12
    options = {"columns": "v", "weights": links, "bounds": {"pop": (0.98 * mean, 1.02 * mean)}}
    descent, strong = (regionalize(frame, 12, effort=e, **options) for e in ("cludia", "normal"))
    assert frame["pop"].groupby(strong.labels).sum().between(0.98 * mean, 1.02 * mean).all()
    assert all_connected(nx.from_scipy_sparse_array(links), strong.labels)
    assert strong.objective < 0.97 * descent.objective


@pytest.mark.parametrize("start", [[0, 0, 0, 0], [0, 0, 1, 2], [0, 1, 0, 1], [-1, 0, 0, 1], [0, 1]])
def test_no_kernel_sees_a_bad_start(start, monkeypatch):
    monkeypatch.setattr(posed, "of_blocks", lambda *_: np.array(start))
    with pytest.raises(RuntimeError, match="The start is not 2 connected regions"):
        regionalize(np.arange(4)[:, None], 2, weights=nx.path_graph(4))


def test_the_final_check_stops_a_broken_result(monkeypatch):
    def broken(task, start, *_):
        return task.solution(np.arange(task.units, dtype=np.int32) % 2)

    monkeypatch.setattr(posed, "search", broken)
    with pytest.raises(RuntimeError, match="2 connected regions"):
        regionalize(np.arange(6)[:, None], 2, weights=nx.path_graph(6))


@pytest.mark.parametrize("options", [{"size": (2, None)}, {"fixed": "depot"}])
def test_the_final_check_stops_a_broken_bound_or_rule(monkeypatch, options):
    def claiming_success(task, *_):
        return Solution(Score(0.0, (), 1.0, 1.0), np.array([0, 1, 1, 1, 1, 1], np.int32))

    monkeypatch.setattr(posed, "search", claiming_success)
    frame = pd.DataFrame({"v": range(6), "depot": [None] * 4 + ["A", "B"]})
    with pytest.raises(RuntimeError, match="break a bound or a rule"):
        regionalize(frame, 2, weights=nx.path_graph(6), **options)


@pytest.mark.parametrize("rule", ["together", "fixed"])
@pytest.mark.parametrize("weights", ["queen", None])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"linkage": "complete", "metric": "manhattan"},
        {"linkage": contigua.Flexible()},
        {"init": RandomStart("seeds", "size")},
    ],
    ids=str,
)
def test_a_rule_that_binds_nothing_leaves_the_start_as_it_is(rule, weights, options):
    layer = grid(7, 7).assign(mark=["x", *[None] * 48])
    options |= {"columns": ["a", "b"], "weights": weights, "effort": "none"}
    ruled = regionalize(layer, 6, **{rule: "mark"}, **options)
    assert ruled.labels.equals(regionalize(layer, 6, **options).labels)


def test_a_search_that_needs_a_matrix_is_refused_above_its_limit():
    with pytest.raises(InputError, match="20,000 units.*euclidean"):
        regionalize(
            np.arange(20_001)[:, None], 2, weights=nx.path_graph(20_001), criterion="diameter"
        )


@pytest.mark.parametrize("outlier", [-3.4e38, -1e9, 1e9])
def test_an_extreme_value_costs_the_other_units_no_precision(outlier):
    def run(value):
        layer = grid(10, 10)
        layer.loc[0, "a"] = value
        return regionalize(layer, 6, columns=["a", "b"], scale="robust", effort="cludia")

    extreme, mild = run(outlier), run(np.sign(outlier) * 1e3)
    assert extreme.objective == pytest.approx(mild.objective) == extreme.measures().within_ss
    assert extreme.objective < extreme.initial_objective
