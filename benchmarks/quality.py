"""How good the regions are."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.cases import Case, instance, real_map
from benchmarks.measuring import restarts, table, timed
from benchmarks.peers import peers

SEEDS = range(5)
_MAPS = (
    ("Mexico", 5),
    ("Guerry", 6),
    ("Georgia", 8),
    ("NY8", 10),
    ("counties", 10),
    ("counties", 50),
)
_GOLENVAUX = {
    "nuts1": (3.6229, 2.0149, 1.1624, 0.8362),
    "ecoregions": (45.203, 31.116, 22.358, 18.202),
    "nuts2": (6.6093, 4.5867, 3.3565, 2.5811),
    "nuts3": (17.481, 13.730, 11.725, 10.669),
}


def _seeds(case: Case, k: int, **options: object) -> tuple[list[np.ndarray], np.ndarray, float]:
    """The labels and scores of five seeds, and the median seconds."""
    runs = [timed(partial(case.regionalize, k, seed=seed, **options)) for seed in SEEDS]
    labels, seconds = zip(*runs, strict=True)
    return list(labels), np.array([case.score(one, k) for one in labels]), float(np.median(seconds))


def _median_run(case: Case, k: int, labels: list[np.ndarray], scores: np.ndarray) -> str:
    return f"{np.median(scores):.4f} ({np.median([case.cut_links(one) for one in labels]):,.0f})"


def homogeneity() -> None:
    def rows() -> Iterator[list[object]]:
        real_map("Mexico").regionalize(5)  # compiles
        for name, k in _MAPS:
            case = real_map(name)
            labels, scores, seconds = _seeds(case, k)
            score = partial(case.score, k=k)
            results = {
                peer: timed(partial(min, restarts(run, seconds), key=score))
                for peer, run in peers(case, k).items()
            }
            best = min(results, key=lambda peer: score(results[peer][0]))
            yield [
                f"{name}, {k}",
                _median_run(case, k, labels, scores),
                f"{scores.max():.4f}",
                f"{seconds:.2f} s",
                f"{case.summary(results[best][0], k)}, {best}",
                f"{results[best][1]:.2f} s",
            ]

    table(["map, k", "median", "worst", "time", "best peer", "its time"], rows())


def efforts() -> None:
    def row(name: str, k: int) -> list[object]:
        case = real_map(name)
        found = (case.regionalize(k, effort=effort) for effort in ("none", "cludia", "thorough"))
        return [f"{name}, {k}", *(case.summary(labels, k) for labels in found)]

    table(["map, k", "`none`", "`cludia`", "`thorough`"], (row(*case) for case in _MAPS[2:4]))


def published() -> None:
    def cell(case: Case, k: int, theirs: float) -> str:
        labels = case.regionalize(k, scale=None)
        total = np.square(case.values - case.values.mean(axis=0)).sum()
        return f"{theirs} / {case.score(labels, k) * total:#.5g} ({case.cut_links(labels)})"

    counts = (5, 10, 15, 20)
    table(
        ["data", *(f"k = {k}" for k in counts)],
        (
            [f"`{name}`", *map(partial(cell, instance(f"published/{name}")), counts, figures)]
            for name, figures in _GOLENVAUX.items()
        ),
    )


def basins() -> None:
    def rows() -> Iterator[list[object]]:
        case = real_map("basins")
        for k, arisel, kong in (
            (3, 0.6826, 0.6874),
            (6, 0.8498, 0.8547),
            (10, 0.9034, 0.9045),
            (15, 0.9275, 0.9301),
        ):
            r2 = 1 - _seeds(case, k)[1]
            yield [
                k,
                arisel,
                kong,
                f"{np.median(r2):.4f}",
                f"{(r2 >= arisel).sum()} of {len(r2)}",
            ]

    table(["k", "ARiSeL", "Kong", "normal, median", "seeds that reach ARiSeL"], rows())


def bounds() -> None:
    def rows() -> Iterator[list[object]]:
        for name, k, column, low, high in (
            ("Guerry", 6, "Pop1831", 4800, 5950),
            ("Georgia", 8, "TotPop90", 730_000, 890_000),
            ("counties", 20, "PO90", 11_100_000, 13_600_000),
        ):
            case = real_map(name)
            labels, scores, _ = _seeds(case, k, bounds={column: (low, high)})
            inside = sum(
                case.frame[column].groupby(one).sum().between(low, high).all() for one in labels
            )
            yield [
                f"{name}, {k}",
                f"{column} {low:,} to {high:,}",
                f"{inside} of {len(labels)}",
                _median_run(case, k, labels, scores),
                f"{scores.max():.4f}",
            ]

    table(["map, k", "band", "seeds inside it", "median", "worst"], rows())
