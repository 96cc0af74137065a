"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) over transfers.

Openshaw and Rao (1995) brought it to zone design. Here a unit that holds its region together may
move too, and takes along the branch that hangs on it.

Bounds are soft. Each region pays a penalty for a violation, whose weight rises while it lasts and
falls otherwise, so that load is passed on through regions that are themselves full.
"""

from typing import NamedTuple

import numpy as np

from contigua._base import random_numbers
from contigua._base.compiled import Floats, Ints, inlined, kernel, wide
from contigua._problem.limits import violation
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.objectives.objective import Statistics
from contigua._search.operators.transfer import random_target
from contigua._search.state.connectivity import (
    GAVE_UP,
    BranchSearch,
    find_movers,
    new_branch_search,
)
from contigua._search.state.partition import (
    PartitionState,
    energy_change,
    may_move,
    move,
    new_state,
)
from contigua._search.state.task import Task, of_blocks


class _Penalties(NamedTuple):
    weight: Floats  # (k, b) per mean unit outside a bound
    least: float
    growth: float  # per sweep that ends outside the bound


class _Course(NamedTuple):
    """Where a run has got to. Energies are relative to its start."""

    energy: float = 0.0
    best_energy: float = np.inf  # the lowest that a sweep has ended with, within bounds


def anneal(task: Task, labels: Ints, temperature: float, sweeps: int, context: Context) -> Ints:
    """Return the best labels seen within bounds, else the last.

    The initial `temperature` is a multiple of what a typical move changes.
    """
    (state, statistics), search = new_state(task, labels), new_branch_search(task.units)
    stream, best, course = random_numbers.new_stream(context.rng), state.labels.copy(), _Course()
    rest = np.zeros(task.units, np.int32)
    typical = _typical_change(state, statistics, stream, search.movers[:1])
    # On a plateau no move changes the objective, and some other scale must do.
    typical = typical or task.objective.value(labels, task.k) / task.units or 1.0
    least = tuning.LEAST_PENALTY * typical * task.units / task.objective.mass.sum()
    growth = 1.0 + tuning.PENALTY_GROWTH / (sweeps + tuning.PENALTY_DELAY)
    penalties = _Penalties(np.full(state.totals.shape, least), least, growth)
    schedule = np.arange(sweeps + tuning.QUENCH_SWEEPS) / sweeps
    temperatures = temperature * typical * tuning.COOLING**schedule
    temperatures[sweeps:] *= tuning.QUENCH

    def sweep(course: _Course, penalties: _Penalties, temperatures: Floats) -> _Course:
        search.visits[0] = 0
        *energies, offers = _sweep(
            state,
            statistics,
            temperatures,
            penalties,
            *course,
            best,
            rest,
            tuning.VISITS_PER_REST,
            stream,
            search,
        )
        context.spend(
            offers * task.objective.move_cost
            + search.visits[0] / tuning.VISITS_PER_STEP
            + task.units * len(temperatures) / tuning.INNER_UNITS_PER_STEP
        )
        return _Course(*energies)

    per_call = max(1, int(tuning.STEPS_PER_CALL / (task.units * task.objective.move_cost)))
    for first in range(0, len(temperatures), per_call):
        course = sweep(course, penalties, temperatures[first : first + per_call])
    for _ in range(tuning.SETTLING_ROUNDS):
        if course.best_energy < np.inf:
            break
        cold = np.full(tuning.SETTLING_SWEEPS, temperatures[sweeps - 1])
        course = sweep(course, penalties._replace(growth=tuning.SETTLING_GROWTH), cold)
    return best if course.best_energy < np.inf else state.labels


def anneal_blocks(task: Task, blocks: Ints, labels: Ints, context: Context) -> Ints:
    """Anneal with whole blocks as the units. No block may cross a border."""
    temperature = context.rng.uniform(*tuning.BLOCK_TEMPERATURE)
    coarse, start = task.contracted(blocks), of_blocks(labels, blocks)
    return anneal(coarse, start, temperature, tuning.BLOCK_SWEEPS, context)[blocks]


@kernel
def _typical_change(
    state: PartitionState, statistics: Statistics, stream: Ints, one: Ints
) -> float:
    """What a move changes, averaged on roots, since outliers would dominate a plain mean.

    Advances `stream`; `one` is scratch.
    """
    total, count = 0.0, 0
    for unit in range(len(state.labels)):
        if may_move(state, unit):
            one[0], source = unit, wide(state.labels[unit])
            change = energy_change(
                state, statistics, one, source, random_target(state, unit, stream)
            )
            if change != 0.0:
                total, count = total + np.sqrt(abs(change)), count + 1
    return (total / count) ** 2 if count else 0.0


@inlined
def _penalty_change(
    state: PartitionState, weight: Floats, movers: Ints, source: int, target: int
) -> float:
    limits, change = state.limits, 0.0
    for column in range(len(limits.low)):
        load = 0.0
        for unit in movers:
            load += limits.load[unit, column]
        for region, gain in ((source, -load), (target, load)):
            total = state.totals[region, column]
            worse = violation(limits, column, total + gain) - violation(limits, column, total)
            change += weight[region, column] * worse
    return change


@inlined
def _adapt_penalties(state: PartitionState, penalties: _Penalties) -> bool:
    """Write the weights for the next sweep, and return whether every region is within bounds."""
    within, weight = True, penalties.weight
    for region in range(len(state.sizes)):
        for column in range(state.totals.shape[1]):
            if violation(state.limits, column, state.totals[region, column]) > 0.0:
                weight[region, column] *= penalties.growth
                within = False
            else:
                eased = weight[region, column] / np.sqrt(penalties.growth)
                weight[region, column] = max(penalties.least, eased)
    return within


@kernel
def _sweep(
    state: PartitionState,
    statistics: Statistics,
    temperatures: Floats,
    penalties: _Penalties,
    energy: float,
    best_energy: float,
    best: Ints,
    rest: Ints,
    per_rest: float,
    stream: Ints,
    search: BranchSearch,
) -> tuple[float, float, int]:
    """At each temperature, offer every border unit one move. Regions stay connected.

    Writes `state`, `statistics` and the penalties' weights, and into `best` the labels that had
    `best_energy`. Returns both energies as they now are, and the number of moves weighed.
    """
    offers = 0
    for temperature in temperatures:
        for unit in range(len(state.labels)):
            if not may_move(state, unit):
                continue
            if rest[unit] > 0:
                rest[unit] -= 1
                continue
            source, target = wide(state.labels[unit]), random_target(state, unit, stream)
            offers += 1
            search.movers[0] = unit
            movers = search.movers[:1]
            change = energy_change(state, statistics, movers, source, target)
            rise = change + _penalty_change(state, penalties.weight, movers, source, target)
            if rise > tuning.HOPELESS_RISE * temperature:
                continue
            allowed = -temperature * np.log(random_numbers.uniform(stream))
            if rise >= allowed:
                continue
            visits = search.visits[0]
            count = find_movers(state.adjacency, state.labels, unit, tuning.VISIT_LIMIT, search)
            rest[unit] = int((search.visits[0] - visits) / per_rest)
            if count == GAVE_UP:
                continue
            movers = search.movers[:count]
            if count > 1:
                change = energy_change(state, statistics, movers, source, target)
                rise = change + _penalty_change(state, penalties.weight, movers, source, target)
            if rise < allowed:
                move(state, statistics, movers, source, target)
                energy += change
        if _adapt_penalties(state, penalties) and energy < best_energy:
            best_energy = energy
            for unit in range(len(state.labels)):
                best[unit] = state.labels[unit]
    return energy, best_energy, offers
