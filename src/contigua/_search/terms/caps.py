"""Ceilings on terms, such as on the splits or the share moved, which hold for the whole map."""

from typing import NamedTuple

from contigua._arrays.compiled import Floats, Ints, implements
from contigua._search.terms import term
from contigua._search.terms.term import Statistics, Term


class Cap(NamedTuple):
    """A search lowers a term that is over its cap before it heeds the energy."""

    term: Term  # It must be a sum, and leave nothing out on blocks.
    most: float
    norm: float | None  # So much of it is as bad as a mean unit outside a bound; None for a block.
    is_rule: bool = False  # Other caps give way if the bounds cannot be met under them.


class Capped(NamedTuple):
    """As a term, this is how far another is over its cap."""

    statistics: Statistics
    room: Floats  # Its first entry is this term's.


@implements(term.change, Capped)
def _change(self: Capped, labels: Ints, movers: Ints, source: int, target: int) -> float:
    rise = term.change(self.statistics, labels, movers, source, target)
    return max(rise - self.room[0], 0.0) - max(-self.room[0], 0.0)


@implements(term.commit, Capped)
def _commit(self: Capped, labels: Ints, movers: Ints, source: int, target: int) -> None:
    self.room[0] -= term.change(self.statistics, labels, movers, source, target)
    term.commit(self.statistics, labels, movers, source, target)
