"""Several weighted terms as one, for kernels.

A kernel is compiled for each sequence of types. So that common mixes share one compilation, the
usual terms always come first, with a weight of 0 where they are not wanted.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Ints, implements
from contigua._search.terms import term
from contigua._search.terms.borders import Borders
from contigua._search.terms.centroid_squares import CentroidSquares
from contigua._search.terms.term import Statistics, Term, Weighted

_USUAL = CentroidSquares.empty(1), Borders(Adjacency.unlinked(1))


class _Sum(NamedTuple):
    weight: float
    first: Statistics
    rest: Statistics


class _End(NamedTuple):
    value: float = 0.0


def mixed(terms: Sequence[Weighted], labels: Ints, k: int) -> Statistics:
    """The statistics of the weighted sum."""
    entries = [(type(one), weight, one.statistics(labels, k)) for weight, one in terms]
    ordered = []
    for usual in _USUAL:
        at = next((at for at, entry in enumerate(entries) if entry[0] is type(usual)), None)
        ordered.append((type(usual), 0.0, _idle(usual)) if at is None else entries.pop(at))
    chain: Statistics = _End()
    for _, weight, statistics in reversed(ordered + entries):
        chain = _Sum(float(weight), statistics, chain)
    return chain


@cache
def _idle(one: Term) -> Statistics:
    return one.statistics(np.zeros(1, np.int32), 1)


@implements(term.change, _Sum)
def _sum_change(self: _Sum, labels: Ints, movers: Ints, source: int, target: int) -> float:
    change = term.change(self.rest, labels, movers, source, target)
    if self.weight != 0.0:
        change += self.weight * term.change(self.first, labels, movers, source, target)
    return change


@implements(term.commit, _Sum)
def _sum_commit(self: _Sum, labels: Ints, movers: Ints, source: int, target: int) -> None:
    term.commit(self.rest, labels, movers, source, target)
    if self.weight != 0.0:
        term.commit(self.first, labels, movers, source, target)


@implements(term.change, _End)
def _no_change(self: _End, labels: Ints, movers: Ints, source: int, target: int) -> float:
    return 0.0


@implements(term.commit, _End)
def _no_commit(self: _End, labels: Ints, movers: Ints, source: int, target: int) -> None:
    """There is nothing to keep."""
