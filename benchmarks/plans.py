"""Whole counties, little change, Polsby-Popper and sites. Figures come from the labels."""

from collections.abc import Callable, Iterator
from functools import partial

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

import contigua
from benchmarks import peers
from benchmarks.cases import Case, instance, required
from benchmarks.districts import SEEDS, balanced_cut
from benchmarks.measuring import python, table, timed

# With the enacted plan's splits, and the fewest, which Shahmizad and Buchanan proved on blocks.
SPLITS = (
    ("TN", 9, 0.005, 11, 2),
    ("NC", 14, 0.005, 13, 3),
    ("TX", 38, 0.005, 59, 19),
    ("TN", 33, 0.05, 15, 13),
    ("NC", 50, 0.05, 24, 22),
)
FLOWS = {"TN": 0.0178, "NC": 0.015, "TX": 0.0149}  # what must move if units could be divided
SHAPES = {"IA": 2.0570, "KS": 2.3471}  # proven by Belotti, Buchanan and Ezazipour
SITES = {"zy13c": 2822.23, "gy41c": 79761.12, "gy218a": 2377323.84}  # Kong's


def _labels(frame: pd.DataFrame, k: int | None = None, **options: object) -> np.ndarray:
    return contigua.regionalize(frame, k, **options).labels.to_numpy()


def _over_seeds(run: Callable[..., np.ndarray]) -> tuple[list[np.ndarray], float]:
    plans, times = zip(*(timed(partial(run, seed=seed)) for seed in SEEDS), strict=True)
    return list(plans), float(np.median(times))


def _splits_and_cut(case: Case, k: int, band: float, labels: np.ndarray | None) -> np.ndarray:
    if not np.isfinite(cut := balanced_cut(case, k, "pop", band, labels)):
        return np.full(2, np.inf)
    return np.array([(pd.Series(labels).groupby(case.frame.county).nunique() - 1).sum(), cut])


def splits() -> None:
    def rows() -> Iterator[list[object]]:
        for name, k, band, enacted, fewest in SPLITS:
            case = instance(f"suite/{name}")
            options = {"weights": case.links, "criterion": "border", "balance": {"pop": band}}
            plan, judged = (
                partial(_labels, case.frame, k, **options),
                partial(_splits_and_cut, case, k, band),
            )
            plans, seconds = _over_seeds(partial(plan, keep_whole="county"))
            found = np.array([judged(labels) for labels in plans])
            others = (
                peers.gerrychain_bursts(case, k, band, seconds, wholes="county"),
                plan(keep_whole="county", max_splits=k - 1),
                plan(),
            )
            yield [
                f"`{name}`, {k}, {band:.1%}",
                enacted,
                fewest,
                f"{(found[:, 0] == fewest).sum()} of {len(found)}; at worst {found[:, 0].max():g}",
                f"{np.median(found[:, 1]):,.0f}",
                f"{seconds:.0f}",
                *("{:g} ({:,g})".format(*judged(labels)) for labels in others),
            ]

    heading = ["map, k, band", "enacted", "fewest", "seeds that reach it", "cut links", "seconds"]
    table([*heading, "GerryChain", "`max_splits` k − 1", "ignoring counties"], rows())


def change() -> None:
    def rows() -> Iterator[list[object]]:
        for name, flow in FLOWS.items():
            case = instance(f"suite/{name}")
            old = pd.read_csv(required(f"suite/{name}_plan.csv")).district.to_numpy() - 1
            options = {"weights": case.links, "criterion": "border", "balance": {"adults": 0.005}}
            labels, seconds = timed(partial(_labels, case.frame, previous=old, **options))
            k, adults = old.max() + 1, case.frame.adults
            moved = adults[labels != old].sum() / adults.sum()
            cut = balanced_cut(case, k, "adults", 0.005, labels)
            yield [
                f"`{name}`, {k}",
                f"{flow:.2%}",
                f"{moved:.2%}",
                f"{moved / flow:.2f}",
                f"{cut / case.cut_links(old):.2f}",
                f"{seconds:.0f}",
            ]

    table(["map, k", "flow", "moved", "over the flow", "cut links over the old", "seconds"], rows())


def _jaggedness(case: Case, labels: np.ndarray) -> float:
    districts = case.frame[["geometry"]].dissolve(labels)
    valid = np.isfinite(balanced_cut(case, 4, "pop", 0.005, labels))
    return float((districts.length**2 / (4 * np.pi * districts.area)).mean()) if valid else np.inf


def shapes() -> None:
    def rows() -> Iterator[list[object]]:
        for name, best in SHAPES.items():
            layer = gpd.read_parquet(required(f"districts/{name}_county20.parquet"))
            case = Case(layer, [], contigua.contiguity(layer, "rook").sparse)
            options = {"weights": "rook", "criterion": "polsby_popper", "balance": {"pop": 0.005}}
            plans, seconds = _over_seeds(partial(_labels, layer, 4, **options))
            found = np.round([_jaggedness(case, labels) for labels in plans], 4)
            reached = f"{(found <= best).sum()} of {len(found)}"
            yield [f"{name}, 4", f"{best:.4f}", reached, f"{found.max():.4f}", f"{seconds:.0f}"]

    table(["counties, k", "optimum", "seeds that reach it", "worst", "seconds"], rows())


def _travel(case: Case, labels: np.ndarray) -> float:
    units, sites = case.frame, case.frame[case.frame.capacity > 0]
    holds = (labels[sites.index] == np.arange(len(sites))).all() and case.is_whole(
        labels, len(sites)
    )
    if not holds or (np.bincount(labels, units["pop"]) > sites.capacity).any():
        return np.inf
    ways = units[["x", "y"]].to_numpy() - sites[["x", "y"]].to_numpy()[labels]
    return float(units["pop"] @ np.hypot(*ways.T) / 1000)


def _catchments(layer: gpd.GeoDataFrame, **options: object) -> contigua.Regionalization:
    sites = {"sites": layer[layer.capacity > 0], "bounds": {"pop": (None, "capacity")}}
    return contigua.regionalize(layer, criterion="travel", sample_weight="pop", **sites, **options)


def sites() -> None:
    def rows() -> Iterator[list[object]]:
        for name, best in SITES.items():
            case = instance(f"sites/{name}")
            layer = gpd.GeoDataFrame(
                case.frame, geometry=shapely.points(case.frame[["x", "y"]] / 1000)
            )
            run = partial(_catchments, layer, weights=case.links)
            results, seconds = _over_seeds(run)
            gaps = np.array([_travel(case, one.labels.to_numpy()) for one in results]) / best - 1
            yield [
                f"`{name}`, {len(layer):,}",
                f"{best:,}",
                f"{(gaps <= 0.005).sum()} of {len(gaps)}",
                *(f"{gap:+z.2%}" for gap in (np.median(gaps), gaps.max())),
                f"{results[0].lower_bound / best - 1:+z.2%}",
                f"{seconds:.0f}",
            ]

    heading = ["instance, units", "published", "seeds within 0.5%", "median", "worst"]
    table([*heading, "`lower_bound`", "seconds"], rows())
    large = python("-c", "from benchmarks.plans import many_sites; many_sites()")
    table(
        ["units, sites", "above `lower_bound`", "wall time", "peak memory"],
        [
            [
                "100,000, 200",
                large.output.split()[-1],
                f"{large.seconds:.0f} s",
                f"{large.gigabytes:.1f} GB",
            ]
        ],
    )


def many_sites() -> None:
    """Random points with log-normal people. The sites have room for 15% more than there are."""
    rng, n, k = np.random.default_rng(0), 100_000, 200
    people, capacity = rng.lognormal(size=n), np.zeros(n)
    capacity[:k] = people.sum() / k * rng.uniform(0.8, 1.5, k)
    points = shapely.points(rng.random((n, 2)))
    result = _catchments(gpd.GeoDataFrame({"pop": people, "capacity": capacity}, geometry=points))
    print(f"{result.objective / result.lower_bound - 1:.1%}")
