"""Simulated annealing over transfers. A cut unit takes along the branch that hangs on it.

Bounds are soft here. Each region pays a fine for missing one, which rises while it misses and
falls while it does not, so that load is passed on through regions that are themselves full.
"""

from typing import Any, NamedTuple

import numpy as np

from contigua._base.compiled import Floats, Ints, inlined, kernel, wide
from contigua._problem.limits import miss
from contigua._search import chance
from contigua._search.board import Board, energy_change, move, new_board
from contigua._search.connectivity import Probe, detach, new_probe
from contigua._search.task import Task
from contigua._search.turn import Turn

_COOLING = 0.2  # the last temperature over the first
_PATIENCE = 100  # units that one test of connectedness may visit
_VISITS_PER_CALL = 1_000_000  # Ctrl-C is noticed between calls
_SETTLING_SWEEPS = 60  # cold sweeps in which to come back within the bounds
_FINE = 0.3  # the least fine per mean unit outside a bound, in typical moves


class _Run(NamedTuple):
    random: Ints
    fine: Floats  # (k, b) per mean unit outside a bound
    least_fine: float
    fine_growth: float
    energy: Floats  # now, and the lowest within bounds; both relative to the start
    best: Ints
    offers: Ints  # (1,) moves weighed


def anneal(task: Task, labels: Ints, heat: float, sweeps: int, turn: Turn) -> Ints:
    """Return the best labels seen within bounds, else the last. `heat` is in typical moves."""
    board, probe = new_board(task, labels), new_probe(task.units)
    tally = task.criterion.tally(board.labels, task.k)
    random = chance.new_state(turn.rng)
    typical = _typical_change(board, tally, random, probe.movers[:1])
    # On a plateau no move changes P, and some other scale must do.
    typical = typical or task.criterion.value(labels, task.k) / task.units or 1.0
    least_fine = _FINE * typical * task.units / task.criterion.mass.sum()
    fine = np.full(board.total.shape, least_fine)
    run = _Run(
        random,
        fine,
        least_fine,
        1.0 + 10.0 / (sweeps + 20),
        np.array([0.0, np.inf]),
        board.labels.copy(),
        np.zeros(1, np.int64),
    )
    temperatures = heat * typical * _COOLING ** (np.arange(sweeps + 3) / sweeps)
    temperatures[sweeps:] *= 0.01

    def sweep(run: _Run, temperatures: Floats) -> None:
        run.offers[0] = probe.visits[0] = 0
        _sweep(board, tally, temperatures, run, probe)
        passed_over = task.units * len(temperatures) / 30
        turn.spend(run.offers[0] * task.criterion.move_cost + probe.visits[0] / 2 + passed_over)

    per_call = max(1, int(_VISITS_PER_CALL / (task.units * task.criterion.move_cost)))
    for first in range(0, len(temperatures), per_call):
        sweep(run, temperatures[first : first + per_call])
    for _ in range(_SETTLING_SWEEPS // 4):
        if np.isfinite(run.energy[1]):
            break
        sweep(run._replace(fine_growth=1.3), np.full(4, temperatures[sweeps - 1]))
    return run.best if np.isfinite(run.energy[1]) else board.labels


@inlined
def _propose(board: Board, unit: int, random: Ints) -> int:
    """Draw another region for a unit, by its links to it."""
    source = board.labels[unit]
    if board.free:
        return (source + 1 + chance.below(random, len(board.sizes) - 1)) % len(board.sizes)
    link, skip = board.adjacency.start[unit] - 1, chance.below(random, board.foreign[unit])
    while skip >= 0:
        link += 1
        skip -= board.labels[board.adjacency.other[link]] != source
    return wide(board.labels[board.adjacency.other[link]])


@inlined
def _may_move(board: Board, unit: int) -> bool:
    return (board.foreign[unit] > 0 or board.free) and board.sizes[board.labels[unit]] > 1


@kernel
def _typical_change(board: Board, tally: Any, random: Ints, one: Ints) -> float:
    """What a move changes, averaged on roots, since outliers would dominate a plain mean."""
    total, count = 0.0, 0
    for unit in range(len(board.labels)):
        if _may_move(board, unit):
            one[0], source = unit, wide(board.labels[unit])
            change = energy_change(board, tally, one, source, _propose(board, unit, random))
            if change != 0.0:
                total, count = total + np.sqrt(abs(change)), count + 1
    return (total / count) ** 2 if count else 0.0


@inlined
def _fine_change(board: Board, fine: Floats, movers: Ints, source: int, target: int) -> float:
    limits, change = board.limits, 0.0
    for column in range(len(limits.low)):
        load = 0.0
        for unit in movers:
            load += limits.load[unit, column]
        for region, gain in ((source, -load), (target, load)):
            total = board.total[region, column]
            worse = miss(limits, column, total + gain) - miss(limits, column, total)
            change += fine[region, column] * worse
    return change


@inlined
def _adjust_fines(board: Board, run: _Run) -> bool:
    """Return whether every region is within bounds."""
    within = True
    for region in range(len(board.sizes)):
        for column in range(board.total.shape[1]):
            if miss(board.limits, column, board.total[region, column]) > 0.0:
                run.fine[region, column] *= run.fine_growth
                within = False
            else:
                eased = run.fine[region, column] / np.sqrt(run.fine_growth)
                run.fine[region, column] = max(run.least_fine, eased)
    return within


@kernel
def _sweep(board: Board, tally: Any, temperatures: Floats, run: _Run, probe: Probe) -> None:
    """At each temperature, offer every border unit one move."""
    for temperature in temperatures:
        for unit in range(len(board.labels)):
            if not _may_move(board, unit):
                continue
            source, target = wide(board.labels[unit]), _propose(board, unit, run.random)
            run.offers[0] += 1
            probe.movers[0] = unit
            movers = probe.movers[:1]
            change = energy_change(board, tally, movers, source, target)
            rise = change + _fine_change(board, run.fine, movers, source, target)
            if rise > 10.0 * temperature:
                continue
            allowed = -temperature * np.log(chance.uniform(run.random))
            if rise >= allowed:
                continue
            count = detach(board.adjacency, board.labels, unit, _PATIENCE, probe)
            movers = probe.movers[:count]
            if count > 1:
                change = energy_change(board, tally, movers, source, target)
                rise = change + _fine_change(board, run.fine, movers, source, target)
            if count > 0 and rise < allowed:
                move(board, tally, movers, source, target)
                run.energy[0] += change
        if _adjust_fines(board, run) and run.energy[0] < run.energy[1]:
            run.energy[1] = run.energy[0]
            for unit in range(len(board.labels)):
                run.best[unit] = board.labels[unit]
