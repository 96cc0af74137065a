"""Sites, their capacities, and the costs of reaching them, as they are read."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pyproj
import pytest
import shapely
from support.command import facts, refusal
from support.maps import halves
from support.problems import feasibility_of, problem_of

import contigua
from contigua._api.settings import python_call, recorded
from contigua._driver.misses import miss_error
from contigua._driver.verification import require_caps, verify
from contigua._files.tables import costs as cost_files
from contigua._options.resolving import DEFAULTS, resolve_options

pytestmark = pytest.mark.filterwarnings(
    "error::contigua.DataWarning", "ignore:.*pupils:contigua.DataWarning"
)
NAMES = ["West", "East", "North"]
BY_NAME = {"id": "GEOID", "site_id": "name"}


def sites_at(*places, **columns):
    """In kilometres from the south-west corner of the map."""
    points = shapely.points(np.array(places) * 1000 + (5e5, 4e6))
    return gpd.GeoDataFrame({"name": NAMES[: len(places)], **columns}, geometry=points, crs=32616)


@pytest.fixture
def layer():
    return halves().assign(pupils=10)


@pytest.fixture
def sites():
    return sites_at((0.4, 0.6), (5.5, 0.5), (2.2, 5.9), capacity=[100, 200, None], staff=[1, 2, 1])


@pytest.fixture
def costs(layer):
    values = np.random.default_rng(0).uniform(1, 30, (36, 3)).round(2)
    values[8, 0], values[9, 1:], values[0, 0] = 0, np.nan, 0
    return pd.DataFrame(values, layer.GEOID.to_numpy(), NAMES)


def held(problem):
    return dict(zip(problem.sites.names, problem.order[problem.sites.units].tolist(), strict=True))


def test_sites_from_any_source(layer, sites):
    degrees = sites.to_crs(4326)
    degrees.to_file("sites.gpkg")
    table = pd.DataFrame({"name": NAMES, "lon": degrees.geometry.x, "lat": degrees.geometry.y})
    table.to_csv("sites.csv", index=False)
    yards, bare = sites.set_geometry(sites.buffer(50)), sites.set_crs(None, allow_override=True)
    for given in (sites, degrees, "sites.gpkg", Path("sites.csv"), table, yards, bare):
        problem = problem_of(layer, sites=given, site_id="NAME")
        assert held(problem) == {"West": 0, "East": 5, "North": 32}
        assert problem.sites.points.distance(sites.geometry, align=False).max() < 5
    assert problem_of(layer, sites=sites.geometry[1:]).roster.names == ["1", "2"]


@pytest.mark.parametrize("crs", [32616, 4326, 3857])
def test_trips_are_on_the_ground(layer, sites, crs):
    problem, labels = problem_of(layer.to_crs(crs), sites=sites), np.arange(36) % 3
    ends = layer.centroid.to_crs(4326).iloc[problem.order], sites.to_crs(4326).geometry.iloc[labels]
    metres = pyproj.Geod(ellps="WGS84").inv(ends[0].x, ends[0].y, ends[1].x, ends[1].y)[2]
    assert problem.trips(labels) == pytest.approx(metres, abs=4)
    every = np.column_stack([problem.trips(np.full(36, site)) for site in range(3)])
    assert problem.trip_table(9).toarray() == pytest.approx(every)
    every[np.arange(36), every.argmax(axis=1)] = 0
    assert problem.trip_table(2).toarray() == pytest.approx(every)
    assert problem.trip_table(2).has_sorted_indices


def test_the_nearest_point_in_degrees_is_that_on_the_ground():
    points = gpd.GeoDataFrame(
        {"v": [1, 2]}, geometry=shapely.points([[0.2, 70], [0, 70.1]]), crs=4326
    )
    site = gpd.GeoSeries([shapely.Point(0, 70)], crs=4326)
    assert held(problem_of(points, sites=site, weights=None)) == {"0": 0}


def test_a_shared_unit_and_a_border_are_settled_in_any_order(layer):
    sites = sites_at((0.9, 0.5), (0.5, 0.6), (3, 3))
    found = [
        held(problem_of(units.reset_index(drop=True), sites=some, site_id="name"))
        for units, some in ((layer, sites), (layer[::-1], sites[::-1].reset_index(drop=True)))
    ]
    assert (found[0]["West"], found[0]["East"]) == (1, 0)
    assert found[0] == {name: 35 - row for name, row in found[1].items()}


def test_a_far_site_is_named(layer):
    with pytest.warns(contigua.DataWarning, match=r"1 site far outside the map: East \(94 km\)"):
        problem = problem_of(layer, sites=sites_at((-0.2, 0.5), (100, 0.5)), site_id="name")
    assert held(problem) == {"West": 0, "East": 5}


def test_bounds_and_seats_by_site(layer, sites):
    options = {"sites": sites, "site_id": "name"}
    found = feasibility_of(layer, bounds={"pupils": (20, "Capacity")}, **options)
    assert found.limits_by_region.high.tolist() == [[100], [200], [np.inf]]
    assert found.limits_by_region.low.tolist() == [[20]] * 3
    assert (found.limits.high.tolist(), found.bounds[0].high_column) == ([np.inf], "Capacity")
    labels = np.array([0, 0, 0, 1, 1, 1] * 5 + [2] * 6)[found.problem.order]
    error = miss_error(found, labels, DEFAULTS, False)
    assert "'pupils' of 150 in West (allowed: at most 100). Widen" in str(error)
    with pytest.raises(RuntimeError, match="break a bound"):
        verify(found.problem, found.limits_by_region, labels, 3)
    verify(found.problem, found.limits, labels, 3)
    with pytest.raises(RuntimeError, match="not those that were listed"):
        verify(found.problem, found.limits, 2 - labels, 3)
    for seats in ("staff", [1, 2, 1], sites.staff, {"north": 1, "East": 2, "West": 1}):
        found = feasibility_of(layer, seats=seats, balance={"pupils": 0}, **options)
        assert found.bounds[0].ends(3).tolist() == [[90, 180, 90]] * 2


CAPACITY = {"bounds": {"pupils": (None, "room")}}


@pytest.mark.parametrize(
    ("room", "options", "words"),
    [
        ([100, 100, 110], CAPACITY, "of 360, and its 3 regions .* hold 310, a shortfall of 50"),
        ([100, 100, 100], CAPACITY, "a shortfall of 60"),
        ([200, 100, 100], {"bounds": {"pupils": ("room", None)}}, "hold 400, a shortfall of 40"),
        ([900, 150, 900], CAPACITY | {"within": "side"}, r"piece .* \(East\) .* shortfall of 30"),
        ([900, 4, 900], CAPACITY, "East must hold 5, with 'pupils' of 10, which is 6 above"),
        ([900, -1, 900], CAPACITY, "'room' is negative at East"),
        ([900, "x", 900], CAPACITY, "row East holds 'x'"),
        (
            [900, 30, 900],
            {"bounds": {"pupils": (50, "room")}},
            "East needs 'pupils' of at least 50",
        ),
        (1, {"bounds": {"pupils": (None, "rooms")}}, "no column 'rooms' in the sites"),
        (1, {"k": 2}, "locate of spopt"),
        (1, {"k": "min"}, "The sites fix the number"),
        (1, {"together": "row"}, "The sites West, East each need a region"),
        (1, {"within": "row"}, "no site in 4 pieces"),
        (1, {"site_id": "room"}, "a name of its own"),
        (1, {"seats": [1, 2], "balance": {"pupils": 0.1}}, "2 numbers for 3 sites"),
        (1, {"seats": {"West": 1}, "balance": {"pupils": 0.1}}, "above 0 for East, North"),
        (1, {"seats": {"South": 1}, "balance": {"pupils": 0.1}}, "seats names South"),
    ],
)
def test_refusals(layer, sites, room, options, words):
    layer = layer.assign(side=np.arange(36) % 6 // 3, row=np.arange(36) // 6)
    with pytest.raises(contigua.InputError, match=words):
        feasibility_of(layer, **{"sites": sites.assign(room=room), "site_id": "name"} | options)


def long(costs, *names):
    table = costs.melt(ignore_index=False).reset_index()
    return table.set_axis(names or ("unit", "site", "cost"), axis=1).sample(frac=1, random_state=0)


def travel_of(layer, sites, given, **options):
    problem = problem_of(layer, sites=sites, travel=given, **options)
    assert problem.trip_table(1) is problem.travel
    assert problem.travel.has_sorted_indices
    return np.column_stack([problem.by_row(problem.trips(np.full(36, at)), 0) for at in range(3)])


def test_costs_as_routing_tools_write_them(layer, sites, costs, monkeypatch):
    r5py = long(costs, "from_id", "to_id", "travel_time")
    r5py.to_csv("r5py.csv")
    r5py.to_parquet("r5py.parquet")
    qneat = long(costs, "origin_id", "destination_id", "total_cost").assign(network_cost=1.0)
    pyogrio.write_dataframe(qneat, "qneat.gpkg")
    linear = long(costs, "InputID", "TargetID", "Distance").dropna()
    gpd.GeoDataFrame(linear, geometry=[shapely.Point(0, 0)] * 106, crs=4326).to_file("linear.shp")
    standard = costs.reset_index(names="ID")
    standard.to_csv("standard.csv", index=False, sep=";", decimal=",")
    costs.T.to_csv("turned.csv")
    files = "r5py.csv", "r5py.parquet", "qneat.gpkg", "linear.shp", "standard.csv", "turned.csv"
    frames = (
        *(costs, costs.T, standard[::-1], layer[["geometry"]].join(standard), costs.fillna(np.inf)),
        *(long(costs), long(costs, "to_id", "from_id", "minutes"), costs.stack()),
        costs.set_axis("1400000US" + costs.index),
        costs.set_axis(costs.index.astype(int)).rename(columns=str.upper),
    )
    for given in (*files, *frames):
        np.testing.assert_array_equal(travel_of(layer, sites, given, **BY_NAME), costs)
    monkeypatch.setattr(cost_files, "_LARGE_FILE", 0)
    for given in ("r5py.csv", "standard.csv", "turned.csv"):
        np.testing.assert_array_equal(travel_of(layer, sites, given, **BY_NAME), costs)


def test_costs_by_row_numbers(layer, sites, costs):
    numbered = pd.DataFrame(costs.round().to_numpy())
    pairs = long(numbered).reset_index(drop=True)
    for given in (numbered, numbered.T, pairs, pairs.set_axis(range(3), axis=1)):
        np.testing.assert_array_equal(travel_of(layer, sites, given), numbered)


def test_a_site_reaches_its_own_unit_and_strangers_are_named(layer, sites, costs):
    given = costs.drop(index=layer.GEOID[5]).assign(note="text")
    with pytest.warns(contigua.DataWarning, match="No site has 1 key of travel: note"):
        found = travel_of(layer, sites, given, **BY_NAME)
    np.testing.assert_array_equal(found[5], [np.nan, 0, np.nan])


def test_faulty_costs(layer, sites, costs):
    pairs, sides = long(costs).dropna(), layer.assign(side=np.arange(36) % 6 // 3)
    for given, options, words in (
        (costs.replace(0, -1), {}, "a negative cost for 2 pairs"),
        (pd.concat([pairs, pairs[:1]]), {}, "a second cost for 1 pair"),
        (costs.drop(index=layer.GEOID[7]), {}, "from 1 unit: 01001000700"),
        (costs.astype(object).replace(0, "far"), {}, "holds 'far'"),
        (costs.reset_index(), {"id": None}, "units' key with id='GEOID'"),
        (pairs, {"site_id": None}, "sites' key with site_id='name'"),
        (long(costs, "from_id", "to_id", "a").assign(b=1), {}, "not clear which column"),
        (costs, {"within": "side"}, "Rows 01001000900 reach no site whose region"),
    ):
        with pytest.raises(contigua.InputError, match=words):
            feasibility_of(sides, sites=sites, travel=given, **BY_NAME | options)


def test_a_plan_that_strands_a_unit(layer, sites, costs):
    found = feasibility_of(layer, sites=sites, travel=costs, **BY_NAME)
    labels = np.array([0, 0, 0, 1, 1, 1] * 5 + [2] * 6)[found.problem.order]
    with pytest.raises(contigua.InfeasibleError, match="strands 1 unit"):
        require_caps(found.problem, DEFAULTS, labels, None, False)
    assert "strands 1 unit: 01001000900" in str(miss_error(found, labels, DEFAULTS, False))


def test_large_objects_are_recorded_by_name(layer, sites, costs):
    settings = resolve_options(BY_NAME, sites=sites, travel=costs, previous=layer.UID % 3)
    call = python_call(settings, recorded(settings, problem_of(layer, **settings)), "regionalize")
    assert "previous=previous, sites=sites, site_id='name', travel=travel" in call


def test_check_tells_of_sites_and_no_run_overwrites_them(layer):
    layer.to_parquet("in.parquet")
    sites_at((0.5, 0.5), (100, 0.5), room=[100, 200]).to_file("sites.gpkg")
    words = ["in.parquet", "--sites", "sites.gpkg", "--site-id", "name", "--bound", "pupils=:room"]
    found = facts("check", *words)
    assert "a shortfall of 60" in found["refusals"][0]
    assert "far outside" in found["doubts"][0]
    assert "input" in refusal("run", *words, "-o", "sites.gpkg", "--overwrite")
