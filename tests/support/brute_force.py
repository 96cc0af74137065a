"""The best plan of a tiny map under any options, from their definitions in the manual."""

from functools import cache
from itertools import permutations

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import shapely
from scipy.spatial.distance import pdist, squareform

from support import naive

UNITS = 8


def tiny_map(seed):
    """Voronoi cells with a column for every option; three sites; and costs with a few gaps."""
    rng = np.random.default_rng(seed)
    points = shapely.points(np.mgrid[:4, :2].reshape(2, -1).T + rng.uniform(0.1, 0.9, (UNITS, 2)))
    cells = shapely.voronoi_polygons(shapely.multipoints(points), ordered=True)
    shapes = shapely.clip_by_rect(shapely.get_parts(cells), 0, 0, 4, 2)
    layer = gpd.GeoDataFrame(
        {
            "a": rng.normal(size=UNITS),
            "b": rng.normal(size=UNITS),
            "pop": rng.integers(5, 15, UNITS),
            "county": [*"ppqqqrr", None],
            "ward": [*rng.permutation(list("AABBBCC")), None],
            "side": list("wwwweeee"),
            "town": [None, "t", None, None, None, "t", None, None],
            "depot": [None, None, "x", None, None, None, None, "y"],
        },
        geometry=shapes,
    )
    held = [0, 3, 6]
    room = np.array([0.3, 0.6, 0.45]) * layer["pop"].sum()
    sites = gpd.GeoDataFrame({"name": list("ABC"), "room": room}, geometry=points[held])
    costs = pd.DataFrame(rng.uniform(1, 9, (UNITS, 3)), columns=list("ABC"))
    costs.iloc[1, 1] = costs.iloc[5, 2] = np.nan
    return layer, sites, costs


class Judge:
    def __init__(self, layer, options):
        self.layer, self.options, shapes = layer, options, layer.geometry.to_numpy()
        self.shared = shapely.length(shapely.intersection(shapes[:, None], shapes))
        self.graph = nx.from_numpy_array((self.shared > 1e-9) & ~np.eye(UNITS, dtype=bool))
        self.weights = layer[options["sample_weight"]] if "sample_weight" in options else 1
        self.weights = np.ones(UNITS) * np.asarray(self.weights)
        self.places = shapely.get_coordinates(shapely.centroid(shapes))
        self.listed = "sites" in options or "seats" in options

    def best(self, k):
        """The splits, the most that may move, and the least energy; None if nothing is allowed."""
        options = self.options
        free = options.get("weights", "") is None
        edges = tuple((nx.complete_graph(UNITS) if free else self.graph).edges)
        orders = list(permutations(range(k))) if self.listed else [range(k)]
        plans = [np.array(order)[one] for one in _partitions(edges, k) for order in orders]
        plans = [one for one in plans if self.allows(one)]
        plans = [one for one in plans if self.splits(one) <= options.get("max_splits", 99)]
        plans = [one for one in plans if self.moved(one) <= options.get("max_moved", 1) + 1e-9]
        if not plans:
            return None
        splits = options.get("max_splits", min(map(self.splits, plans)))
        plans = [one for one in plans if self.splits(one) <= splits]
        moved = options.get("max_moved", 1.1 * min(map(self.moved, plans))) + 1e-9
        return splits, moved, min(self.energy(one) for one in plans if self.moved(one) <= moved)

    def allows(self, labels):
        options, layer, k = self.options, self.layer, labels.max() + 1
        totals, sizes, holds = np.bincount(labels, layer["pop"]), np.bincount(labels), []
        if "balance" in options:
            seats = np.array(options.get("seats", [1] * k))
            shares = totals / (totals.sum() * seats / seats.sum())
            holds.append(np.abs(shares - 1) <= options["balance"]["pop"] + 1e-12)
        for sums, ends in (
            (totals, options.get("bounds", {}).get("pop")),
            (sizes, options.get("size")),
        ):
            low, high = ends or (None, None)
            high = options["sites"][high] if isinstance(high, str) else high
            holds += [sums >= (low or 0), sums <= (np.inf if high is None else high)]
        if "within" in options:
            holds.append(layer.groupby(labels)[options["within"]].nunique() == 1)
        for rule in {"together", "fixed"} & set(options):
            regions = pd.Series(labels).groupby(layer[options[rule]])
            holds += [regions.nunique() == 1, rule == "together" or regions.first().is_unique]
        if "sites" in options:
            held = layer.sindex.query(options["sites"].geometry, predicate="within")[1]
            holds += [labels[held] == np.arange(k), ~np.isnan(self.trips(labels))]
        return all(np.all(one) for one in holds)

    def splits(self, labels):
        if "keep_whole" not in self.options:
            return 0
        return (pd.Series(labels).groupby(self.layer["county"]).nunique() - 1).sum()

    def moved(self, labels):
        if "previous" not in self.options:
            return 0.0
        old, k = self.layer["ward"].fillna("").to_numpy(str), int(labels.max()) + 1
        by_people = {"sample_weight", "balance", "bounds"} & set(self.options)
        weights = self.layer["pop"].to_numpy() if by_people else np.ones(UNITS)
        namings = ["ABC"] if self.listed else permutations("ABCDEFG"[: max(k, 3)], k)
        moves = ((np.array(list(names))[labels] != old) & (old != "") for names in namings)
        return min(weights[one].sum() for one in moves) / weights.sum()

    def trips(self, labels):
        if "travel" in self.options:
            return self.options["travel"].to_numpy()[np.arange(UNITS), labels]
        sites = shapely.get_coordinates(self.options["sites"].geometry)
        return np.linalg.norm(self.places - sites[labels], axis=1)

    def cut_links(self, labels):
        return sum(labels[a] != labels[b] for a, b in self.graph.edges)

    def value(self, labels, name=None):
        name, k = name or self.options.get("criterion", "ssq"), labels.max() + 1
        if name == "border":
            return self.cut_links(labels)
        if name == "travel":
            return self.weights @ self.trips(labels)
        if name == "polsby_popper":
            regions = [shapely.union_all(self.layer.geometry[labels == one]) for one in range(k)]
            return np.mean(shapely.length(regions) ** 2 / (4 * np.pi * shapely.area(regions)))
        metric = "cityblock" if self.options.get("metric") and name != "distance" else "euclidean"
        points = self.places if name == "distance" else self.layer[["a", "b"]].to_numpy()
        repeated = np.repeat(np.arange(UNITS), self.weights.astype(int))
        matrix = squareform(pdist(points[repeated], metric))
        return naive.criterion(matrix ** (1 if name == "diameter" else 2), labels[repeated], name)

    def energy(self, labels):
        energy, share, whole = self.value(labels), self.options.get("nearness", 0), 0 * labels
        if share:
            spread = self.value(labels, "distance") / self.value(whole, "distance")
            energy = (1 - share) * energy + share * self.value(whole) * spread
        if price := self.options.get("compactness"):
            sited = self.options.get("criterion") == "travel"
            undivided = min(self.value(whole + site) for site in range(3 if sited else 1))
            energy += price * undivided * self.cut_links(labels) / len(self.graph.edges)
        return energy


@cache
def _partitions(edges, k):
    return list(naive.connected_partitions(nx.Graph(edges), k))
