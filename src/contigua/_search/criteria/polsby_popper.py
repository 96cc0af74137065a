"""The mean of perimeter² / (4π area): the inverse of the score of Polsby and Popper (1991).

Belotti, Buchanan and Ezazipour lower the same, since the mean score would hide one bad district.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Flags, Floats, Ints, implements, inlined, routine
from contigua._arrays.space import least_of
from contigua._search.criteria import Criterion
from contigua._search.terms import term
from contigua._search.terms.term import Blocks, Part, Term, left_of


class _Shapes(NamedTuple):
    areas: Floats
    perimeters: Floats
    shared: Adjacency
    area: Floats  # (k,)
    perimeter: Floats  # (k,)
    moving: Flags  # scratch
    nothing: float


@dataclass(frozen=True, eq=False)
class Jaggedness(Term):
    areas: Floats
    perimeters: Floats
    shared: Adjacency  # with the lengths of the borders for weights

    def statistics(self, labels: Ints, k: int) -> _Shapes:
        area = np.bincount(labels, self.areas, k).astype(float)
        perimeter, nothing = self._perimeters_of(labels, k), least_of(self.areas) / 2
        scratch = np.zeros(len(labels), bool)
        return _Shapes(self.areas, self.perimeters, self.shared, area, perimeter, scratch, nothing)

    def costs(self, labels: Ints, k: int) -> Floats:
        return _cost(self._perimeters_of(labels, k), np.bincount(labels, self.areas, k))

    def contracted(self, blocks: Blocks) -> Self:
        shared = self.shared.contracted(blocks.of, blocks.total)
        perimeters = self._perimeters_of(blocks.of, blocks.total)
        return type(self)(blocks.sums(self.areas), perimeters, shared)

    def among(self, part: Part) -> Self:
        units = part.units
        return type(self)(self.areas[units], self.perimeters[units], self.shared.among(units))

    @cached_property
    def _unshared(self) -> Floats:
        return self.perimeters - self.shared.borders(np.arange(len(self.areas)), len(self.areas))

    def _perimeters_of(self, labels: Ints, k: int) -> Floats:
        return np.bincount(labels, self._unshared, k) + self.shared.borders(labels, k)


@inlined
def _cost(perimeter: Any, area: Any) -> Any:
    return perimeter**2 * (area > 0.0) / (4 * np.pi * area + (area <= 0.0))


@routine
def _after(
    self: _Shapes, labels: Ints, movers: Ints, source: int, target: int
) -> tuple[float, float, float]:
    """The movers' area, and the perimeters of the two regions once they have moved."""
    shared, area, left, joined = self.shared, 0.0, self.perimeter[source], self.perimeter[target]
    for unit in movers:  # They go one by one.
        area += self.areas[unit]
        left, joined = left - self.perimeters[unit], joined + self.perimeters[unit]
        for link in range(shared.start[unit], shared.start[unit + 1]):
            beside = target if self.moving[shared.other[link]] else labels[shared.other[link]]
            left += 2.0 * shared.weight[link] * (beside == source)
            joined -= 2.0 * shared.weight[link] * (beside == target)
        self.moving[unit] = True
    for unit in movers:
        self.moving[unit] = False
    return area, left, joined


@implements(term.change, _Shapes)
def _change(self: _Shapes, labels: Ints, movers: Ints, source: int, target: int) -> float:
    (moved, left, joined), area = _after(self, labels, movers, source, target), self.area
    change = _cost(left, left_of(area[source], moved, self.nothing))
    change += _cost(joined, area[target] + moved) - _cost(self.perimeter[target], area[target])
    return change - _cost(self.perimeter[source], area[source])


@implements(term.commit, _Shapes)
def _commit(self: _Shapes, labels: Ints, movers: Ints, source: int, target: int) -> None:
    moved, left, joined = _after(self, labels, movers, source, target)
    self.perimeter[source], self.perimeter[target] = left, joined
    self.area[source] = left_of(self.area[source], moved, self.nothing)
    self.area[target] += moved


CRITERION = Criterion(
    lambda units: Jaggedness(*units.outlines()),
    needs="polygons",
    aim="Make the regions compact, by giving them short outlines for their areas.",
    quantity="mean of 1 / Polsby-Popper",
    of_outlines=True,
    is_mean=True,
    steps=2.0,  # Few plans are equally good. With the usual, one seed in six misses the best.
    provable=True,
)
