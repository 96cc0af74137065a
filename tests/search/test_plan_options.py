"""Wholes, old plans, seats and sites on maps too large for brute force."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from scipy import sparse
from scipy.optimize import linprog
from support.maps import grid, outside

from contigua import DataWarning, InfeasibleError, regionalize, review

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::contigua.DataWarning")]
DISTRICTS = {"criterion": "border", "weights": "rook", "balance": {"pop": 0.05}}


@pytest.fixture
def town():
    layer = grid(12, 12)
    x, y = layer.bounds.minx.astype(int), layer.bounds.miny.astype(int)
    people = np.random.default_rng(0).integers(50, 150, len(layer))
    return layer.assign(pop=people, county=x // 3 * 4 + y // 3, ward=np.digitize(x, [2, 6, 9]))


@pytest.fixture
def schools(town):
    places = shapely.points([(1.5, 1.5), (3.5, 4.5), (10.5, 2.5), (6.5, 10.5)])
    room = town["pop"].sum() * np.array([0.3, 0.15, 0.3, 0.3])
    return gpd.GeoDataFrame({"name": list("abcd"), "room": room}, geometry=places)


def catchments(schools):
    sites = {"sites": schools, "site_id": "name", "bounds": {"pop": (None, "room")}}
    return {"criterion": "travel", "sample_weight": "pop", **sites}


@pytest.mark.usefixtures("short_searches")
@pytest.mark.parametrize("kind", ["wholes", "old plan", "seats", "sites"])
def test_neither_the_order_of_rows_nor_the_workers_matter(town, schools, kind):
    def names(layer, sites, **more):
        options = {
            "wholes": {"k": 5, "keep_whole": "county", **DISTRICTS},
            "old plan": {"k": 3, "previous": "ward", **DISTRICTS},
            "seats": {"seats": {"x": 3, "y": 1, "z": 2}, **DISTRICTS},
            "sites": catchments(sites),
        }[kind]
        result = regionalize(layer, **options, **more)
        return result.labels.map(result.summary().get("region_name", str)).sort_index()

    shuffled = names(town.sample(frac=1, random_state=0), schools[::-1], n_jobs=2)
    assert names(town, schools).equals(shuffled)


@pytest.mark.usefixtures("short_searches")
def test_the_bound_is_the_optimum_of_the_transportation_problem(town, schools):
    result, n = regionalize(town, **catchments(schools)), len(town)
    costs = np.array([town.centroid.distance(site) * town["pop"] for site in schools.geometry])
    own = np.zeros(costs.shape)
    own[np.arange(4), town.sindex.query(schools.geometry, "within")[1]] = 1
    loads = sparse.kron(sparse.eye(4), town["pop"].to_numpy()[None])
    once, ends = sparse.hstack([sparse.eye(n)] * 4), [(low, 1) for low in own.ravel()]
    least = linprog(costs.ravel(), loads, schools.room, once, np.ones(n), ends).fun
    assert costs.min(axis=0).sum() < 0.99 * least
    assert result.lower_bound == pytest.approx(least)
    assert least < result.objective < 1.02 * least


def test_a_descent_finds_the_one_way_for_every_unit_to_reach_a_site():
    row = grid(1, 6)
    sites = gpd.GeoSeries(shapely.points([(0.5, 0.5), (5.5, 0.5)]), ["west", "east"])
    costs = pd.DataFrame({"west": 10.0 * np.arange(6), "east": [5, 4, 3, np.nan, 1, 0]}, row.index)
    result = regionalize(row, criterion="travel", sites=sites, travel=costs, effort="cludia")
    assert result.labels.tolist() == [0, 0, 0, 0, 1, 1]


@pytest.mark.usefixtures("short_searches")
@pytest.mark.parametrize(
    ("options", "figure"),
    [
        ({"k": 3, "keep_whole": "ward", "max_splits": 0}, "splits"),
        ({"previous": "ward", "max_moved": 0.01}, "moved"),
    ],
)
def test_a_cap_that_is_not_met_gives_the_least_found(town, options, figure):
    with pytest.raises(InfeasibleError, match="The least found is") as refusal:
        regionalize(town, **options, **DISTRICTS)
    least = float(str(refusal.value).partition(f"max_{figure}=")[2].partition(",")[0])
    cap = {f"max_{figure}": int(least) if figure == "splits" else least}
    assert getattr(regionalize(town, **options | cap, **DISTRICTS), figure) <= least


@pytest.mark.usefixtures("short_searches")
def test_the_most_zones_stay_inside_their_county_wherever_the_floor_allows(town):
    town = town.assign(pop=np.where(town.county == 0, 1, 10))
    options = {"columns": ["a"], "bounds": {"pop": (40, None)}, "weights": "rook"}
    zones = regionalize(town, "max", keep_whole="county", **options).labels
    crossing = town.county.groupby(zones).nunique() > 1
    assert zones.nunique() == 30
    assert set(crossing.index[crossing]) == set(zones[town.county == 0])
    capped = regionalize(town, "max", keep_whole="county", max_splits=6, **options)
    assert (capped.k, capped.splits) == (21, 6)


def test_a_proof_needs_every_way_to_close_regions():
    options = {"previous": "ward", "columns": ["a"], "effort": "exact"}
    assert regionalize(grid(1, 8).assign(ward=np.arange(8) // 2), 3, **options).proven
    assert not regionalize(grid(1, 8).assign(ward=np.arange(8)), 4, **options).proven


def test_tennessee_gets_its_proven_fewest_splits_and_little_change():
    units, links, plan = (
        pd.read_csv(outside(f"suite/TN{end}.csv")) for end in ("", "_links", "_plan")
    )
    links = sparse.coo_array((np.ones(len(links)), tuple(links.T.to_numpy())), (len(units),) * 2)
    options = {"criterion": "border", "weights": (links + links.T).tocsr()}
    labels = regionalize(units, 9, balance={"pop": 0.005}, keep_whole="county", **options).labels
    assert (labels.groupby(units.county).nunique() - 1).sum() == 2
    labels = regionalize(units, balance={"adults": 0.005}, previous=plan.district, **options).labels
    assert units.adults[labels + 1 != plan.district].sum() < 1.3 * 0.0178 * units.adults.sum()


def row(**columns):
    return grid(1, len(next(iter(columns.values())))).assign(**columns)


def sites_in(layer, units, **columns):
    return gpd.GeoDataFrame(columns, geometry=layer.centroid.iloc[units].to_numpy())


@pytest.mark.usefixtures("short_searches")
@pytest.mark.parametrize(
    ("wanted", "options", "count"),
    [
        ("max", {"size": (2, None), "previous": "old", "max_moved": 0}, 2),
        ("max", {"size": (2, None), "previous": "old", "max_moved": 0.25}, 3),
        ("min", {"size": (None, 4), "keep_whole": "county", "max_splits": 0}, 3),
        ("max", {"size": (2, None), "keep_whole": "county", "max_splits": 0}, 3),
    ],
)
def test_a_sought_count_gives_way_to_a_cap(wanted, options, count):
    layer = row(old=list("aaaabbbb"), county=list("xxxyyzzz"))
    result = regionalize(layer, wanted, criterion="border", effort="exact", **options)
    assert (result.k, result.proven) == (count, False)


@pytest.mark.usefixtures("short_searches")
def test_units_with_no_people_go_to_their_nearest_site():
    layer = row(people=[5] + [0] * 8 + [5])
    result = regionalize(
        layer, sites=sites_in(layer, [0, 9]), criterion="travel", sample_weight="people"
    )
    assert result.labels.tolist() == [0] * 5 + [1] * 5
    assert result.objective == result.lower_bound == 0


@pytest.mark.usefixtures("short_searches")
@pytest.mark.parametrize(
    ("old", "held", "room", "moved"),
    [("aabbcc", [0, 2, 4], [2, 2, 2], 0), ("wwwwwwxx", [0, 5], [1, 7], 3 / 8)],
)
def test_sites_continue_the_old_regions_that_they_overlap(old, held, room, moved):
    layer = row(old=list(old), people=1)
    sites = sites_in(layer, held, name=["a", "B2", "C2"][: len(held)], room=room)
    options = {"sites": sites, "site_id": "name", "previous": "old", "criterion": "travel"}
    result = regionalize(layer, bounds={"people": (None, "room")}, **options)
    named = result.labels.map(result.summary().region_name)
    assert result.moved == review(layer, named, **options).moved == moved


def test_a_descent_moves_whole_counties():
    layer = grid(6, 4).assign(county=np.repeat(list("abcdef"), 4))
    for seed in range(4):
        options = {"criterion": "distance", "keep_whole": "county", "effort": "cludia"}
        assert regionalize(layer, 2, seed=seed, **options).summary()["size"].tolist() == [12, 12]


@pytest.mark.parametrize("option", [{"init": "random"}, {"fixed": "depot"}])
def test_what_an_old_plan_overrides_is_named(option):
    layer = row(old=list("aabb"), depot=["b", None, None, "a"])
    with pytest.warns(DataWarning, match="Ignored.*previous"):
        regionalize(layer, previous="old", criterion="border", effort="none", **option)


def test_a_site_continues_its_namesake_however_the_number_is_written():
    layer = row(old=[1, 1, 1, 2, 2, 2])
    sites = sites_in(layer, [0, 5], name=["02", "01"])
    options = {"sites": sites, "site_id": "name", "previous": "old", "criterion": "travel"}
    result = regionalize(layer, effort="none", **options)
    named = result.labels.map(result.summary().region_name)
    assert result.moved == review(layer, named, **options).moved > 0
