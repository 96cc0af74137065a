"""The tree of a problem's units, and its cuts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from contigua._base.notices import notify
from contigua._base.wording import counted
from contigua._hierarchy.builder import Builder
from contigua._hierarchy.dendrogram import Dendrogram


@dataclass(frozen=True, eq=False)
class Trees:
    """A builder whose tree is made once."""

    builder: Builder
    of_values: bool  # Ties in a tree of places are nothing to the user.

    @cached_property
    def dendrogram(self) -> Dendrogram:
        tree = self.builder.build()
        if tree.tied_steps and self.of_values:
            by_pairs = self.builder.by_pairs or self.builder.method.merges_pairs
            how = "broke them in canonical order" if by_pairs else "made the tied merges together"
            notify(f"The tree met ties at {counted(tree.tied_steps, 'step')}, and {how}.")
        return tree

    def cut(self, k: int) -> np.ndarray:
        if k not in self.dendrogram.cuts[0] and self.of_values:
            notify(
                f"A tie in the tree steps over {k} regions; that step was finished pair by pair."
            )
        return self.builder.cut_exactly(self.dendrogram, k)
