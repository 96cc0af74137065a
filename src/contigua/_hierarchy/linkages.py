"""What each linkage asks of the kernels."""

from typing import NamedTuple

from contigua._hierarchy import store
from contigua._hierarchy.store import Formula


class Method(NamedTuple):
    formula: Formula
    exponent: float | None = None  # the power of plain distances that the formula takes

    @property
    def merges_pairs(self) -> bool:
        """Whether there is no formula for more than two children."""
        return self.formula.family >= store.LANCE_WILLIAMS

    @property
    def needs_matrix(self) -> bool:
        return self.formula.family >= store.FLEXIBLE
