"""Building hierarchies."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial.distance import squareform

from contigua._api.options import PROBLEM_OPTIONS, VALUE_OPTIONS, Options
from contigua._api.tree import Tree, tree_of
from contigua._base.errors import require_choice
from contigua._base.notices import collecting
from contigua._base.progress import showing
from contigua._hierarchy.clink import clink_tree, recommended_order
from contigua._hierarchy.linkages import Linkage
from contigua._problem.relation import IdPairs
from contigua._result.hierarchy import Hierarchy, condensed_distances

_TREE_OPTIONS = (*PROBLEM_OPTIONS, "linkage", "digits", "ties")


def agglomerate(
    data: Any,
    *,
    columns: Any = None,
    id: Any = None,
    weights: Any = "queen",
    snap: float = 0.0,
    islands: str = "keep",
    add_links: IdPairs = (),
    remove_links: IdPairs = (),
    scale: str | None = "auto",
    metric: str = "euclidean",
    missing: str = "raise",
    linkage: Linkage = "ward",
    digits: int | None = None,
    ties: str = "group",
    progress: bool = False,
) -> Tree:
    """Build the hierarchy in which only neighbouring clusters merge, and tied ones together.

    Parameters
    ----------
    data, columns, id, weights, snap, islands, add_links, remove_links, scale, metric, missing
        As in `regionalize`.
    linkage : str, BetweenWithin, Flexible or LanceWilliams
        "ward", "single", "complete", "average", "weighted", "centroid" or "median"; or the 1982
        monotone variants of Ward, "ward_beta" and "ward_gamma", which merge pairs.
    digits : int, optional
        Heights that agree to this many decimals are tied, and are reported so rounded. By
        default only heights that differ by floating-point noise are.
    ties : {"group", "pair"}
        Merge tied clusters at once, or one pair at a time in canonical order.
    progress : bool
        Whether to show progress on standard error.

    Returns
    -------
    Tree

    Notes
    -----
    Under a constraint the seven standard linkages need memory linear in the units and links.
    The others, and any linkage with ``weights=None``, need a matrix and take 20,000 units at most.

    Examples
    --------
    >>> tree = contigua.agglomerate(georgia, columns=["PctPov", "PctBach"], linkage="complete")
    >>> tree.cut(5).nunique(), tree.reversals
    (5, ())
    """
    given = {name: value for name, value in locals().items() if name in _TREE_OPTIONS}
    with collecting() as notices, showing(progress):
        return tree_of(Options.of(given, _TREE_OPTIONS).recipe(data), notices)


def clink(data: Any, *, order: str = "given", progress: bool = False, **options: Any) -> Tree:
    """Build Defays' CLINK tree, in memory linear in the rows.

    CLINK takes no constraint, depends on the order of the rows, and is not the exact complete
    linkage. It gives a minimal ultrametric above the input, in time quadratic in the rows.

    Parameters
    ----------
    data
        As in `regionalize`.
    order : {"given", "recommended"}
        Insert the rows as they stand, or by their rising sum of distances, as Defays advises.
    progress : bool
        Whether to show progress on standard error.
    **options
        `columns`, `id`, `scale`, `metric`, `missing` and `digits`, as in `agglomerate`.

    Returns
    -------
    Tree

    Examples
    --------
    >>> contigua.clink([[0], [1], [5]], scale=None).heights().tolist()
    [1.0, 5.0]
    """
    require_choice("order", order, ("given", "recommended"))
    chosen = _unconstrained(options, (*VALUE_OPTIONS, "digits"))
    with collecting() as notices, showing(progress):
        problem = chosen.problem(data)
        space = problem.dissimilarity.space
        sequence = np.argsort(problem.order) if order == "given" else recommended_order(space)
        build = partial(clink_tree, space, sequence, chosen.tree.digits)
        return Tree(Hierarchy(problem, build(), build), notices)


def dissimilarities(data: Any, **options: Any) -> pd.DataFrame:
    """Return the square table of distances between rows that a run would work from.

    Parameters
    ----------
    data
        As in `regionalize`.
    **options
        `columns`, `id`, `scale`, `metric` and `missing`, as in `regionalize`.

    Returns
    -------
    pandas.DataFrame

    Examples
    --------
    >>> contigua.dissimilarities([[0, 1], [3, 5]], metric="manhattan", scale=None)
         0    1
    0  0.0  7.0
    1  7.0  0.0
    """
    problem = _unconstrained(options, VALUE_OPTIONS).problem(data)
    keys = problem.rows.keys[np.sort(problem.order)]
    return pd.DataFrame(squareform(condensed_distances(problem)), keys, keys)


def _unconstrained(options: dict[str, Any], allowed: tuple[str, ...]) -> Options:
    return Options.of(Options.of(options, allowed).given | {"weights": None}, _TREE_OPTIONS)
