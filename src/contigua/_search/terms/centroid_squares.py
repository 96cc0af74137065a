"""The sum of squares on Euclidean data, from region centres: a move costs O(columns)."""

from typing import NamedTuple, Self

import numpy as np

from contigua._arrays.compiled import Floats, Ints, implements, inlined, kernel, wide
from contigua._arrays.space import SQUARES, Space, squared_gap
from contigua._search import tuning
from contigua._search.terms import term
from contigua._search.terms.term import Blocks, Likeness, left_of


class _Centres(NamedTuple):
    points: Floats
    mass: Floats
    centre: Floats  # (k, p)
    size: Floats  # (k,) the regions' masses
    movers_centre: Floats  # (1, p) scratch
    nothing: float  # A size below this is what rounding leaves of 0.


class CentroidSquares(Likeness):
    @classmethod
    def empty(cls, units: int) -> Self:
        """With no columns, all units are alike."""
        return cls(Space(np.empty((units, 0)), SQUARES, 1.0), np.ones(units))

    def statistics(self, labels: Ints, k: int) -> _Centres:
        return self._measured(labels, k)[0]

    def costs(self, labels: Ints, k: int) -> Floats:
        return self._measured(labels, k)[1]

    def contracted(self, blocks: Blocks) -> Self:
        statistics = self._measured(blocks.of, blocks.total)[0]
        return type(self)(self.space._replace(points=statistics.centre), statistics.size)

    @property
    def move_cost(self) -> float:
        return self.space.points.shape[1] / tuning.NUMBERS_PER_STEP

    def _measured(self, labels: Ints, k: int) -> tuple[_Centres, Floats]:
        points, columns = self.space.points, self.space.points.shape[1]
        centres, scratch = np.zeros((k, columns)), np.zeros((1, columns))
        statistics = _Centres(points, self.mass, centres, np.zeros(k), scratch, self.nothing)
        costs = np.zeros(k)
        _measure(statistics, labels, costs)
        return statistics, costs


@kernel
def _measure(self: _Centres, labels: Ints, costs: Floats) -> None:
    """Write the regions' centres and sizes into `self`, and their `costs`; all start at zero."""
    for unit in range(len(labels)):
        region = wide(labels[unit])
        self.size[region] += self.mass[unit]
        if self.mass[unit]:
            _pull(self.centre, region, self.points, unit, self.mass[unit] / self.size[region])
    for unit in range(len(labels)):
        gap = squared_gap(self.points, unit, self.centre, wide(labels[unit]))
        costs[labels[unit]] += self.mass[unit] * gap


@inlined
def _pull(centre: Floats, region: int, points: Floats, row: int, share: float) -> None:
    for column in range(points.shape[1]):
        centre[region, column] += share * (points[row, column] - centre[region, column])


@inlined
def _centre_movers(self: _Centres, movers: Ints) -> float:
    """Put the movers' centre in `movers_centre`, and return their mass."""
    mass = 0.0
    for unit in movers:
        mass += self.mass[unit]
        if self.mass[unit]:
            _pull(self.movers_centre, wide(0), self.points, wide(unit), self.mass[unit] / mass)
    return mass


@implements(term.change, _Centres)
def _change(self: _Centres, labels: Ints, movers: Ints, source: int, target: int) -> float:
    if len(movers) == 1:
        mass, points, row = self.mass[movers[0]], self.points, wide(movers[0])
    else:
        mass, points, row = _centre_movers(self, movers), self.movers_centre, 0
    to_target = squared_gap(points, row, self.centre, target)
    to_source = squared_gap(points, row, self.centre, source)
    left = left_of(self.size[source], mass, self.nothing)
    saved = to_source * self.size[source] / left if left else 0.0
    added = to_target * self.size[target] / (self.size[target] + mass) if mass else 0.0
    return mass * (added - saved)


@implements(term.commit, _Centres)
def _commit(self: _Centres, labels: Ints, movers: Ints, source: int, target: int) -> None:
    mass, row = _centre_movers(self, movers), wide(0)
    self.size[source] = left_of(self.size[source], mass, self.nothing)
    self.size[target] += mass
    _pull(self.centre, target, self.movers_centre, row, mass / self.size[target] if mass else 0.0)
    if self.size[source] > 0.0:
        _pull(self.centre, source, self.movers_centre, row, -mass / self.size[source])
