"""The optimum of a small map, by set partitioning (Garfinkel and Nemhauser 1970).

Give every unit a prize. Any k regions then cost all the prizes, plus their own net costs, each of
which is at least that of the cheapest region of all. That is a lower bound, whatever the prizes.
Column generation finds the prizes that raise it most. Only regions whose net cost is within the
remaining gap of the cheapest can be part of a better solution, and an integer programme chooses
among those. HiGHS solves the programmes.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, linprog, milp

from contigua._arrays.compiled import Flags, Floats, Ints
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.enumeration import SmallMap, cheapest_regions
from contigua._search.state.task import Task

_OPTIMAL, _INFEASIBLE = 0, 2  # SciPy's statuses


class Proof(NamedTuple):
    labels: Ints | None  # the best regions known that keep the bounds and rules
    gap: float  # None have an energy that is lower by more than this. With no labels, 0 or inf.


class _Relaxation(NamedTuple):
    prizes: Floats
    cheapest: float  # No region has a lower net cost.
    bound: float


def prove(task: Task, labels: Ints | None, context: Context, any_will_do: bool = False) -> Proof:
    """Better the labels, or show that nothing can. With none, decide whether there are any."""
    small = SmallMap.of(task)
    best = None if labels is None else _members(labels, task.k)
    everything = small.costs(np.ones((1, task.units), bool))[0] + small.tolls.sum()
    size = everything if best is None else small.costs(best).sum()
    if best is not None and size == 0:
        return Proof(labels, 0.0)
    unit = size / tuning.PROGRAMME_SIZE or 1.0  # HiGHS's tolerances are absolute.
    small = small._replace(squares=small.squares / unit, tolls=small.tolls / unit)
    # Cut links are whole numbers, so a better solution is better by a whole one.
    step = max(task.objective.link_cost / unit - tuning.PROOF_TOLERANCE, tuning.PROOF_TOLERANCE)

    def target() -> float:
        """What a solution must cost less than, to be better. With none, every one does."""
        return 2 * tuning.PROGRAMME_SIZE if best is None else small.costs(best).sum() - step

    relaxation = _relax(small, best, target(), context.within(tuning.BOUND_SHARE * context.steps))
    lower = max(relaxation.bound, 0.0)
    for most in tuning.PROGRAMME_REGIONS:
        if lower >= target() or relaxation.bound == -np.inf or (any_will_do and best is not None):
            break
        others = relaxation.bound - relaxation.cheapest
        below = target() - others + tuning.PROOF_TOLERANCE
        listed = cheapest_regions(small, relaxation.prizes, below, most, context)
        if (
            best is not None
            and most > tuning.PROGRAMME_REGIONS[0]
            and listed.complete_below < below
        ):
            continue  # A large programme is only worth its time if it can end the matter.
        chosen, least = _choose(small, listed.members, best)
        best = best if chosen is None or small.costs(chosen).sum() > target() else chosen
        lower = max(lower, min(least, others + listed.complete_below))
    if best is None:
        return Proof(None, 0.0 if lower >= target() else np.inf)
    gap = 0.0 if lower >= target() else (small.costs(best).sum() - lower) * unit
    return Proof(best.argmax(axis=0).astype(np.int32), gap)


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
    prizes, below = np.zeros(n) if known is None else _shares(small, known), np.inf
    best = _Relaxation(prizes, -np.inf, -np.inf)
    box, boxed_in = tuning.FIRST_BOX * tuning.PROGRAMME_SIZE / n, True
    slacks = sparse.eye_array(n + 1, n)
    while context.steps > 0:
        listed = cheapest_regions(small, prizes, below, tuning.COLUMNS_PER_ROUND, context)
        cheapest = listed.net_costs.min(initial=listed.complete_below)
        if (bound := prizes.sum() + small.k * cheapest) > best.bound:
            best = _Relaxation(prizes, cheapest, bound)
        if best.bound >= target or cheapest == -np.inf or not (len(listed.members) or boxed_in):
            break
        box *= 1 if len(listed.members) else 2
        regions = np.vstack((regions, listed.members))
        master = linprog(
            np.concatenate((small.costs(regions), best.prizes + box, box - best.prizes)),
            A_eq=sparse.hstack((_cover(regions), slacks, -slacks)),
            b_eq=np.append(np.ones(n), small.k),
            options={"presolve": False},
        )
        context.spend(tuning.PROGRAMME_STEPS + tuning.STEPS_PER_COLUMN * len(regions))
        if master.status != _OPTIMAL:
            break
        prizes = master.eqlin.marginals[:n]
        below = master.eqlin.marginals[n] - tuning.PROOF_TOLERANCE / (2 * small.k)
        boxed_in = master.x[len(regions) :].sum() > tuning.PROOF_TOLERANCE
        useful = np.argsort(master.lower.marginals[: len(regions)], kind="stable")
        regions = regions[np.sort(useful[: tuning.KEPT_COLUMNS])]
    return best


def _shares(small: SmallMap, regions: Flags) -> Floats:
    """A first guess at the prizes: each unit's part of its own region's cost."""
    together = regions.T @ regions
    weights = together * small.mass / (together @ small.mass)[:, None]
    to_members = (weights * small.squares).sum(axis=1)
    return small.mass * (to_members - weights @ to_members / 2) + (small.tolls * ~together).sum(1)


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
    if found.status == _INFEASIBLE:
        return None, np.inf
    chosen = None if found.x is None else regions[found.x > 0.5]
    return chosen, -np.inf if found.mip_dual_bound is None else found.mip_dual_bound
