"""Building hierarchies."""

from functools import partial
from typing import Literal, Unpack

import numpy as np
import pandas as pd
from scipy.spatial.distance import squareform

from contigua._api.tree_result import Tree, tree_of
from contigua._base.errors import require_choice
from contigua._base.notices import collecting
from contigua._base.progress import showing
from contigua._driver.solver import Solver
from contigua._hierarchy.clink import clink_tree, recommended_order
from contigua._options.declarations import ClinkOptions, Data, TreeOptions, ValueOptions
from contigua._options.resolving import resolve_options
from contigua._options.signatures import takes
from contigua._problem.building import build_problem
from contigua._result.hierarchy import Hierarchy, condensed_distances


@takes(TreeOptions)
def agglomerate(data: Data, **options: Unpack[TreeOptions]) -> Tree:
    """Build the hierarchy in which only neighbouring clusters merge, and tied ones together.

    Parameters
    ----------
    data : GeoDataFrame, DataFrame or array
        As in `regionalize`.
    **options

    Returns
    -------
    Tree
        The hierarchy.

    Notes
    -----
    Under a constraint the seven standard linkages need memory linear in the units and links.
    The others, and any linkage with ``weights=None``, need a matrix and take 20,000 units at most.

    References
    ----------
    Ferligoj, A. and Batagelj, V. (1982). Clustering with relational constraint. Psychometrika
    47(4), 413-426.

    Fernández, A. and Gómez, S. (2008). Solving non-uniqueness in agglomerative hierarchical
    clustering using multidendrograms. Journal of Classification. doi:10.1007/s00357-008-9004-x

    Examples
    --------
    >>> tree = contigua.agglomerate(georgia, columns=["PctPov", "PctBach"], linkage="complete")
    >>> tree.cut(5).nunique(), tree.reversals
    (5, ())
    """
    settings = resolve_options(options)
    with collecting() as notices, showing(settings["progress"]):
        return tree_of(Solver(build_problem(data, settings), settings), notices)


@takes(ClinkOptions)
def clink(
    data: Data, *, order: Literal["given", "recommended"] = "given", **options: Unpack[ClinkOptions]
) -> Tree:
    """Build Defays' CLINK tree, in memory linear in the rows.

    CLINK takes no constraint, depends on the order of the rows, and is not the exact complete
    linkage. It gives a minimal ultrametric above the input, in time quadratic in the rows.

    Parameters
    ----------
    data : GeoDataFrame, DataFrame or array
        As in `regionalize`.
    order : {"given", "recommended"}
        Insert the rows as they stand, or by their rising sum of distances, as Defays advises.
    **options

    Returns
    -------
    Tree
        The hierarchy.

    References
    ----------
    Defays, D. (1977). An efficient algorithm for a complete link method. The Computer Journal.

    Examples
    --------
    >>> contigua.clink([[0], [1], [5]], scale=None).heights().tolist()
    [1.0, 5.0]
    """
    require_choice("order", order, ("given", "recommended"))
    settings = resolve_options(options, weights=None)
    with collecting() as notices, showing(settings["progress"]):
        problem = build_problem(data, settings)
        space = problem.dissimilarity.space  # Weights bear on its scaling alone.
        sequence = np.argsort(problem.order) if order == "given" else recommended_order(space)
        build = partial(clink_tree, space, sequence, settings["digits"])
        return Tree(Hierarchy(problem, build(), build), notices)


@takes(ValueOptions)
def dissimilarities(data: Data, **options: Unpack[ValueOptions]) -> pd.DataFrame:
    """Return the square table of distances between rows that a run would work from.

    Parameters
    ----------
    data : GeoDataFrame, DataFrame or array
        As in `regionalize`.
    **options

    Returns
    -------
    pandas.DataFrame
        With the ids as its rows and columns.

    Examples
    --------
    >>> contigua.dissimilarities([[0, 1], [3, 5]], metric="manhattan", scale=None)
         0    1
    0  0.0  7.0
    1  7.0  0.0
    """
    problem = build_problem(data, resolve_options(options, weights=None))
    keys = problem.rows.keys[np.sort(problem.order)]
    return pd.DataFrame(squareform(condensed_distances(problem)), keys, keys)
