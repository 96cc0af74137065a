"""Judging labels from anywhere, with no search."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from typing import Any, Unpack

from contigua._api.regions_result import Regionalization
from contigua._api.settings import python_call, recorded
from contigua._base.errors import InputError
from contigua._base.notices import collecting, notify
from contigua._base.progress import showing
from contigua._driver.given import outcome_of
from contigua._driver.solver import Solver
from contigua._options.declarations import Data, Labels, PlanOptions, ProblemOptions, Settings
from contigua._options.resolving import resolve_options
from contigua._options.signatures import takes
from contigua._problem.building import build_problem
from contigua._problem.labels import given_labels
from contigua._problem.problem import Problem
from contigua._problem.shapes import geometry_of
from contigua._result.given_plan import given_plan, plan_to_compare
from contigua._result.measures import Measures, measure
from contigua._result.partition import Partition
from contigua._result.run import Run


@takes(PlanOptions)
def review(
    data: Data,
    labels: Labels | PathLike[str],
    *,
    against: Labels | PathLike[str] | None = None,
    **options: Unpack[PlanOptions],
) -> Regionalization:
    """Judge any plan by bounds and rules, and give it the maps and the report of a run.

    Nothing is searched for, and no plan is refused: `problems` says what is wrong, and where.

    Parameters
    ----------
    data : GeoDataFrame, DataFrame or array
        As in `regionalize`. Data with no shapes need no weights.
    labels : labels, column name or path
        One label of any type per row, or a CSV of ids and regions such as an editable map saves.
        They become the regions' names. A unit whose label is empty or -1 has no region.
        Regions meet their `sites`, `seats` and `previous` regions by name where they can.
    against : labels, column name or path, optional
        Another plan, which the report sets beside this one.
    **options

    Returns
    -------
    Regionalization
        With the regions numbered in the order of their names.

    Examples
    --------
    >>> plan = contigua.review([[1], [2], [4], [8]], ["a", "a", "a", "b"], size=(2, None))
    >>> plan.problems
    ('Region b has 1 unit, which is 1 below its floor of 2.',)
    """
    settings = _settings_for(data, options)
    with collecting() as notices, showing(settings["progress"]):
        try:
            problem = _problem_of(data, settings, labels, against)
        except InputError as error:
            asked = options.keys() & {"criterion", "columns", "metric"} or settings["nearness"]
            if asked or settings["weights"] is None:
                raise
            # Districts can be judged by their links, if nobody asked to compare columns.
            settings = settings | {"criterion": "border"}
            problem = _problem_of(data, settings, labels, against)
            notify(f"Compared no columns, so there is no R². {error}")
        plan = given_plan(problem, settings, labels, "labels")
        solver, other = Solver(plan.problem, settings), plan_to_compare(problem, against)
        outcome = outcome_of(solver, plan.labels, plan.entries)
    record, words = recorded(settings, problem, PlanOptions), [_written(labels, "labels")]
    words += [] if against is None else [f"against={_written(against, 'against')}"]
    call = python_call(settings, record, "review", *words)
    return Regionalization(Run(solver, plan.k, outcome, tuple(notices), record, call, plan, other))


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
    problem = _problem_of(data, _settings_for(data, options), labels, against)
    # Unlike a review, this takes -1 for one more group, and lists the largest group first.
    codes, meanings = given_labels(problem, labels, "labels")
    measures = measure(Partition(problem, codes), against, exact)
    return replace(measures, by_region=measures.by_region.set_axis(meanings.rename("region")))


def _settings_for(data: Data, options: Mapping[str, Any]) -> Settings:
    return resolve_options({"weights": None, **options} if geometry_of(data) is None else options)


def _problem_of(data: Data, settings: Settings, *plans: Any) -> Problem:
    """A column that holds one of the plans is not also taken as a value."""
    return build_problem(data, settings, [one for one in plans if isinstance(one, str)])


def _written(labels: Any, variable: str) -> str:
    return repr(str(labels)) if isinstance(labels, str | PathLike) else variable
