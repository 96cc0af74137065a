"""The weight of the links that borders cut. As a price, this is the penalty of Potts (1952)."""

from dataclasses import dataclass
from typing import NamedTuple, Self

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Floats, Ints, implements
from contigua._search.terms import term
from contigua._search.terms.term import Blocks, Part, Term


class _Links(NamedTuple):
    start: Ints
    other: Ints
    weight: Floats


@dataclass(frozen=True, eq=False)
class Borders(Term):
    links: Adjacency  # those that hold the regions together

    def statistics(self, labels: Ints, k: int) -> _Links:
        return _Links(*self.links)

    def costs(self, labels: Ints, k: int) -> Floats:
        return self.links.borders(labels, k) / 2

    def contracted(self, blocks: Blocks) -> Self:
        return type(self)(blocks.links)

    def among(self, part: Part) -> Self:
        return type(self)(part.links)


@implements(term.change, _Links)
def _change(self: _Links, labels: Ints, movers: Ints, source: int, target: int) -> float:
    """The movers are a unit and its branches, so only the first has links to what stays behind."""
    first, longer = movers[0], 0.0
    for link in range(self.start[first], self.start[first + 1]):
        beside = labels[self.other[link]]
        longer += self.weight[link] * (int(beside == source) - int(beside == target))
    for at in range(1, len(movers)):
        for link in range(self.start[movers[at]], self.start[movers[at] + 1]):
            other = self.other[link]
            if other == first or labels[other] == target:
                longer -= self.weight[link]
    return longer


@implements(term.commit, _Links)
def _commit(self: _Links, labels: Ints, movers: Ints, source: int, target: int) -> None:
    """The labels tell all."""
