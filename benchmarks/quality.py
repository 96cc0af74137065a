"""How good the regions are."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.cases import Case, generated_map, real_map
from benchmarks.measuring import table, timed
from benchmarks.peers import peers, scikit_learn_ward

SEEDS = range(10)


def _seeds(case: Case, k: int, **options: object) -> tuple[list[np.ndarray], np.ndarray, float]:
    """The labels and scores of ten seeds, and the median seconds."""
    runs = [timed(partial(case.regionalize, k, seed=seed, **options)) for seed in SEEDS]
    labels, seconds = zip(*runs, strict=True)
    return list(labels), np.array([case.score(one, k) for one in labels]), float(np.median(seconds))


def homogeneity() -> None:
    def rows() -> Iterator[list[object]]:
        for name, k in (
            ("Mexico", 5),
            ("Guerry", 6),
            ("Georgia", 8),
            ("counties", 10),
            ("counties", 50),
        ):
            case = real_map(name)
            results = {peer: timed(run) for peer, run in peers(case, k).items()}
            best = min(results, key=lambda peer: case.score(results[peer][0], k))
            _, scores, seconds = _seeds(case, k)
            thorough, longer = timed(partial(case.regionalize, k, effort="thorough"))
            yield [
                f"{name}, {k}",
                f"{case.score(case.regionalize(k, effort='none'), k):.6f}",
                f"{case.score(results[best][0], k):.6f}, {best}",
                f"{np.median(scores):.6f}",
                f"{scores.max():.6f}",
                f"{case.score(thorough, k):.6f}",
                f"{seconds:.1f} s / {results[best][1]:.2f} s",
                f"{longer / seconds:.0f}x",
            ]

    table(
        [
            "map, k",
            "Ward cut",
            "best peer",
            "normal, median",
            "normal, worst",
            "thorough",
            "time: normal / that peer",
            "thorough / normal",
        ],
        rows(),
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
            thorough = 1 - case.score(case.regionalize(k, effort="thorough"), k)
            yield [
                k,
                arisel,
                kong,
                f"{np.median(r2):.4f}",
                f"{(r2 >= arisel).sum()} of {len(r2)}",
                f"{thorough:.5f}",
            ]

    table(["k", "ARiSeL", "Kong", "normal, median", "seeds that reach ARiSeL", "thorough"], rows())


def bounds() -> None:
    def rows() -> Iterator[list[object]]:
        for name, k, column, low, high, goal in (
            ("Guerry", 6, "Pop1831", 4800, 5950, 0.557),
            ("Georgia", 8, "TotPop90", 730_000, 890_000, 0.563),
            ("counties", 20, "PO90", 11_100_000, 13_600_000, 0.575),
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
                f"{np.median(scores):.4f}",
                f"{scores.max():.4f}",
                goal,
            ]

    table(["map, k", "band", "seeds inside it", "median", "worst", "goal for the median"], rows())


def large() -> None:
    def rows() -> Iterator[list[object]]:
        generated_map(20_000).regionalize(20)  # compiles
        for n in (25_000, 100_000, 400_000):
            case = generated_map(n)
            ours, seconds = timed(partial(case.regionalize, 20))
            peer: list[object] = ["", ""]
            if n <= 100_000:
                theirs, their_seconds = timed(partial(scikit_learn_ward, case, 20))
                peer = [f"{case.score(theirs, 20):.4f}", f"{seconds / their_seconds:.2f}"]
            yield [f"{n:,}", f"{case.score(ours, 20):.4f}", f"{seconds:.1f}", *peer]

    table(["units", "score", "seconds", "scikit-learn's score", "our time / its time"], rows())
