"""Solid regions, and the price of borders that is taken from the data."""

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform
from support import naive
from support.command import cli, facts
from support.maps import GEORGIA, all_connected, grid, links

import contigua
from contigua import InputError, regionalize


def settings(data, k=6, **options):
    return regionalize(data, k, **{"solid": True, "effort": "none"} | options).to_dict()["settings"]


def test_the_price_is_that_of_the_noise_within_the_descents_regions(georgia):
    labels = regionalize(georgia, 6, columns=GEORGIA, weights="rook", effort="cludia").labels
    scores = (georgia[GEORGIA] - georgia[GEORGIA].mean()) / georgia[GEORGIA].std(ddof=0)
    within = np.cov((scores - scores.groupby(labels).transform("mean")).T, ddof=0)
    price = np.trace(within @ within) / np.trace(within)
    assert settings(georgia, columns=GEORGIA)["border_price"] == pytest.approx(price, rel=0.005)
    from_distances = settings(
        squareform(pdist(scores)),
        metric="precomputed",
        weights=contigua.contiguity(georgia, "rook"),
    )
    assert from_distances["border_price"] == pytest.approx(price, rel=0.005)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"metric": "manhattan"},
        {"criterion": "diameter"},
        {"solid": False, "compactness": "auto"},
    ],
)
def test_the_price_ignores_units_repeated_columns_and_row_order(georgia, options):
    data = georgia[[*GEORGIA, "geometry"]]
    variants = [
        data,
        data.assign(**{name: data[name] * 1e6 + 5 for name in GEORGIA}),
        data.assign(**{f"{name}2": data[name] for name in GEORGIA}),
        data.sample(frac=1, random_state=0),
    ]
    (compactness,) = {settings(one, scale=None, **options)["compactness"] for one in variants}
    assert 0.05 < compactness < 1


def test_corners_share_the_price_of_the_borders():
    """The grid has 112 borders. With its corners it has more than three links for each unit."""
    layer, options = grid(8, 8), {"columns": "a", "solid": False, "compactness": "auto"}
    by_rule = settings(layer, **options)
    as_given = settings(layer, weights=contigua.contiguity(layer), **options)
    assert by_rule["compactness"] == pytest.approx(as_given["compactness"] * 112 / 192, rel=0.01)


@pytest.mark.parametrize("metric", ["euclidean", "precomputed"])
def test_the_noise_is_that_of_the_weighted_rows(metric):
    rng, graph = np.random.default_rng(0), nx.path_graph(40)
    weights = np.tile([9.0, 1, 1, 0], 10)
    values = (np.arange(40) // 20 * 30 + rng.normal(size=40) * np.tile([1, 3, 3, 1], 10))[:, None]
    data = squareform(pdist(values)) if metric == "precomputed" else values
    options = {"weights": graph, "metric": metric, "scale": None, "sample_weight": weights}
    halves = zip(np.split(values[:, 0], 2), np.split(weights, 2), strict=True)
    within = sum(mass @ (half - np.average(half, weights=mass)) ** 2 for half, mass in halves)
    assert settings(data, 2, **options)["border_price"] == pytest.approx(within / 40, rel=0.005)


def test_a_start_that_needs_corners_is_refused_for_them():
    with pytest.raises(InputError, match="hang together only by corners"):
        regionalize(crossed(), 2, columns="a", solid=True, init=[0, 1, 1, 0])


def test_the_recorded_compactness_repeats_the_run(georgia):
    result = regionalize(georgia, 5, columns=GEORGIA, solid=True, effort="cludia")
    used = result.to_dict()["settings"]["compactness"]
    again = regionalize(
        georgia, 5, columns=GEORGIA, weights="rook", compactness=used, effort="cludia"
    )
    assert again.labels.equals(result.labels)
    assert settings(georgia, columns=GEORGIA, compactness=0.9)["compactness"] == 0.9


@pytest.mark.parametrize("seed", range(4))
def test_solid_regions_are_the_best_by_brute_force(seed):
    layer = grid(3, 3, seed=seed)
    result = regionalize(layer, 3, columns="a", scale=None, solid=True, size=(2, None))
    rook, price = nx.grid_2d_graph(3, 3), result.to_dict()["settings"]["border_price"]
    rook, squares = nx.convert_node_labels_to_integers(rook), squareform(pdist(layer[["a"]])) ** 2

    def energy(labels):
        cut = sum(labels[a] != labels[b] for a, b in rook.edges)
        return naive.criterion(squares, labels, "ssq") + price * cut

    allowed = [one for one in naive.connected_partitions(rook, 3) if np.bincount(one).min() >= 2]
    assert energy(result.labels.to_numpy()) == pytest.approx(min(map(energy, allowed)))


def crossed():
    """Two diagonals of alike squares, which cross at a corner."""
    return grid(2, 2).assign(a=[0, 9, 9, 0.1])


@pytest.mark.parametrize("seed", range(3))
def test_the_pieces_of_ragged_regions_are_counted(seed):
    result = regionalize(grid(12, 12, seed=seed), 6, effort="none")
    labels, borders = result.labels.to_numpy().reshape(12, 12), nx.grid_2d_graph(12, 12)
    borders.remove_edges_from([(a, b) for a, b in borders.edges if labels[a] != labels[b]])
    said = f"are {nx.number_connected_components(borders)} pieces"
    assert any(said in notice for notice in result.to_dict()["notices"])


def test_corners_are_counted_and_advised_against_and_the_advice_works():
    crossed().set_crs(3857).to_file("in.gpkg")
    words = ["run", "in.gpkg", "-k", 2, "-c", "a"]
    assert (
        "4 pieces that hang together by corners: for solid ones, add --solid" in cli(*words).stderr
    )
    assert [region["pieces"] for region in facts(*words)["regions"]] == [2, 2]
    solid = facts(*words, "--solid")
    assert [region["pieces"] for region in solid["regions"]] == [1, 1]
    assert not any("--solid" in notice for notice in solid["notices"])
    measured = contigua.evaluate(crossed(), [0, 1, 1, 0], columns="a", weights=None)
    assert measured.by_region["pieces"].tolist() == [2, 2]


def test_long_borders_are_advised_against():
    notices = regionalize(grid(25, 25), 4, columns="a", weights="rook").notices
    assert any("times the borders of the tree's cut" in notice for notice in notices)


def test_a_start_of_ones_own_is_not_called_the_trees_cut(short_searches):
    halves = np.arange(144) // 72
    result = regionalize(grid(12, 12), 2, columns="a", weights="rook", init=halves)
    assert result.measures().cut_links > 2 * 12
    assert not any("tree's cut" in notice for notice in result.notices)


def test_only_the_corners_that_the_map_needs_are_kept():
    """Black squares of a chessboard touch by corners alone, in rings."""
    board = grid(4, 4)
    board = board[(board.index + board.index // 4) % 2 == 0]
    kept = set()
    for seed in range(4):
        result = regionalize(board.sample(frac=1, random_state=seed), 8, solid=True)
        assert result.measures().cut_links == 7 < len(links(contigua.contiguity(board)))
        kept.add(
            tuple(
                regionalize(
                    board.sample(frac=1, random_state=seed), 3, solid=True
                ).labels.sort_index()
            )
        )
    assert len(kept) == 1


def test_added_links_stay_and_own_weights_get_the_price_alone():
    by_ferry = regionalize(crossed(), 2, columns="a", solid=True, add_links=[(0, 3), (1, 2)])
    own = regionalize(crossed(), 2, columns="a", solid=True, weights=contigua.contiguity(crossed()))
    assert by_ferry.labels.tolist() == own.labels.tolist() == [0, 1, 1, 0]


def test_every_door_leads_to_the_same_regions(georgia):
    rook = contigua.contiguity(georgia, "rook")
    result = georgia.contigua.regionalize(4, columns=GEORGIA, solid=True, effort="cludia")
    model = contigua.RegionClustering(
        4, connectivity=rook, scale="zscore", solid=True, effort="cludia"
    )
    assert model.fit(georgia[GEORGIA]).labels_.tolist() == result.labels.tolist()
    assert contigua.scan(georgia, [4], columns=GEORGIA, solid=True).table.r2[4] == result.r2
    assert all_connected(rook.to_networkx(), result.labels)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"solid": True, "weights": None}, "solid counts the links"),
        ({"solid": "yes"}, "True or False"),
        ({"compactness": "high"}, "or 'auto'"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        regionalize(grid(), 2, **options)
