"""The main entry point."""

from collections.abc import Mapping
from typing import Any

from contigua._api.options import REGION_OPTIONS, Options
from contigua._api.regionalization import Regionalization
from contigua._base.errors import require_whole
from contigua._base.notices import collecting
from contigua._base.progress import showing
from contigua._hierarchy.linkages import Linkage
from contigua._problem.bounds import Interval
from contigua._problem.relation import IdPairs
from contigua._result.run import Run


def regionalize(
    data: Any,
    k: int,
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
    criterion: str = "ssq",
    effort: str = "normal",
    init: Any = "tree",
    size: Interval | None = None,
    bounds: Mapping[Any, Interval] | None = None,
    compactness: float = 0.0,
    seed: int = 0,
    n_jobs: int = 1,
    progress: bool = False,
) -> Regionalization:
    """Group the rows into exactly k connected regions, as homogeneous as can be found.

    The same data and seed give the same regions in any row order and with any `n_jobs`.

    Parameters
    ----------
    data : GeoDataFrame, DataFrame or array of shape (n, p)
        One row per unit. With a precomputed metric, a square or condensed matrix, or a frame
        with a column for each row's id.
    k : int
        The number of regions.
    columns : list of str, optional
        By default all numeric columns, except the key, bounded columns and an earlier `region`.
    id : str, optional
        The key column, to which ids in weights and links refer. By default, the index.
    weights : "queen", "rook", Graph, W, networkx graph, sparse matrix, path or None
        Which units are neighbours; None for no constraint. Labelled weights are matched by id,
        a sparse matrix by position.
    snap, islands, add_links, remove_links
        Changes to the links, as in `contiguity`.
    scale : {"auto", "zscore", "minmax", "robust", None}
        How columns are made comparable. "auto" takes z-scores where the metric suits them.
    metric : str
        "euclidean", "sqeuclidean", "manhattan", "chebyshev", "canberra", "mahalanobis",
        "matching", "jaccard", "chisquare", "pearson", "pearson_unsigned", "precomputed" or
        "precomputed_squared".
    missing : {"raise", "drop", "neighbours"}
        Refuse missing values, leave their rows out, or fill in the neighbours' mean.
    linkage, digits
        The tree to start from, as in `agglomerate`.
    criterion : {"ssq", "diameter"}
        Lower the sum of squares within regions, or the largest distance within any region.
    effort : {"normal", "none", "cludia", "thorough"}
        The strong search; the start as it is; the 1982 descent; or a search 16 times as long.
    init : "tree", "random", RandomStart or labels
        Where to start. Labels must form k connected regions.
    size : (low, high), optional
        Inclusive bounds on each region's number of units, with None for an open end.
    bounds : dict, optional
        Such bounds on sums of columns: ``{"pop": (low, high)}``.
    compactness : float
        How much homogeneity to give up for shorter borders. The useful range is 0 to 1.
    seed : int
        Fixes the search's random choices.
    n_jobs : int
        Workers for the independent runs; -1 for all cores.
    progress : bool
        Whether to show progress on standard error.

    Returns
    -------
    Regionalization

    Raises
    ------
    InputError
        If the data or an option cannot be used.
    InfeasibleError
        If the bounds cannot be met, or were not met.

    Examples
    --------
    >>> columns = ["PctRural", "PctBach", "PctEld", "PctFB", "PctPov", "PctBlack"]
    >>> result = contigua.regionalize(georgia, 8, columns=columns)
    >>> round(result.r2, 3)
    0.567
    """
    given = {name: value for name, value in locals().items() if name in REGION_OPTIONS}
    options = Options.of(given, REGION_OPTIONS)
    k = require_whole("k", k, 1)
    with collecting() as notices, showing(progress):
        recipe = options.recipe(data)
        outcome = recipe.solve(k)
    command = options.call(recipe.problem, k, regionalize.__kwdefaults__ or {})
    return Regionalization(
        Run(recipe, outcome, tuple(notices), options.settings(recipe.problem), command)
    )
