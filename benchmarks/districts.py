"""Max-p, districts and tight bounds."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import contigua
from benchmarks import peers
from benchmarks.cases import Case, instance, real_map
from benchmarks.measuring import restarts, table, timed

SEEDS = range(10)
FLOORS = (
    ("Guerry", "queen", "Pop1831", 3236.67),
    ("NY8", "queen", "POP8", 20_000),
    ("n529", "rook", "Uniform2", 100),
    ("n2025", "rook", "Uniform2", 100),
    ("counties", "queen", "PO90", 500_000),
)
# With the best plan of Validi and Buchanan, and whether they proved it the optimum.
DISTRICTS = (
    ("ME_county", 2, 0.005, "16, proven"),
    ("LA_county", 6, 0.005, "49, proven"),
    ("AR_county", 4, 0.005, "33, proven"),
    ("IA_county", 4, 0.005, "33, proven"),
    ("NM_tract", 3, 0.005, "43, proven"),
    ("UT_tract", 4, 0.005, "79"),
    ("MS_tract", 4, 0.005, "62"),
    ("AR_blockgroups", 35, 0.02, ""),
)


def _count_and_fit(case: Case, column: str, floor: float, labels: np.ndarray) -> str:
    k = len(set(labels))
    sound = case.is_whole(labels, k) and case.frame[column].groupby(labels).sum().min() >= floor
    return (
        f"{k} / {1 - case.score(labels, k):.3f} / {case.cut_links(labels):,}"
        if sound
        else "not valid"
    )


def _most_and_best(case: Case, runs: Iterator[np.ndarray]) -> np.ndarray:
    return min(runs, key=lambda labels: (-len(set(labels)), case.score(labels, len(set(labels)))))


def max_p() -> None:
    real_map("Mexico").regionalize("max", size=(7, 9))  # compiles

    def rows() -> Iterator[list[object]]:
        for name, rule, column, floor in FLOORS:
            case = real_map(name, rule)
            shown, n = partial(_count_and_fit, case, column, floor), len(case.frame)
            options = {
                "columns": case.columns,
                "weights": case.links,
                "bounds": {column: (floor, None)},
            }
            found, seconds = timed(partial(contigua.regionalize, case.frame, "max", **options))
            bounded = timed(partial(_attempt, case, found.k, **options))[1]
            geoda = partial(peers.geoda_max_p, case, column, floor, 999 if n < 3000 else 99)
            spopt = partial(peers.spopt_max_p, case, column, floor)
            yield [
                f"{name}, {column} {floor:,}",
                found.k_limit,
                f"{shown(found.labels.to_numpy())}, {seconds:.1f} s",
                f"{seconds / bounded:.1f}",
                shown(_most_and_best(case, restarts(geoda, seconds))),
                shown(_most_and_best(case, restarts(spopt, seconds))) if n < 300 else "",
            ]

    table(
        ["map, floor", "limit", "contigua", "time over one run at that k", "pygeoda", "spopt"],
        rows(),
    )


def _attempt(case: Case, k: int, **options: object) -> np.ndarray | None:
    try:
        return contigua.regionalize(case.frame, k, **options).labels.to_numpy()
    except contigua.InfeasibleError:
        return None


def balanced_cut(
    case: Case, k: int, column: str, tolerance: float, labels: np.ndarray | None
) -> float:
    """The cut links; infinite unless the plan is whole and balanced."""
    if labels is None or not case.is_whole(labels, k):
        return np.inf
    totals = case.frame[column].groupby(labels).sum()
    return (
        case.cut_links(labels) if (totals / totals.mean() - 1).abs().max() <= tolerance else np.inf
    )


def districts() -> None:
    def rows() -> Iterator[list[object]]:
        for name, k, tolerance, record in DISTRICTS:
            case = instance(f"districts/{name}")
            cut = partial(balanced_cut, case, k, "pop", tolerance)
            plan = partial(
                _attempt,
                case,
                k,
                weights=case.links,
                criterion="border",
                balance={"pop": tolerance},
            )
            plans, times = zip(*(timed(partial(plan, seed=seed)) for seed in SEEDS), strict=True)
            cuts, seconds = np.array([cut(labels) for labels in plans]), float(np.median(times))
            theirs = cut(peers.gerrychain_bursts(case, k, tolerance, seconds))
            yield [
                f"`{name}`, {k}",
                record,
                f"{cuts.min():g} ({(cuts == cuts.min()).sum()} of {len(cuts)})",
                f"{np.median(cuts):g}",
                f"{cuts.max():g}",
                f"{seconds:.1f}",
                f"{theirs:g}" if np.isfinite(theirs) else "no plan",
            ]

    table(
        [
            "graph, k",
            "record",
            "best (seeds)",
            "median",
            "worst",
            "seconds",
            "GerryChain",
        ],
        rows(),
    )


def tight() -> None:
    case = real_map("NY8", "rook")
    options = {"columns": case.columns, "weights": case.links, "balance": {"POP8": 0.02}}
    met = [
        np.isfinite(balanced_cut(case, 30, "POP8", 0.02, _attempt(case, 30, seed=seed, **options)))
        for seed in SEEDS
    ]
    table(
        ["map, k", "band", "seeds inside it"],
        [["NY8, rook, 30", "POP8 within 2%", f"{sum(met)} of {len(met)}"]],
    )
