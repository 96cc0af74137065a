"""Solid regions: their fit, their borders, and whether they are found again."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from sklearn.metrics import adjusted_rand_score

import contigua
from benchmarks.cases import Case, instance, real_map
from benchmarks.measuring import table
from benchmarks.peers import peers

_CASES = (("Guerry", 6), ("Georgia", 8), ("NY8", 10), ("counties", 10), ("counties", 50))


def _summary(name: str, k: int, **options: object) -> str:
    """R², cut rook links and the mean adjusted Rand index, over three seeds."""
    queen, rook = real_map(name), real_map(name, "rook")
    results = (
        contigua.regionalize(queen.frame, k, columns=queen.columns, seed=seed, **options)
        for seed in range(3)
    )
    runs = [result.labels.to_numpy() for result in results]
    r2 = np.mean([1 - queen.score(labels, k) for labels in runs])
    cut = np.mean([rook.cut_links(labels) for labels in runs])
    agreement = np.mean([adjusted_rand_score(*pair) for pair in combinations(runs, 2)])
    return f"{r2:.3f} / {cut:,.0f} / {agreement:.2f}"


def solid() -> None:
    ways: list[dict[str, object]] = [{"effort": "none"}, {}, {"solid": True}]
    table(
        ["map, k", "Ward cut", "default", "`solid=True`"],
        ([f"{name}, {k}", *(_summary(name, k, **way) for way in ways)] for name, k in _CASES),
    )


def borders() -> None:
    """Score beside border length on the counties at k = 10, for us and for the best peer."""
    queen, rook = real_map("counties"), real_map("counties", "rook")
    shapes = queen.frame.geometry
    equal_area = shapes.set_crs(shapes.crs or "EPSG:4326").to_crs("EPSG:5070")
    outline = equal_area.union_all().length
    peer = "pygeoda REDCAP + AZP tabu"

    def row(name: str, labels: np.ndarray) -> list[object]:
        perimeters = sum(part.union_all().length for _, part in equal_area.groupby(labels))
        length = f"{(perimeters - outline) / 2000:,.0f}"
        return [name, f"{queen.score(labels, 10):.3f}", length, f"{rook.cut_links(labels):,}"]

    solid = contigua.regionalize(queen.frame, 10, columns=queen.columns, solid=True)
    table(
        ["program", "score", "borders, km", "cut links"],
        [
            row("`solid=True`", solid.labels.to_numpy()),
            row("default", queen.regionalize(10)),
            row(peer, peers(queen, 10)[peer](0)),
        ],
    )


def _recovery(case: Case, k: int, **options: object) -> str:
    found = (
        contigua.regionalize(case.frame, k, columns=f"draw{draw}", weights=case.links, **options)
        for draw in range(6)
    )
    return f"{np.mean([adjusted_rand_score(case.frame['truth'], one.labels) for one in found]):.3f}"


def planted() -> None:
    def rows() -> Iterator[list[object]]:
        for name, k, published in (("g120_5a", 5, 0.804), ("g1200_15a", 15, 0.881)):
            case = instance(f"planted/{name}")
            yield [f"`{name}`, {k}", published, _recovery(case, k), _recovery(case, k, solid=True)]

    table(["grid, k", "best published", "default", "`solid=True`"], rows())
