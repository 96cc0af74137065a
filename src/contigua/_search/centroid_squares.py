"""The sum of squares on Euclidean data, from region centres: a move costs O(columns)."""

from typing import NamedTuple, Self

import numpy as np

from contigua._base.compiled import Floats, Ints, implements, inlined, kernel
from contigua._problem.space import squared_gap
from contigua._search import criterion
from contigua._search.criterion import Criterion


class _Tally(NamedTuple):
    points: Floats
    mass: Floats
    centre: Floats  # (k + 1, p); the last row is scratch for the movers' centre
    size: Floats  # (k,)


class CentroidSquares(Criterion):
    def tally(self, labels: Ints, k: int) -> _Tally:
        return self._measured(labels, k)[0]

    def costs(self, labels: Ints, k: int) -> Floats:
        return self._measured(labels, k)[1]

    def contracted(self, blocks: Ints, count: int) -> Self:
        tally = self.tally(blocks, count)
        return type(self)(self.space._replace(points=tally.centre[:count]), tally.size)

    @property
    def move_cost(self) -> float:
        return 0.95 + self.space.points.shape[1] / 120

    def _measured(self, labels: Ints, k: int) -> tuple[_Tally, Floats]:
        points = self.space.points
        tally = _Tally(points, self.mass, np.zeros((k + 1, points.shape[1])), np.zeros(k))
        costs = np.zeros(k)
        _measure(tally, labels, costs)
        return tally, costs


@kernel
def _measure(self: _Tally, labels: Ints, costs: Floats) -> None:
    for unit in range(len(labels)):
        region = labels[unit]
        self.size[region] += self.mass[unit]
        _pull(self.centre, region, self.points, unit, self.mass[unit] / self.size[region])
    for unit in range(len(labels)):
        gap = squared_gap(self.points, unit, self.centre, labels[unit])
        costs[labels[unit]] += self.mass[unit] * gap


@inlined
def _pull(centre: Floats, region: int, points: Floats, row: int, share: float) -> None:
    for column in range(points.shape[1]):
        centre[region, column] += share * (points[row, column] - centre[region, column])


@inlined
def _centre_movers(self: _Tally, movers: Ints) -> float:
    """Put the movers' centre in the scratch row, and return their mass."""
    mass = 0.0
    for unit in movers:
        mass += self.mass[unit]
        _pull(self.centre, len(self.size), self.points, unit, self.mass[unit] / mass)
    return mass


@implements(criterion.change, _Tally)
def _change(self: _Tally, labels: Ints, movers: Ints, source: int, target: int) -> float:
    if len(movers) == 1:
        mass = self.mass[movers[0]]
        to_target = squared_gap(self.points, movers[0], self.centre, target)
        to_source = squared_gap(self.points, movers[0], self.centre, source)
    else:
        mass = _centre_movers(self, movers)
        to_target = squared_gap(self.centre, len(self.size), self.centre, target)
        to_source = squared_gap(self.centre, len(self.size), self.centre, source)
    left = self.size[source] - mass
    saved = to_source * self.size[source] / left if left > 0.0 else 0.0
    return mass * (to_target * self.size[target] / (self.size[target] + mass) - saved)


@implements(criterion.commit, _Tally)
def _commit(self: _Tally, labels: Ints, movers: Ints, source: int, target: int) -> None:
    mass = _centre_movers(self, movers)
    self.size[source] -= mass
    self.size[target] += mass
    _pull(self.centre, target, self.centre, len(self.size), mass / self.size[target])
    if self.size[source] > 0.0:
        _pull(self.centre, source, self.centre, len(self.size), -mass / self.size[source])
