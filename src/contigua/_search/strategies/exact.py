"""The optimum of a small map, by set partitioning (Garfinkel and Nemhauser 1970).

Give every unit a dual value. Any k regions then cost all those, plus their own net costs, each of
which is at least that of the cheapest region of all. That is a lower bound, whatever the duals.
Column generation finds the duals that raise it most. Only regions whose net cost is within the
remaining gap of the cheapest can be part of a better solution, and an integer programme chooses
among those. HiGHS solves the programmes.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, linprog, milp

from contigua._arrays.compiled import Flags, Floats, Ints
from contigua._arrays.space import positive
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.enumeration import SmallMap, cheapest_regions
from contigua._search.state.task import Task
from contigua._search.strategies.packing import for_packing

OPTIMAL, INFEASIBLE = 0, 2  # SciPy's statuses


class Decision(NamedTuple):
    labels: Ints | None  # regions that keep the bounds and rules
    certain: bool  # that no others, or with no labels none at all, were overlooked


class _Relaxation(NamedTuple):
    duals: Floats
    cheapest: float  # No region has a lower net cost.
    bound: float


def decide(task: Task, context: Context) -> Decision:
    """Find any regions within the bounds, or show that there are none."""
    small = SmallMap.of(for_packing(task))
    small = small.in_units_of((small.link_costs.sum() or 1.0) / tuning.PROGRAMME_SIZE, np.inf)
    target = 2 * tuning.PROGRAMME_SIZE  # Twice what it would cost to cut every link.
    best, lower = _undercut(small, None, target, context)
    return Decision(None if best is None else _labels(best), best is not None or lower >= target)


def prove(task: Task, labels: Ints, context: Context) -> tuple[Ints, float]:
    """The best labels found, and by how much at most any others have a lower energy."""
    given, best, lower = SmallMap.of(task), _members(labels, task.k), 0.0
    # Tolerances are shares of the best cost so far, so each better solution begins a new proof.
    for _ in context.turns(tuning.PROGRAMME_STEPS):
        if (size := given.costs(best).sum()) == 0:
            break
        unit = size / tuning.PROGRAMME_SIZE  # HiGHS's tolerances are absolute.
        # Cut links are whole numbers, so a better solution is better by a whole one.
        least = 0.0 if task.space else task.border_price
        step = max(least / unit - tuning.PROOF_TOLERANCE, tuning.PROOF_TOLERANCE)
        target = tuning.PROGRAMME_SIZE - step
        better, bound = _undercut(given.in_units_of(unit, 2 * target), best, target, context)
        if better is None:
            lower = size if bound >= target else max(lower, bound * unit)
            break
        best = better
    return _labels(best), max(given.costs(best).sum() - lower, 0.0)


def _undercut(
    small: SmallMap, known: Flags | None, target: float, context: Context
) -> tuple[Flags | None, float]:
    """Regions that cost less than the target, if any are found; else what none can cost less."""
    relaxation = _relax(small, known, target, context.within(tuning.MAIN_SHARE * context.steps))
    lower = max(relaxation.bound, 0.0)
    for most in tuning.PROGRAMME_REGIONS:
        if lower >= target or relaxation.bound == -np.inf:
            break
        others = relaxation.bound - relaxation.cheapest
        below = target - others + tuning.PROOF_TOLERANCE
        listed = cheapest_regions(small, relaxation.duals, below, most, context)
        large = known is not None and most > tuning.PROGRAMME_REGIONS[0]
        if large and listed.complete_below < target - others:
            continue  # A large programme is only worth its time if it can end the matter.
        affordable = listed.members[small.costs(listed.members) < target]
        chosen, least = _choose(small, affordable, known)
        if chosen is not None and small.costs(chosen).sum() < target:
            return chosen, lower
        lower = max(lower, min(least, target, others + listed.complete_below))
    return None, lower


def _labels(members: Flags) -> Ints:
    return members.argmax(axis=0).astype(np.int32)


def _members(labels: Ints, k: int) -> Flags:
    return labels == np.arange(k)[:, None]


def _cover(members: Flags) -> sparse.csc_array:
    """A row for each unit, which one region must hold, and a last one that counts the regions."""
    return sparse.csc_array(np.vstack((members.T, np.ones(len(members)))))


def _relax(small: SmallMap, known: Flags | None, target: float, context: Context) -> _Relaxation:
    """Generate columns until the bound reaches the target or can rise no more.

    Prizes stay in a box around the best so far (Marsten, Hogan and Blankenship 1975), since wild
    ones teach nothing and make the listing slow.
    """
    n = len(small.mass)
    regions = np.zeros((0, n), bool) if known is None else known
    duals, below = np.zeros(n) if known is None else _shares(small, known), np.inf
    best = _Relaxation(duals, -np.inf, -np.inf)
    box, boxed_in = tuning.FIRST_BOX * tuning.PROGRAMME_SIZE / n, True
    slacks = sparse.eye_array(n + 1, n)
    for _ in context.turns(tuning.PROGRAMME_STEPS):
        listed = cheapest_regions(small, duals, below, tuning.COLUMNS_PER_ROUND, context)
        cheapest = listed.net_costs.min(initial=listed.complete_below)
        if (bound := duals.sum() + small.k * cheapest) > best.bound:
            best = _Relaxation(duals, cheapest, bound)
        # To be safe from rounding, the listing also holds regions that only equal the limit.
        gaining = listed.members[small.costs(listed.members) - listed.members @ duals < below]
        if best.bound >= target or cheapest == -np.inf or not (len(gaining) or boxed_in):
            break
        box *= 1 if len(gaining) else 2
        regions = np.vstack((regions, gaining))
        master = linprog(
            np.concatenate((small.costs(regions), best.duals + box, box - best.duals)),
            A_eq=sparse.hstack((_cover(regions), slacks, -slacks)),
            b_eq=np.append(np.ones(n), small.k),
            options={"presolve": False},
        )
        context.spend(tuning.STEPS_PER_COLUMN * len(regions))
        if master.status != OPTIMAL:
            break
        duals = master.eqlin.marginals[:n]
        below = master.eqlin.marginals[n] - tuning.PROOF_TOLERANCE / (2 * small.k)
        boxed_in = master.x[len(regions) :].sum() > tuning.PROOF_TOLERANCE
        useful = np.argsort(master.lower.marginals[: len(regions)], kind="stable")
        regions = regions[np.sort(useful[: tuning.KEPT_COLUMNS])]
    return best


def _shares(small: SmallMap, regions: Flags) -> Floats:
    """A first guess at the duals: each unit's part of its own region's cost."""
    together = regions.T @ regions
    weights = together * small.mass / positive(together @ small.mass)[:, None]
    to_members = (weights * small.squares).sum(axis=1)
    borders = (small.link_costs * ~together).sum(axis=1)
    return small.mass * (to_members - weights @ to_members / 2) + borders


def _choose(small: SmallMap, regions: Flags, known: Flags | None) -> tuple[Flags | None, float]:
    """The best k of these regions that cover the map, if found; and the least that any can cost."""
    regions = regions if known is None else np.vstack((known, regions))
    if len(regions) == 0:
        return None, np.inf
    totals = np.append(np.ones(len(small.mass)), small.k)
    found = milp(
        small.costs(regions),
        integrality=1,
        bounds=(0, 1),
        constraints=LinearConstraint(_cover(regions), totals, totals),
        # Its presolve compares all pairs of regions, which takes longer than the solution.
        options={"presolve": False, "mip_rel_gap": 0.0, "time_limit": tuning.PROGRAMME_SECONDS},
    )
    if found.status == INFEASIBLE:
        return None, np.inf
    chosen = None if found.x is None else regions[found.x > 0.5]
    return chosen, -np.inf if found.mip_dual_bound is None else found.mip_dual_bound
