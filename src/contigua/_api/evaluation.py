"""Measuring labels from anywhere."""

from dataclasses import replace
from typing import Unpack

from contigua._options.declarations import (
    Data,
    Labels,
    ProblemOptions,
)
from contigua._options.resolving import resolve_options
from contigua._options.signatures import takes
from contigua._problem.building import build_problem
from contigua._problem.labels import given_labels
from contigua._problem.shapes import geometry_of
from contigua._result.measures import Measures, measure
from contigua._result.partition import Partition


@takes(ProblemOptions)
def evaluate(
    data: Data,
    labels: Labels,
    *,
    against: Labels | None = None,
    exact: bool = False,
    **options: Unpack[ProblemOptions],
) -> Measures:
    """Measure any grouping of the rows, such as existing districts or another program's regions.

    Parameters
    ----------
    data : GeoDataFrame, DataFrame or array
        As in `regionalize`. Data with no shapes need no weights.
    labels : labels or column name
        One label of any type per row. The groups need not be connected.
    against : labels or column name, optional
        Other labels, such as existing districts, for the adjusted Rand index.
    exact : bool
        Above 20,000 units, compare all pairs instead of taking a sample.
    **options

    Returns
    -------
    Measures
        For the whole map, and by region.

    Examples
    --------
    >>> measures = contigua.evaluate([[1], [2], [4], [8]], ["a", "a", "a", "b"], scale=None)
    >>> round(measures.within_ss, 2), measures.diameter, measures.separation
    (4.67, 3.0, 4.0)
    """
    if geometry_of(data) is None:
        options.setdefault("weights", None)
    problem = build_problem(
        data,
        resolve_options(options),
        reserved=[name for name in (labels, against) if isinstance(name, str)],
    )
    codes, meanings = given_labels(problem, labels, "labels")
    measures = measure(Partition(problem, codes), against, exact)
    return replace(measures, by_region=measures.by_region.set_axis(meanings.rename("region")))
