"""The result of `agglomerate` and `clink`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd

from contigua._base.errors import InputError, require_choice, require_whole
from contigua._base.wording import counted
from contigua._driver.solver import Solver
from contigua._problem.labels import as_series, largest_first
from contigua._result import tree_exports
from contigua._result.hierarchy import Fusion, Hierarchy, correlation

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.axes import Axes


class Merge:
    """One merge of a `Tree`: two clusters, or more if they were tied."""

    def __init__(self, hierarchy: Hierarchy, number: int) -> None:
        self._hierarchy, self._number = hierarchy, number
        self._node = hierarchy.dendrogram.units + number

    @property
    def id(self) -> int:
        """The id of the cluster that it makes."""
        return int(self._hierarchy.ids[self._node])

    @property
    def children(self) -> tuple[int, ...]:
        """The ids of the clusters that merge, in rising order."""
        nodes = self._hierarchy.dendrogram.children(self._number)
        return tuple(sorted(self._hierarchy.ids[nodes].tolist()))

    @property
    def size(self) -> int:
        """The number of units."""
        return int(self._hierarchy.dendrogram.size[self._node])

    @property
    def lower(self) -> float:
        """The distance at which the children merge."""
        return float(self._hierarchy.dendrogram.lower[self._number])

    @property
    def upper(self) -> float:
        """The largest distance between two children. For a huge tie it is worked out on use."""
        return float(self._hierarchy.heights("upper", self._number))

    @property
    def tied(self) -> bool:
        """Whether several pairs were at the least distance when it was made."""
        return bool(self._hierarchy.dendrogram.tied[self._number])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Merge) and self._facts() == other._facts()

    def __hash__(self) -> int:
        return hash(self._facts())

    def _facts(self) -> tuple[object, ...]:
        return self.id, self.children, self.lower

    def __repr__(self) -> str:
        count = self._hierarchy.dendrogram.child_counts[self._number]
        children = self.children if count <= 10 else f"<{count:,}>"
        return f"Merge(id={self.id}, children={children}, size={self.size}, lower={self.lower:g})"


class _Merges(Sequence[Merge]):
    """Makes each merge on use, as a million objects would cost more than the tree."""

    def __init__(self, hierarchy: Hierarchy) -> None:
        self._hierarchy = hierarchy

    def __len__(self) -> int:
        return len(self._hierarchy.dendrogram.lower)

    def __getitem__(self, at: Any) -> Any:
        numbers = range(len(self))[at]
        if isinstance(numbers, range):
            return [Merge(self._hierarchy, number) for number in numbers]
        return Merge(self._hierarchy, numbers)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return repr(list(self)) if len(self) <= 20 else f"<{len(self):,} merges>"


class Tree:
    """A hierarchy, or a forest if the map is in pieces.

    Ids are as in SciPy: the row positions 0..n-1, then n, n + 1, ... for the merges. Where a
    method takes `fusion`, that picks one height from each merge's interval: "lower", "upper",
    or "natural", the linkage's own summary of the distances between the children.

    Examples
    --------
    >>> points = [[0], [2], [4], [7]]
    >>> tree = contigua.agglomerate(points, weights=None, scale=None, linkage="average")
    >>> first = tree.merges[0]
    >>> first.children, first.lower, first.upper
    ((0, 1, 2), 2.0, 4.0)
    >>> tree.heights("natural").round(1).tolist()
    [2.7, 5.0]
    >>> tree.counts.tolist(), tree.cut(2).tolist()
    ([1, 2, 4], [0, 0, 0, 1])
    """

    def __init__(self, hierarchy: Hierarchy, notices: Sequence[str]) -> None:
        self._hierarchy, self._notices = hierarchy, tuple(notices)

    @property
    def merges(self) -> Sequence[Merge]:
        """The merges, in the order made."""
        return _Merges(self._hierarchy)

    @property
    def roots(self) -> tuple[int, ...]:
        """The id at the top of each piece of the map."""
        return tuple(sorted(self._hierarchy.ids[self._hierarchy.dendrogram.roots].tolist()))

    @property
    def counts(self) -> np.ndarray:
        """The numbers of clusters that `cut` can give, rising."""
        return self._hierarchy.dendrogram.cuts[0][::-1].copy()

    @property
    def reversals(self) -> tuple[int, ...]:
        """The ids of the merges that are lower than one of their children."""
        return tuple(self._hierarchy.ids[self._hierarchy.reversals()].tolist())

    @property
    def lifetimes(self) -> pd.Series:
        """By id, the height at which a node is merged less its own; NaN for a root."""
        lifetimes = pd.Series(self._hierarchy.lifetimes, self._hierarchy.ids, name="lifetime")
        return lifetimes.sort_index().copy()

    @property
    def notices(self) -> tuple[str, ...]:
        """What was done to the data, and the ties that were met."""
        return self._notices

    def cut(self, k: int | None = None, *, height: float | None = None) -> pd.Series:
        """Label the rows by cluster, largest first, with -1 for a dropped row.

        Parameters
        ----------
        k : int, optional
            The number of clusters. If a tie steps over it, the error names the nearest counts.
        height : float, optional
            Instead, stop before the first merge that is higher than this.

        Returns
        -------
        pandas.Series
            The labels.

        Examples
        --------
        >>> tree.cut(2).tolist(), tree.cut(height=1).nunique()
        ([0, 0, 0, 1], 4)
        """
        if k is not None and height is None:
            labels = self._hierarchy.labels_at_count(k)
        elif height is not None and k is None:
            labels = self._hierarchy.labels_at_height(height)
        else:
            raise InputError("Give either k or height to cut the tree.")
        return as_series(self._hierarchy.problem, largest_first(labels))

    def members(self, node: int) -> np.ndarray:
        """Return the row positions under a node.

        Parameters
        ----------
        node : int
            The id of a row or of a merge.

        Returns
        -------
        numpy.ndarray
            In rising order.

        Examples
        --------
        >>> tree.members(4).tolist()
        [0, 1, 2]
        """
        hierarchy = self._hierarchy
        return np.sort(hierarchy.ids[hierarchy.dendrogram.members(hierarchy.node_of(node))])

    def heights(self, fusion: Fusion = "lower") -> np.ndarray:
        """Return one fusion value for each merge.

        Parameters
        ----------
        fusion : {"lower", "upper", "natural"}
            Which height of each merge to take.

        Returns
        -------
        numpy.ndarray
            In the order of the merges.

        References
        ----------
        Fernández, A. and Gómez, S. (2008). Solving non-uniqueness in agglomerative hierarchical
        clustering using multidendrograms. Journal of Classification. doi:10.1007/s00357-008-9004-x

        Examples
        --------
        >>> tree.heights("upper").tolist()
        [4.0, 5.0]
        """
        return self._hierarchy.heights(fusion)

    def cophenetic(self, fusion: Fusion = "lower") -> np.ndarray:
        """Return the height at which each two kept rows join.

        Parameters
        ----------
        fusion : {"lower", "upper", "natural"}
            Which height of each merge to take.

        Returns
        -------
        numpy.ndarray
            Condensed, as by SciPy's `pdist`; inf for rows that never join.

        Examples
        --------
        >>> tree.cophenetic().tolist()
        [2.0, 2.0, 5.0, 2.0, 5.0, 5.0]
        """
        return self._hierarchy.cophenetic(fusion)

    def cophenetic_correlation(
        self, method: Literal["pearson", "spearman"] = "pearson", *, fusion: Fusion = "lower"
    ) -> float:
        """Correlate the cophenetic distances with those of the input.

        Parameters
        ----------
        method : {"pearson", "spearman"}
            Correlate the distances, or their ranks.
        fusion : {"lower", "upper", "natural"}
            Which height of each merge to take.

        Returns
        -------
        float
            Over the pairs that the tree joins.

        Examples
        --------
        >>> round(tree.cophenetic_correlation(), 2)
        0.66
        """
        require_choice("method", method, ("pearson", "spearman"))
        distances = self._hierarchy.paired_distances(fusion)
        if method == "spearman":
            return correlation(*(pd.Series(values).rank().to_numpy() for values in distances))
        return correlation(*distances)

    def descriptors(self) -> pd.Series:
        """Return mdendro's descriptors.

        They are the cophenetic correlation `cor`, the space distortion ratio `sdr`, the
        agglomerative coefficient `ac`, the chaining coefficient `cc` and the tree balance `tb`.

        Returns
        -------
        pandas.Series
            The five, by name.

        References
        ----------
        Fernández, A. and Gómez, S. (2008). Solving non-uniqueness in agglomerative hierarchical
        clustering using multidendrograms. Journal of Classification. doi:10.1007/s00357-008-9004-x

        Examples
        --------
        >>> tree.descriptors().index.tolist()
        ['cor', 'sdr', 'ac', 'cc', 'tb']
        """
        return self._hierarchy.descriptors()

    def to_frame(self) -> pd.DataFrame:
        """Return a table of the merges, by id.

        Returns
        -------
        pandas.DataFrame
            With the children, size and heights of each.

        Examples
        --------
        >>> tree.to_frame()["size"].tolist()
        [3, 4]
        """
        return tree_exports.merge_table(self._hierarchy)

    def to_scipy(self, fusion: Fusion = "lower") -> np.ndarray:
        """Return a SciPy linkage matrix over the kept rows.

        A tie becomes a run of pair merges at one height. SciPy has no forests, so separate
        trees are joined at twice the greatest height.

        Parameters
        ----------
        fusion : {"lower", "upper", "natural"}
            Which height of each merge to take.

        Returns
        -------
        numpy.ndarray
            With a row for each pair merge.

        Examples
        --------
        >>> tree.to_scipy().shape
        (3, 4)
        """
        return self._hierarchy.scipy_matrix(
            fusion, 2 * self.heights(fusion).max(initial=0.0) or 1.0
        )

    def to_networkx(self) -> nx.DiGraph:
        """Return a graph of ids, from parents to children, with size, lower, upper and label.

        Returns
        -------
        networkx.DiGraph
            The tree.

        Examples
        --------
        >>> sorted(tree.to_networkx().successors(4))
        [0, 1, 2]
        """
        return tree_exports.directed_graph(self._hierarchy)

    def to_newick(self, fusion: Fusion = "lower") -> str:
        """Return the tree in Newick format, with one line for each tree of a forest.

        Parameters
        ----------
        fusion : {"lower", "upper", "natural"}
            Which height of each merge to take.

        Returns
        -------
        str
            The rows are named by their ids.

        Examples
        --------
        >>> tree.to_newick().count("(")
        2
        """
        return tree_exports.newick(self._hierarchy, fusion)

    def plot(self, ax: Axes | None = None, *, k: int | None = None, max_leaves: int = 50) -> Axes:
        """Draw the multidendrogram, with fusion intervals shaded and reversals dashed.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            By default, a new figure.
        k : int, optional
            Mark and colour the cut into this many clusters.
        max_leaves : int
            Earlier merges are folded into wedges, so that at most this many branches show.

        Returns
        -------
        matplotlib.axes.Axes
            The drawing.

        References
        ----------
        Fernández, A. and Gómez, S. (2008). Solving non-uniqueness in agglomerative hierarchical
        clustering using multidendrograms. Journal of Classification. doi:10.1007/s00357-008-9004-x

        Examples
        --------
        >>> axes = tree.plot(k=2)
        """
        from contigua._drawing.figures import axes_or_new
        from contigua._drawing.tree_plot import cut_into, draw_tree, tree_size

        require_whole("max_leaves", max_leaves, 2)
        cut = None if k is None else cut_into(self._hierarchy, k)
        size = tree_size(self._hierarchy.dendrogram.units, max_leaves)
        return draw_tree(axes_or_new(ax, size), self._hierarchy, max_leaves, cut)

    def __repr__(self) -> str:
        units = counted(self._hierarchy.dendrogram.units, "unit")
        merges, roots = counted(len(self.merges), "merge"), counted(len(self.roots), "root")
        return f"<Tree: {units}, {merges}, {roots}>"


def tree_of(solver: Solver, notices: Sequence[str]) -> Tree:
    complete = partial(solver.trees.builder.build, all_intervals=True)
    problem = replace(solver.problem, dissimilarity=solver.objective.dissimilarity)
    return Tree(Hierarchy(problem, solver.trees.dendrogram, complete), notices)
