"""Several weighted terms as one, for kernels.

A kernel is compiled for each sequence of types. So that common mixes share one compilation, the
usual terms always come first, with a weight of 0 where they are not wanted. The terms of
plans come all together, or not at all.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Floats, Ints, implements
from contigua._search.terms import term
from contigua._search.terms.assignment import Assignment
from contigua._search.terms.borders import Borders
from contigua._search.terms.caps import Capped
from contigua._search.terms.centroid_squares import CentroidSquares
from contigua._search.terms.pieces import Pieces
from contigua._search.terms.term import Statistics, Term, Weighted

_USUAL = CentroidSquares.empty(1), Borders(Adjacency.unlinked(1))
_OF_PLANS = Assignment(np.zeros(1), sparse.csr_array((1, 1))), Pieces.of(np.zeros(1, int))


class _Sum(NamedTuple):
    weight: float
    first: Statistics
    rest: Statistics


class _End(NamedTuple):
    value: float = 0.0


def mixed(
    terms: Sequence[Weighted], caps: Sequence[Weighted], room: Floats, labels: Ints, k: int
) -> tuple[Statistics, Statistics]:
    """The statistics of the terms' sum, and of the sum of what is over the caps.

    Moves keep `room` up to date: how far each of the caps is from being passed.
    """
    of_plans = _OF_PLANS if caps or any(isinstance(one, Assignment) for _, one in terms) else ()
    # Any other kind of term needs a compilation of its own, which idle centres would only slow.
    is_usual = all(isinstance(one, CentroidSquares | Borders | Assignment) for _, one in terms)
    summed: Statistics = _End()
    for at, one in _in_order(terms, (*(_USUAL if is_usual else _USUAL[1:]), *of_plans[:1])):
        weight, statistics = (
            (0, _idle(one)) if at < 0 else (terms[at][0], one.statistics(labels, k))
        )
        summed = _Sum(float(weight), statistics, summed)
    over: Statistics = _End()
    for at, one in _in_order(caps, of_plans):
        weight, statistics = (0, _idle(one)) if at < 0 else (caps[at][0], one.statistics(labels, k))
        over = _Sum(float(weight), Capped(statistics, room[at:]), over)
    return summed, over


def _in_order(terms: Sequence[Weighted], usual: Sequence[Term]) -> list[tuple[int, Term]]:
    """Each term with its place. First come the usual kinds, with -1 for one that is not wanted."""
    others, first = {at: one for at, (_, one) in enumerate(terms)}, []
    for idle in usual:
        at = next((at for at, one in others.items() if type(one) is type(idle)), -1)
        first.append((at, others.pop(at, idle)))
    return [*first, *others.items()]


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
