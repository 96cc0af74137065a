"""The main entry point."""

from typing import Unpack

from contigua._api.regions_result import Regionalization
from contigua._api.settings import python_call, recorded
from contigua._base.notices import collecting
from contigua._base.progress import showing
from contigua._driver.counts import count_wanted
from contigua._driver.shape import advise_on_shape
from contigua._driver.solver import Solver
from contigua._options.declarations import Count, Data, RegionOptions, Settings
from contigua._options.resolving import require_count_or_word, resolve_options
from contigua._options.signatures import takes
from contigua._problem.building import build_problem
from contigua._problem.labels import with_start_labels
from contigua._result.given_plan import plan_to_compare
from contigua._result.names import own_names
from contigua._result.partition import Partition
from contigua._result.run import Run


@takes(RegionOptions)
def regionalize(
    data: Data, k: Count | None = None, **options: Unpack[RegionOptions]
) -> Regionalization:
    """Group the rows into k connected regions: as homogeneous, or as compact, as can be found.

    The same data and seed give the same regions in any row order and with any `n_jobs`.

    Parameters
    ----------
    data : GeoDataFrame, DataFrame or array of shape (n, p)
        One row per unit. With a precomputed metric, a square or condensed matrix, or a frame
        with a column for each row's id.
    k : int, "max" or "min", optional
        The number of regions; or the most that the floors allow, or the fewest under the ceilings.
        By default that of the `sites`, the `seats` or the `previous` regions.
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

    Duque, J. C., Anselin, L. and Rey, S. J. (2012). The max-p-regions problem. Journal of Regional
    Science.

    Examples
    --------
    >>> columns = ["PctRural", "PctBach", "PctEld", "PctFB", "PctPov", "PctBlack"]
    >>> result = contigua.regionalize(georgia, 8, columns=columns, solid=True)
    >>> round(result.r2, 2)
    0.54
    """
    count = None if k is None else require_count_or_word(k)
    return find_regions(data, count, resolve_options(options))


def find_regions(
    data: Data,
    k: Count | None,
    settings: Settings,
    against: str | None = None,
    name_by: str | None = None,
) -> Regionalization:
    """The columns that hold the plan to compare with, or the names, are not taken as values."""
    with collecting() as notices, showing(settings["progress"]):
        reserved = [name for name in (against, name_by) if name is not None]
        problem = build_problem(data, settings, reserved)
        other = plan_to_compare(problem, against)
        k = count_wanted(problem, k)
        solver = Solver(problem, with_start_labels(problem.rows, settings))
        outcome = solver.solve(k)
        cut = outcome.start if solver.starts_from_tree else None
        advise_on_shape(problem, settings, cut, outcome.labels)
    record = recorded(settings, problem)
    call = python_call(settings, record, "regionalize", repr(k))
    record |= {"compactness": outcome.compactness, "border_price": outcome.border_price}
    names = own_names(problem, outcome.labels, outcome.old)
    partition = Partition(problem, outcome.labels, names, outcome.old)
    return Regionalization(Run(solver, k, outcome, tuple(notices), record, call, partition, other))
