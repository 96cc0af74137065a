"""What arithmetic says about regions that are listed beforehand, before any search."""

from typing import NoReturn

import numpy as np
from scipy import sparse

from contigua._arrays.limits import Limits
from contigua._base.errors import InfeasibleError
from contigua._base.wording import counted, exact, listing
from contigua._problem.bounds import Bound
from contigua._problem.problem import Problem
from contigua._problem.rules import FREE
from contigua._problem.territories.roster import Roster
from contigua._search.state.task import of_blocks


def refuse_roster(problem: Problem, roster: Roster, bounds: list[Bound], limits: Limits) -> None:
    """`limits` are those of `bounds`, with a row for each region."""
    groups = np.arange(problem.units) if problem.groups is None else problem.groups
    units = np.full(roster.count, FREE) if roster.units is None else roster.units
    held = np.flatnonzero(units != FREE)
    _refuse_shared_groups(problem, roster, groups[units[held]], held)
    if problem.travel is not None:
        _refuse_unreachable(problem, problem.travel, groups, units)
    # Only where each region holds a unit is it known which of them share a piece of the map.
    pieces = problem.pieces if len(held) == roster.count else np.zeros(problem.units, int)
    for at, bound in enumerate(bounds):
        load, (low, high) = limits.load[:, at], bound.ends(roster.count)
        widen = "Widen the balance or the bounds" if bound.tolerance is not None else None
        if (crossed := limits.low[:, at] > limits.high[:, at]).any():
            region = crossed.argmax()
            refuse_bounds(
                f"{roster.titles[region]} needs {bound.subject} of at least {exact(low[region])}, "
                f"and has room for {exact(high[region])}. {widen or 'Correct that'}."
            )
        totals, homes = np.bincount(pieces, load), pieces[units]
        parts = [(np.ones(roster.count, bool), load.sum(), "the map")]
        short = totals < np.bincount(homes, limits.low[:, at], len(totals))
        overfull = totals > np.bincount(homes, limits.high[:, at], len(totals))
        for piece in np.flatnonzero(short | overfull)[:1]:
            where = f"the piece of the map with {listing(problem.names[pieces == piece], 4)}"
            parts.append((homes == piece, totals[piece], where))
        for regions, total, where in parts:
            has = f"{where} has {bound.subject} of {exact(total)}, and its"
            has += f" {counted(regions.sum(), 'region')} ({listing(roster.titles[regions], 4)})"
            if total > limits.high[regions, at].sum():
                room = high[regions].sum()
                refuse_bounds(
                    f"{has} can hold {exact(room)}, a shortfall of {exact(total - room)}. "
                    f"{widen or 'Raise the ceilings by that much, or add a site'}."
                )
            if total < limits.low[regions, at].sum():
                need = low[regions].sum()
                refuse_bounds(
                    f"{has} must hold {exact(need)}, a shortfall of {exact(need - total)}. "
                    f"{widen or 'Lower the floors by that much'}."
                )
        own = np.bincount(groups, load)[groups[units[held]]]
        if (over := own > limits.high[held, at]).any():
            region = held[over.argmax()]
            rows = listing(problem.names[groups == groups[units[region]]], 4)
            refuse_bounds(
                f"{roster.titles[region]} must hold {rows}, with {bound.subject} of "
                f"{exact(own[over][0])}, which is {exact(own[over][0] - high[region])} above its "
                f"ceiling of {exact(high[region])}. {widen or 'Raise that ceiling'}."
            )


def refuse_bounds(reason: str) -> NoReturn:
    raise InfeasibleError(f"The bounds cannot be met: {reason}")


def _refuse_shared_groups(
    problem: Problem, roster: Roster, groups: np.ndarray, regions: np.ndarray
) -> None:
    if len(shared := np.flatnonzero(np.bincount(groups) > 1)):
        rules = [name for name in ("together", "fixed") if getattr(problem.rules, name)]
        raise InfeasibleError(
            f"The sites {listing(roster.titles[regions[groups == shared[0]]])} each need a region, "
            f"but their units must share one, under {' and '.join(rules)}. Empty the cell of one."
        )


def _refuse_unreachable(
    problem: Problem, travel: sparse.csr_array, groups: np.ndarray, homes: np.ndarray
) -> None:
    """Units that stay together need a site in their piece which all reach: their own, if any."""
    sizes, pieces = np.bincount(groups), of_blocks(problem.pieces, groups)
    own = np.full(len(sizes), FREE, np.int32)
    own[groups[homes]] = np.arange(len(homes))
    members = sparse.csr_array((np.ones(len(groups), np.int32), (groups, np.arange(len(groups)))))
    ways = np.ones(travel.nnz, np.int32), travel.indices, travel.indptr
    reaching = (members @ sparse.csr_array(ways, travel.shape)).tocoo()
    group, site = reaching.coords
    usable = (reaching.data == sizes[group]) & (pieces[group] == problem.pieces[homes][site])
    usable &= (own[group] == FREE) | (own[group] == site)
    if len(cut_off := problem.names[~np.isin(groups, group[usable], kind="table")]):
        raise InfeasibleError(
            f"Rows {listing(cut_off)} reach no site whose region they could join: it must lie in "
            "their piece of the map, and be reached by all rows that stay with them. Add costs to "
            "travel, or add links."
        )
