"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) over transfers.

Openshaw and Rao (1995) brought it to zone design. Here a unit that holds its region together may
move too, and takes along the branch that hangs on it.

Bounds are soft. Each region pays a penalty for a violation, whose weight rises throughout the
run: at first load can pass through regions that are full, and at the end none stays outside. A
region's own weight also rises while it is outside, and falls otherwise. Caps are paid for at the
common weight, so they give way to bounds.
"""

from typing import NamedTuple

import numpy as np

from contigua._arrays import random_numbers
from contigua._arrays.compiled import Floats, Ints, inlined, kernel, wide
from contigua._arrays.limits import violation
from contigua._arrays.random_numbers import log_uniform
from contigua._search import tuning
from contigua._search.context import Context, slices
from contigua._search.operators.transfer import random_moves, random_target
from contigua._search.state.connectivity import (
    GAVE_UP,
    BranchSearch,
    find_movers,
    new_branch_search,
)
from contigua._search.state.partition import (
    PartitionState,
    energy_change,
    may_follow,
    may_move,
    move,
    new_state,
    overrun,
    overrun_change,
    weighed,
)
from contigua._search.state.task import Task


class Schedule(NamedTuple):
    temperature: float  # at first, as a multiple of what a typical move changes
    sweeps: int
    penalty: float = 1.0  # the least weight at first, as a multiple of the temperature
    rise: float = tuning.PENALTY_RISE
    growth: float = tuning.PENALTY_GROWTH


class _Penalties(NamedTuple):
    weight: Floats  # (k, b) per mean unit outside a bound, as a multiple of the least weight
    growth: float  # per sweep that ends outside the bound


class _Course(NamedTuple):
    """Where a run has got to. Energies are relative to its start."""

    energy: float = 0.0
    best_violation: float = np.inf  # These are the score of the best labels so far.
    best_overrun: float = np.inf
    best_energy: float = np.inf


def anneal(task: Task, labels: Ints, schedule: Schedule, context: Context) -> Ints:
    """Return the best labels seen after the first sweep: within bounds, or else nearest to them."""
    state, search = new_state(task, labels), new_branch_search(task.units)
    stream, best, course = random_numbers.new_stream(context.rng), state.labels.copy(), _Course()
    rest, sweeps = np.zeros(task.units, np.int32), schedule.sweeps
    typical = _typical_change(task, state, stream)
    # On a plateau no move changes the energy, and some other scale must do.
    typical = typical or task.solution(labels).score.energy / task.units or 1.0
    done = np.arange(sweeps + tuning.FEW) / sweeps
    # Under bounds it cools half as fast, since cold regions cannot come back within them.
    cooled = tuning.COOLING ** (done / 2 if task.bounded else done)
    temperatures = least_weights = schedule.temperature * typical * cooled
    if task.bounded:
        rising = (tuning.LAST_PENALTY / schedule.penalty) ** (done.clip(max=1) ** schedule.rise)
        least_weights = temperatures * rising * (schedule.penalty * task.units / task.counts.sum())
    # The last sweeps remove the thermal noise, but still let units cross a plateau.
    temperatures[sweeps:] *= tuning.ROUNDING
    growth = 1.0 + schedule.growth / (sweeps + tuning.SWEEPS[1])
    penalties = _Penalties(np.ones(state.totals.shape), growth)
    context.spend(tuning.CALL_STEPS)
    for part in slices(len(done), task.units * task.move_cost):
        search.visits[0] = 0
        *reached, offers = _sweep(
            state,
            temperatures[part],
            least_weights[part],
            penalties,
            *course,
            best,
            rest,
            stream,
            search,
        )
        course = _Course(*reached)
        context.spend(
            offers * task.move_cost
            + search.visits[0] / tuning.VISITS_PER_STEP
            + task.units * len(done[part]) / tuning.INNER_UNITS_PER_STEP
        )
    return best


def brief_schedule(rng: np.random.Generator) -> Schedule:
    """It is drawn anew each time, since no one schedule suits every map."""
    return Schedule(log_uniform(rng, *tuning.TEMPERATURES), int(log_uniform(rng, *tuning.SWEEPS)))


def trial_schedule(task: Task, outside: bool, rng: np.random.Generator) -> Schedule:
    """Under bounds a trial must find its way back within them, which can take long."""
    if not task.bounded:
        return brief_schedule(rng)
    limits, penalty = task.own_limits, log_uniform(rng, *tuning.FIRST_PENALTIES)
    narrowest = ((limits.high - limits.low) / limits.norm)[:, : task.bounds].min(initial=1.0)
    if rng.random() > narrowest:  # A band narrower than a unit is met only by chance.
        temperature = log_uniform(rng, *tuning.ROAMING_TEMPERATURES)
        # Regions come within it at the end of a trial, so until then many short ones do better.
        sweeps = tuning.MOST_SWEEPS if outside else tuning.ROAMING_SWEEPS
        return Schedule(temperature, sweeps, penalty, growth=0.0)
    sweeps = int(log_uniform(rng, tuning.SWEEPS[1], tuning.MOST_SWEEPS))
    return Schedule(log_uniform(rng, *tuning.TEMPERATURES), sweeps, penalty)


def _typical_change(task: Task, state: PartitionState, stream: Ints) -> float:
    """What a move changes, averaged on roots, since outliers would dominate a plain mean."""
    changes = weighed(task, state.terms, state.labels, *random_moves(state, stream))
    return float(np.sqrt(np.abs(changes)).sum() / max(np.count_nonzero(changes), 1)) ** 2


@inlined
def _penalty_change(
    state: PartitionState, weight: Floats, movers: Ints, source: int, target: int
) -> float:
    limits, change = state.limits, overrun_change(state, movers, source, target)
    for column in range(len(limits.norm)):
        load = 0.0
        for unit in movers:
            load += limits.load[unit, column]
        for region, gain in ((source, -load), (target, load)):
            total = state.totals[region, column]
            after = violation(limits, region, column, total + gain)
            change += weight[region, column] * (after - violation(limits, region, column, total))
    return change


@inlined
def _squared_violation(state: PartitionState, region: int) -> float:
    total = 0.0
    for column in range(state.totals.shape[1]):
        total += violation(state.limits, region, column, state.totals[region, column]) ** 2
    return total


@inlined
def _adapt_penalties(state: PartitionState, penalties: _Penalties) -> None:
    """Write the weights for the next sweep."""
    weight = penalties.weight
    for region in range(len(state.sizes)):
        for column in range(state.totals.shape[1]):
            if violation(state.limits, region, column, state.totals[region, column]) > 0.0:
                weight[region, column] *= penalties.growth
            else:
                eased = weight[region, column] / np.sqrt(penalties.growth)
                weight[region, column] = max(1.0, eased)


@kernel
def _sweep(
    state: PartitionState,
    temperatures: Floats,
    least_weights: Floats,
    penalties: _Penalties,
    energy: float,
    best_violation: float,
    best_overrun: float,
    best_energy: float,
    best: Ints,
    rest: Ints,
    stream: Ints,
    search: BranchSearch,
) -> tuple[float, float, float, float, int]:
    """At each temperature, offer every border unit one move. Regions stay connected.

    Writes `state` and the penalties' weights, and into `best` the labels that had
    the best score. Returns the numbers of a `_Course` as they now are, and the number of
    moves weighed.

    `rest` counts the sweeps that each unit still sits out. Without it, most of the time would go to
    finding again and again that the same units hold long branches.
    """
    offers, bounded = 0, len(state.limits.norm) + len(state.room) > 0
    for sweep, temperature in enumerate(temperatures):
        least = least_weights[sweep]
        outside, regions_outside, copies = 0.0, 0, 0
        for region in range(len(state.sizes) if bounded else 0):
            outside += _squared_violation(state, region)
            regions_outside += _squared_violation(state, region) > 0.0
        for unit in range(len(state.labels)):
            if not may_move(state, unit):
                continue
            if rest[unit] > 0:
                rest[unit] -= 1
                continue
            source, target = wide(state.labels[unit]), random_target(state, unit, stream)
            offers += 1
            search.movers[0], luck = unit, random_numbers.uniform(stream)
            # The unit is weighed alone first, since finding its branches is dearer.
            count, last_count, change = 1, 0, 0.0
            while count > last_count:
                movers, last_count = search.movers[:count], count
                change = energy_change(state, movers, source, target)
                penalty = _penalty_change(state, penalties.weight, movers, source, target)
                if not _accepted((change + least * penalty) / temperature, luck):
                    count = GAVE_UP
                elif count == 1:
                    visits = search.visits[0]
                    count = find_movers(
                        state.adjacency, state.labels, unit, wide(tuning.VISIT_LIMIT), search
                    )
                    rest[unit] = int((search.visits[0] - visits) / tuning.VISITS_PER_STEP)
            movers = search.movers[:count]
            if count == GAVE_UP or not may_follow(state.pinned, movers):
                continue
            for region in (source, target):
                outside -= _squared_violation(state, region)
                regions_outside -= _squared_violation(state, region) > 0.0
            move(state, movers, source, target)
            energy += change
            for region in (source, target):
                outside += _squared_violation(state, region)
                regions_outside += _squared_violation(state, region) > 0.0
            # A narrow band is met only in passing, so a look after each sweep would miss it.
            if bounded and best_violation < np.inf and copies < tuning.COPIES_PER_SWEEP:
                score = _violation_or_zero(outside, regions_outside), overrun(state), energy
                if score < (best_violation, best_overrun, best_energy):
                    best_violation, best_overrun, best_energy = score
                    _copy(state.labels, best)
                    copies += 1
        score = _violation_or_zero(outside, regions_outside), overrun(state), energy
        if score < (best_violation, best_overrun, best_energy):
            best_violation, best_overrun, best_energy = score
            _copy(state.labels, best)
        _adapt_penalties(state, penalties)
    return energy, best_violation, best_overrun, best_energy, offers


@inlined
def _accepted(rise: float, luck: float) -> bool:
    """The rule of Metropolis, for a rise in temperatures. Its first test spares most logarithms."""
    return rise * luck < 1.0 - luck and rise < -np.log(luck)


@inlined
def _violation_or_zero(running_sum: float, regions_outside: int) -> float:
    """The running sum carries rounding, so the count decides whether it is 0."""
    return max(running_sum, np.finfo(np.float64).tiny) if regions_outside else 0.0


@inlined
def _copy(labels: Ints, best: Ints) -> None:
    for unit in range(len(labels)):
        best[unit] = labels[unit]
