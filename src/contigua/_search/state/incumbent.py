"""The best labels of a run, kept so that a trial costs only the units in its few regions."""

from typing import NamedTuple

import numpy as np

from contigua._arrays import random_numbers
from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Floats, Ints, inlined, kernel, wide
from contigua._arrays.random_numbers import log_uniform, new_stream
from contigua._search import tuning
from contigua._search.state.task import Task

_END = -1


class _Members(NamedTuple):
    """Each region's units, as a linked list."""

    first: Ints  # (k,)
    following: Ints  # (n,)


class _Drawing(NamedTuple):
    """Scratch for `_draw_patch`."""

    contact: Floats  # (k,) links with the group so far; -1 for a chosen region; all 0 in between
    touched: Ints  # (k,) the regions whose contact is not 0
    units: Ints  # (n,)


class Patch(NamedTuple):
    """A few regions as a task of their own."""

    task: Task
    labels: Ints  # 0..task.k-1
    regions: Ints  # their numbers on the whole map
    units: Ints  # likewise


class Incumbent:
    def __init__(self, task: Task, labels: Ints) -> None:
        n, k = task.units, task.k
        self.task, self.labels = task, labels.astype(np.int32)
        self.violations = task.own_limits.violations(labels, k).sum(axis=1)
        self.rooms = task.rooms(self.labels)
        self.costs = _greatest_costs(task, self.labels)
        self._members = _Members(np.empty(k, np.int32), np.empty(n, np.int32))
        self._drawing = _Drawing(np.zeros(k), np.empty(k, np.int32), np.empty(n, np.int32))
        self._unit_place, self._region_place = np.full(n, -1, np.int32), np.empty(k, np.int32)
        self._everything = np.arange(k, dtype=np.int32), np.arange(n, dtype=np.int32)
        _list_members(self.labels, *self._everything, self._members)

    def draw_patch(self, rng: np.random.Generator) -> Patch:
        """One or two groups of neighbouring regions, the first where the trouble is."""
        # Evenly on a logarithmic scale, since small trials are cheap.
        task, count = self.task, int(log_uniform(rng, tuning.FEW, tuning.MOST_TRIAL_REGIONS + 1))
        if count >= task.k:
            return Patch(task, self.labels.copy(), *self._everything)
        if task.bounded and (trouble := self.violations.cumsum())[-1] > 0:
            first = np.searchsorted(trouble, rng.random() * trouble[-1])
        else:
            first = rng.integers(task.k) if task.is_sum else self.costs.argmax()
        jump_at, stream = int(rng.integers(2, 2 * count)), new_stream(rng)  # Half get two groups.
        regions = np.full(count, first, np.int32)
        links, drawing = task.links, self._drawing
        size = _draw_patch(links, self.labels, self._members, jump_at, stream, drawing, regions)
        units = np.sort(drawing.units[:size])
        self._region_place[regions] = self._everything[0][:count]
        labels = self._region_place[self.labels[units]]
        part = task.among(units, regions, self._unit_place).with_rooms(labels, self.rooms)
        return Patch(part, labels, regions, units)

    def adopt(self, patch: Patch, labels: Ints) -> None:
        """Take new labels for a patch."""
        task, k = patch.task, len(patch.regions)
        self.labels[patch.units] = patch.regions[labels]
        _list_members(self.labels, patch.regions, patch.units, self._members)
        if task.bounded:
            self.rooms = task.rooms(labels)
            self.violations[patch.regions] = task.own_limits.violations(labels, k).sum(axis=1)
        if not task.is_sum:
            self.costs[patch.regions] = _greatest_costs(task, labels)


def _greatest_costs(task: Task, labels: Ints) -> Floats:
    """By region, those of the terms that count only their worst region."""
    costs = (weight * term.costs(labels, task.k) for weight, term in task.terms if not term.is_sum)
    return sum(costs, np.zeros(task.k))


@kernel
def _list_members(labels: Ints, regions: Ints, units: Ints, members: _Members) -> None:
    """Write the lists of these regions, given all their units."""
    for region in regions:
        members.first[region] = _END
    for unit in units:
        members.following[unit] = members.first[labels[unit]]
        members.first[labels[unit]] = unit


@inlined
def _draw_neighbour(drawing: _Drawing, touched: int, stream: Ints) -> int:
    """Draw a region by the root of its contact, so that short borders get their turn too."""
    drawn, total = _END, 0.0
    for at in range(touched):
        odds = np.sqrt(max(drawing.contact[drawing.touched[at]], 0.0))
        total += odds
        if random_numbers.uniform(stream) * total < odds:
            drawn = wide(drawing.touched[at])
    return drawn


@kernel
def _draw_patch(
    adjacency: Adjacency,
    labels: Ints,
    members: _Members,
    jump_at: int,
    stream: Ints,
    drawing: _Drawing,
    regions: Ints,
) -> int:
    """Fill `regions` after its first with distinct ones, and `drawing.units` with their units.

    After `jump_at` regions a second group begins, anywhere. Returns the number of units.
    """
    contact, size, touched = drawing.contact, 0, 0
    for at in range(len(regions)):
        if at == jump_at:
            for region in drawing.touched[:touched]:
                contact[region] = min(contact[region], 0.0)
            touched = 0
        drawn = _draw_neighbour(drawing, touched, stream) if at else wide(regions[0])
        while drawn == _END or contact[drawn] < 0.0:
            drawn = random_numbers.below(stream, len(contact))
        regions[at], contact[drawn] = drawn, -1.0
        unit = members.first[drawn]
        while unit != _END:
            drawing.units[size] = unit
            size += 1
            for link in range(adjacency.start[unit], adjacency.start[unit + 1]):
                beside = labels[adjacency.other[link]]
                if contact[beside] == 0.0:
                    drawing.touched[touched] = beside
                    touched += 1
                if contact[beside] >= 0.0:
                    contact[beside] += adjacency.weight[link]
            unit = members.following[unit]
    for at in range(touched + len(regions)):
        contact[drawing.touched[at] if at < touched else regions[at - touched]] = 0.0
    return size
