"""Maps for tests."""

import geopandas as gpd
import libpysal
import networkx as nx
import numpy as np
import pytest
import shapely

from benchmarks.outside import outside_file

GEORGIA = ["PctRural", "PctBach", "PctEld", "PctFB", "PctPov", "PctBlack"]
COUNTIES = ["HR90", "RD90", "PS90", "UE90", "DV90", "MA90"]
example = libpysal.examples.get_path


def outside(name):
    return outside_file(name) or pytest.skip(f"{name} is not under CONTIGUA_DATA or ../shared")


def grid(rows=4, columns=5, crs=None, seed=0, side=1.0):
    """Squares, row by row, with a key, a name and two random columns."""
    y, x = np.divmod(np.arange(rows * columns), columns)
    rng = np.random.default_rng(seed)
    return gpd.GeoDataFrame(
        {
            "key": [f"{at + 1:03}" for at in range(len(x))],
            "name": [f"Cell {at}" for at in range(len(x))],
            "a": rng.normal(size=len(x)).round(4),
            "b": rng.uniform(1000, 9000, len(x)).round(2),
        },
        geometry=shapely.box(x * side, y * side, (x + 1) * side, (y + 1) * side),
        crs=crs,
    )


def halves(crs=32616):
    """6 x 6 squares of a kilometre, with 110 queen links. Income is low in the west half."""
    layer = grid(6, 6, crs, side=1000.0)[["geometry"]]
    layer.geometry = layer.translate(5e5, 4e6)
    at = np.arange(36)
    return layer.assign(
        GEOID=[f"01001{100 * cell:06}" for cell in at],
        UID=at + 1,
        income=40_000 + 40_000 * (at % 6 > 2) + at * 397 % 3000,
    )


def are_the_halves(labels):
    east = np.arange(36) % 6 > 2
    return len(set(zip(labels, east, strict=True))) == len(set(labels)) == 2


def random_graph(n, rng, extra=None):
    """A random tree on 0..n-1, with more links."""
    graph = nx.empty_graph(n)
    graph.add_edges_from((at, int(rng.integers(at))) for at in range(1, n))
    pairs = rng.integers(n, size=(rng.integers(n + 1) if extra is None else extra, 2)).tolist()
    graph.add_edges_from((a, b) for a, b in pairs if a != b)
    return graph


def links(graph):
    """The links of a libpysal Graph, each as a set of two ids."""
    return {frozenset(pair) for pair, weight in graph.adjacency.items() if weight}


def pairs(*listed):
    return {frozenset(pair) for pair in listed}


def groups(labels):
    """A labelling as a set of sets, so that numbering does not matter."""
    return {frozenset(part.index) for _, part in labels.groupby(labels.to_numpy())}


def all_connected(graph, labels):
    return all(nx.is_connected(graph.subgraph(group)) for group in groups(labels))


def speck_and_plains():
    speck = shapely.box(499, 499, 501, 501)
    shapes = [shapely.box(0, 0, 1000, 1000) - speck, speck, shapely.box(1000, 0, 2000, 1000)]
    return gpd.GeoDataFrame({"a": [0.0, 5.0, 1.0]}, geometry=shapes, crs=32633)
