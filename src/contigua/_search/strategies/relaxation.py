"""The assignment to sites without contiguity, which gives a start and a lower bound.

Charge each region a price for its load, and let every unit take its cheapest region. Whatever the
prices, that costs no more than any regions within the bounds do. The best prices are the dual
values of the transportation problem, which HiGHS solves: on a large map, for blocks of units.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from contigua._arrays.compiled import Floats, Ints
from contigua._search import tuning
from contigua._search.context import Context, slices
from contigua._search.operators.coarsening import coarsened
from contigua._search.state.task import Task
from contigua._search.terms.assignment import Assignment
from contigua._search.terms.term import Weighted


class Relaxed(NamedTuple):
    wishes: Ints  # each unit's cheapest region
    bound: float


def relaxed(task: Task, trips: Assignment, context: Context) -> Relaxed:
    """Of the task's caps, only the rules count."""
    task = replace(task, terms=(Weighted(1.0, trips),), caps=task.rules, space=None)
    nearest = _at_prices(task, np.zeros(task.regions.low.shape))
    if not len(task.limits.low):
        return nearest
    levels = coarsened(task, nearest.wishes, tuning.COARSEST_UNITS, context)[0]
    coarse = levels[-1][0] if levels else task
    if coarse.units > tuning.RELAXED_PAIRS or coarse.units * task.k > tuning.MOST_ASSIGNED**2:
        return nearest
    priced = _at_prices(task, _prices(coarse))
    return max(priced, nearest, key=lambda one: one.bound)


def _costs(task: Task, units: slice) -> Floats:
    """For these units in each region. A broken rule costs as much as all trips could."""
    (_, trips), *_ = task.terms
    assert isinstance(trips, Assignment)
    costs, dear = trips.table(units), trips.otherwise.sum() or 1.0
    for cap in task.caps:
        assert isinstance(cap.term, Assignment)
        costs += dear * (cap.term.table(units) > 0)
    own = np.flatnonzero((units.start <= task.regions.site) & (task.regions.site < units.stop))
    rows = task.regions.site[own] - units.start
    costs[rows] += dear * (np.arange(task.k) != own[:, None])
    return costs


def _at_prices(task: Task, prices: Floats) -> Relaxed:
    wishes, table = np.empty(task.units, np.int32), task.regions
    bound = -float((prices * np.where(prices > 0, table.high, table.low)).sum())
    for units in slices(task.units, task.k):
        costs = _costs(task, units)
        for load, price in zip(task.limits.load[units].T, prices.T, strict=True):
            costs += np.outer(load, price)
        wishes[units], bound = costs.argmin(axis=1), bound + costs.min(axis=1).sum()
    return Relaxed(wishes, bound)


def _prices(task: Task) -> Floats:
    """A price for each region and bound. Each unit is offered its cheapest few regions."""
    n, k, limits, costs = task.units, task.k, task.own_limits, _costs(task, slice(0, task.units))
    offers = min(tuning.RELAXED_PAIRS // n, k)
    regions = np.argsort(costs, axis=1, kind="stable")[:, :offers].ravel()
    units, pairs = np.repeat(np.arange(n), offers), np.arange(n * offers)
    scale = np.median(costs[units, regions]) or 1.0  # HiGHS's tolerances are absolute.
    norm = limits.norm * task.counts.mean()
    loads = sparse.vstack(
        [
            sparse.csr_array((load[units], (regions, pairs)), (k, len(pairs)))
            for load in (limits.load / norm).T
        ]
    )
    ends = np.concatenate(((limits.high / norm).T.ravel(), -(limits.low / norm).T.ravel()))
    kept = np.flatnonzero(np.isfinite(ends))
    # A bound may be passed at a high price, since the pairs on offer may not be enough to meet it.
    found = linprog(
        np.append(costs[units, regions] / scale, np.full(len(kept), 10.0 * k)),
        sparse.hstack((sparse.vstack((loads, -loads), "csr")[kept], -sparse.eye_array(len(kept)))),
        ends[kept],
        sparse.csr_array((np.ones(len(pairs)), (units, pairs)), (n, len(pairs) + len(kept))),
        np.ones(n),
    )
    duals = np.zeros(len(ends))
    duals[kept] = -found.ineqlin.marginals.clip(max=0) if found.success else 0.0
    over, under = duals.reshape(2, -1, k)
    return (over - under).T * scale / norm
