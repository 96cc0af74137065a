"""A cost for each unit in each region, such as its trip to the site, or its leaving an old one."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from contigua._arrays.compiled import Floats, Ints, implements, inlined, kernel
from contigua._arrays.space import membership
from contigua._search.terms import term
from contigua._search.terms.term import Blocks, Part, Term


class _Savings(NamedTuple):
    start: Ints  # (n + 1,)
    region: Ints  # rising for each unit
    saving: Floats


@dataclass(frozen=True, eq=False)
class Assignment(Term):
    """Memory follows the pairs that are listed, and not the units times the regions."""

    otherwise: Floats  # (n,) the cost in any region that is not listed
    savings: sparse.csr_array  # (n, k) how much less it is in those that are

    @cached_property
    def _rows(self) -> _Savings:
        rows = self.savings if self.savings.has_sorted_indices else self.savings.sorted_indices()
        return _Savings(rows.indptr.astype(np.int64), rows.indices.astype(np.int32), rows.data)

    def statistics(self, labels: Ints, k: int) -> _Savings:
        return self._rows

    def costs(self, labels: Ints, k: int) -> Floats:
        costs = np.zeros(k)
        _add_costs(self.statistics(labels, k), self.otherwise, labels.astype(np.int32), costs)
        return costs.clip(0)

    def costs_by_row(self, labels: Ints, k: int) -> Floats:
        members = membership(labels, k, np.ones(len(labels)))
        return (members @ self.otherwise)[:, None] - (members @ self.savings).toarray()

    def table(self, units: slice) -> Floats:
        """The costs of these units in every region."""
        return self.otherwise[units, None] - self.savings[units].toarray()

    def contracted(self, blocks: Blocks) -> Self:
        return type(self)(blocks.sums(self.otherwise), blocks.row_sums(self.savings))

    def among(self, part: Part) -> Self:
        return type(self)(self.otherwise[part.units], self.savings[part.units][:, part.regions])


@inlined
def _saving(self: _Savings, unit: int, region: int) -> float:
    low, high = self.start[unit], self.start[unit + 1]
    while low < high:
        middle = (low + high) >> 1
        if self.region[middle] == region:
            return self.saving[middle]
        low, high = (middle + 1, high) if self.region[middle] < region else (low, middle)
    return 0.0


@kernel
def _add_costs(self: _Savings, otherwise: Floats, labels: Ints, costs: Floats) -> None:
    """Add to each region's entry of `costs` those of its units."""
    for unit in range(len(labels)):
        costs[labels[unit]] += otherwise[unit] - _saving(self, unit, labels[unit])


@implements(term.change, _Savings)
def _change(self: _Savings, labels: Ints, movers: Ints, source: int, target: int) -> float:
    change = 0.0
    for unit in movers:
        change += _saving(self, unit, source) - _saving(self, unit, target)
    return change


@implements(term.commit, _Savings)
def _commit(self: _Savings, labels: Ints, movers: Ints, source: int, target: int) -> None:
    """The labels tell all."""
