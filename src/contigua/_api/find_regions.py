"""The main entry point."""

from typing import Unpack

from contigua._api.regions_result import Regionalization
from contigua._api.settings import python_call, recorded
from contigua._base.errors import require_whole
from contigua._base.notices import collecting
from contigua._base.progress import showing
from contigua._driver.recipe import Recipe
from contigua._driver.shape import advise_on_shape
from contigua._options.declarations import Data, RegionOptions
from contigua._options.settling import settle
from contigua._options.signatures import takes
from contigua._problem.problem import build_problem
from contigua._result.run import Run


@takes(RegionOptions)
def regionalize(data: Data, k: int, **options: Unpack[RegionOptions]) -> Regionalization:
    """Group the rows into exactly k connected regions, as homogeneous as can be found.

    The same data and seed give the same regions in any row order and with any `n_jobs`.

    Parameters
    ----------
    data : GeoDataFrame, DataFrame or array of shape (n, p)
        One row per unit. With a precomputed metric, a square or condensed matrix, or a frame
        with a column for each row's id.
    k : int
        The number of regions.
    **options

    Returns
    -------
    Regionalization
        The labels, with their measures, maps and report.

    Raises
    ------
    InputError
        If the data or an option cannot be used.
    InfeasibleError
        If the bounds cannot be met, or were not met.

    References
    ----------
    Ferligoj, A. and Batagelj, V. (1982). Clustering with relational constraint. Psychometrika
    47(4), 413-426.

    Examples
    --------
    >>> columns = ["PctRural", "PctBach", "PctEld", "PctFB", "PctPov", "PctBlack"]
    >>> result = contigua.regionalize(georgia, 8, columns=columns, solid=True)
    >>> round(result.r2, 2)
    0.54
    """
    settings, k = settle(options), require_whole("k", k, 1)
    with collecting() as notices, showing(settings["progress"]):
        problem = build_problem(data, settings)
        recipe = Recipe(problem, settings)
        outcome = recipe.solve(k)
        advise_on_shape(problem, settings, outcome.start, outcome.labels)
    record, call = recorded(settings, problem), python_call(settings, problem, k)
    record |= {"compactness": outcome.compactness, "border_price": outcome.border_price}
    return Regionalization(Run(recipe, outcome, tuple(notices), record, call))
