"""Measuring labels from anywhere."""

from dataclasses import replace
from typing import Any

from contigua._api.options import PROBLEM_OPTIONS, Options
from contigua._problem.labels import given_labels
from contigua._problem.shapes import geometry_of
from contigua._result.partition import Measures, Partition


def evaluate(
    data: Any, labels: Any, *, against: Any = None, exact: bool = False, **options: Any
) -> Measures:
    """Measure any grouping of the rows, such as existing districts or another program's regions.

    Parameters
    ----------
    data
        As in `regionalize`.
    labels : labels or column name
        One label of any type per row. The groups need not be connected.
    against, exact
        As in `Regionalization.measures`.
    **options
        Those of `regionalize` from `columns` to `missing`. Data with no shapes need no weights.

    Returns
    -------
    Measures

    Examples
    --------
    >>> measures = contigua.evaluate([[1], [2], [4], [8]], ["a", "a", "a", "b"], scale=None)
    >>> round(measures.within_ss, 2), measures.diameter, measures.separation
    (4.67, 3.0, 4.0)
    """
    if geometry_of(data) is None:
        options.setdefault("weights", None)
    chosen = Options.of(options, PROBLEM_OPTIONS)
    problem = chosen.problem(
        data, reserved=[name for name in (labels, against) if isinstance(name, str)]
    )
    codes, meanings = given_labels(problem, labels, "labels")
    measures = Partition(problem, codes).measures(against, exact)
    return replace(measures, by_region=measures.by_region.set_axis(meanings.rename("region")))
