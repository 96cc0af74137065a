"""Areas to keep whole, old regions and seats, as they are read."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from support.command import facts, refusal
from support.maps import grid
from support.problems import feasibility_of, problem_of

import contigua
from contigua._cli.library_flags import RunFlags, options_from
from contigua._driver.misses import cap_error, miss_error
from contigua._options import resolving
from contigua._search.criteria import criterion_named


@pytest.fixture
def layer():
    at = np.arange(20)
    return grid(crs=3857).assign(
        county=pd.Series(np.repeat(list("ABCD"), 5)).mask(at == 7),
        ward=np.array([10, 2, 2, 1, -1])[at % 5],
        pop=at,
    )


def test_splits_follow_their_definition(layer):
    layer["county"] = layer.county.map(ord, na_action="ignore")
    problem = problem_of(layer, keep_whole="COUNTY", previous="ward")
    assert problem.columns == ["a", "b", "pop"]
    for labels in np.random.default_rng(0).integers(4, size=(5, 20)):
        expected = (pd.Series(labels).groupby(layer.county).nunique() - 1).sum()
        assert problem.splits(labels[problem.order]) == expected
    assert problem_of(layer, columns="a").splits(labels) is None


def test_old_regions_are_in_natural_order_and_new_units_are_free(layer):
    texts = ("Ward " + layer.ward.astype(str)).mask(layer.ward < 0, " ")
    layer[["key", "ward"]].to_csv("old.csv", index=False)
    plans = ("ward", ""), ("old.csv", "")
    for given, prefix in (*plans, (layer.ward.tolist(), ""), (texts[::-1], "Ward ")):
        problem = problem_of(layer, previous=given)
        assert problem.previous.names == [f"{prefix}{name}" for name in (1, 2, 10)]
        assert problem.by_row(problem.previous.codes, 9)[:5].tolist() == [2, 1, 1, 0, -1]
        assert problem.default_count == 3


@pytest.mark.parametrize(
    ("options", "column"),
    [
        ({}, None),
        ({"size": (1, None), "bounds": {"b": (1, None)}}, "b"),
        ({"bounds": {"b": (1, None)}, "balance": {"POP": 0.5}}, "pop"),
        ({"balance": {"pop": 0.5}, "sample_weight": "b", "criterion": "border"}, "b"),
    ],
)
@pytest.mark.filterwarnings("error::contigua.DataWarning")
def test_the_least_that_moves_equals_brute_force(layer, options, column):
    problem = problem_of(layer, previous="ward", **options)
    previous, weights = problem.previous, layer[column] if column else np.ones(20)
    assert previous.weighed_by == column
    for k in (2, 3, 4):
        labels = np.random.default_rng(k).permutation(20) % k
        least = min(
            weights[(layer.ward > 0) & (layer.ward != np.array(names)[labels])].sum()
            for names in permutations([1, 2, 10, 0], k)
        )
        labels = labels[problem.order]
        moved = previous.moved(labels, previous.continued_by(labels))
        assert moved == pytest.approx(least / weights.sum())


def test_the_codings_take_part_in_the_canonical_order(layer):
    table = pd.DataFrame(layer[["county", "ward"]]).assign(v=np.arange(20) % 2)
    options = {"keep_whole": "county", "previous": "ward", "weights": None}
    one, other = (
        problem_of(rows.reset_index(drop=True), **options) for rows in (table, table[::-1])
    )
    assert one.previous.codes.tolist() == other.previous.codes.tolist()
    assert one.keep_whole.codes.tolist() == other.keep_whole.codes.tolist()


def test_shares_follow_seats(layer):
    found = feasibility_of(layer, seats=[3, 1, 1], balance={"pop": 0.1}, size=(2, None))
    limits = found.limits_by_region
    assert limits.low == pytest.approx(np.array([[102.6, 2], [34.2, 2], [34.2, 2]]))
    assert limits.high[:, 0] == pytest.approx([125.4, 41.8, 41.8])
    assert (found.limits.low[0], found.limits.high[0]) == pytest.approx((34.2, 125.4))
    assert feasibility_of(layer, seats=[2, 2], balance={"pop": 0.1}).limits_by_region is None

    labels = np.repeat([1, 2, 0], [9, 4, 7])[found.problem.order]
    error = miss_error(found, labels, resolving.DEFAULTS, False)
    assert "has 'pop' of 42 in region 2 (allowed: at most 41.8). Widen" in str(error)
    assert error.nearest[0] == 1


def test_seats_by_name(layer):
    options = {"balance": {"pop": 0.5}, "seats": {"02": 2, "East": 1}}
    assert problem_of(layer, previous="ward", **options).roster.names == ["2", "East"]
    problem = problem_of(layer.assign(depot=pd.Series({4: "East"})), fixed="depot", **options)
    assert problem.roster.units.tolist() == [-1, problem.order.tolist().index(4)]
    with pytest.raises(contigua.InputError, match="no number above 0 for West"):
        problem_of(layer.assign(depot=pd.Series({4: "East", 0: "West"})), fixed="depot", **options)


def test_a_cap_that_is_missed_gives_one_that_is_met(layer):
    problem, labels = problem_of(layer), np.arange(20) % 2
    error = cap_error(problem, "max_moved", 0.123449, labels)
    assert "12.4% moved. Allow that with max_moved=0.124," in str(error)
    assert not error.proven
    assert error.nearest.nunique() == 2
    assert "max_splits=3," in str(cap_error(problem, "max_splits", 3.0, labels))


SEATS = {"seats": [2, 1], "balance": {"pop": 0.1}}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "Give the number of regions"),
        ({"max_splits": 0}, "max_splits= works only together with keep_whole="),
        ({"max_moved": 0}, "max_moved= works only together with previous="),
        ({"max_moved": 5, "previous": "ward"}, "share from 0 to 1"),
        ({"previous": [None] * 20}, "previous is empty"),
        ({"seats": [2, 1]}, "seats= works only together with balance="),
        (SEATS | {"seats": [2, 0]}, "a number above 0"),
        (SEATS | {"seats": "pop"}, "only name a column of sites"),
        (SEATS | {"k": 3}, "seats lists 2 regions"),
        (SEATS | {"k": "max"}, "The seats fix the number"),
        (SEATS | {"bounds": {"pop": (None, 100)}}, "region 0 needs 'pop' of at least 114"),
        ({"site_id": "name"}, "site_id= works only together with sites="),
        ({"travel": "costs.csv"}, "travel= works only together with sites="),
        ({"nearness": 0.1, "criterion": "border"}, "no columns to weigh nearness against"),
    ],
)
def test_refusals(layer, options, words):
    with pytest.raises(contigua.InputError, match=words):
        contigua.regionalize(layer, **options)


def test_what_needs_shapes_or_sites(layer, monkeypatch):
    with pytest.raises(contigua.InputError, match="nearness needs shapes"):
        problem_of(layer[["a"]], nearness=0.1, weights=None)
    with pytest.raises(contigua.InputError, match="geometry is empty"):
        problem_of(layer.set_geometry(layer.geometry.shift()), nearness=0.1, weights=None)
    with pytest.raises(contigua.InputError, match="none to scan for"):
        contigua.scan(layer, **SEATS)

    needs = {"polsby_popper": "polygons", "travel": "sites", "border": "links"}
    records = {name: replace(criterion_named("border"), needs=needs[name]) for name in needs}
    monkeypatch.setattr("contigua._search.criteria.criterion_named", records.get)
    points = layer.set_geometry(layer.centroid)
    with pytest.raises(contigua.InputError, match="measures polygons.*criterion='border'"):
        problem_of(points, criterion="polsby_popper")
    assert problem_of(points, criterion="border").units == 20
    with pytest.raises(contigua.InputError, match="'travel' works only together with sites="):
        problem_of(layer, criterion="travel")


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ({"seats": "3, 2,2"}, {"seats": [3, 2, 2]}),
        ({"seats": "North=3,South=1.5"}, {"seats": {"North": 3, "South": 1.5}}),
        ({"seats": "staff"}, {"seats": "staff"}),
        ({"max_moved": "5%", "max_splits": 0}, {"max_moved": 0.05, "max_splits": 0}),
        ({"bound": ["pupils=10:capacity"]}, {"bounds": {"pupils": (10, "capacity")}}),
    ],
)
def test_flags(layer, flags, options):
    assert options_from(RunFlags(**flags), layer) == options


def test_old_regions_come_by_a_join_and_give_the_count(layer):
    layer[["key", "a", "geometry"]].to_parquet("in.parquet")
    pd.DataFrame({"key": layer.key, "old": np.arange(20) // 7})[::-1].to_csv("t.csv", index=False)
    words = ["run", "in.parquet", "--join", "t.csv", "--id", "key", "--effort", "none"]
    words += ["--previous", "old", "--init", "old"]
    found = facts(*words, "--names", "A,B,C")
    assert (found["k"], found["columns"]) == (3, ["a"])
    assert " -k " not in found["command"]
    assert "such as 5%" in refusal(*words, "--max-moved", 5)
    assert "North=3" in refusal(*words, "--seats", "A=1,2")
