"""The numbers of regions that a run may try."""

import numpy as np

from contigua._base.errors import InputError
from contigua._base.notices import warn
from contigua._driver.feasibility import Feasibility, require_count
from contigua._options.declarations import Count, Settings
from contigua._options.remedies import worded
from contigua._options.resolving import criterion_of
from contigua._options.starts import RandomStart
from contigua._problem.problem import Problem


def count_wanted(problem: Problem, k: Count | None) -> Count:
    if (count := problem.default_count if k is None else k) is None:
        raise InputError(
            f"Give the number of regions with {worded('k')}. Only sites, seats or previous "
            "regions can stand in for it."
        )
    return count


def counts_for(
    problem: Problem, settings: Settings, wanted: Count | None
) -> tuple[Feasibility, range]:
    """The bounds, and the counts with the best last. Refuse what arithmetic rules out."""
    if wanted is None or isinstance(wanted, str):
        if wanted is not None:
            _require_count_search(wanted, problem, settings)
        feasibility = Feasibility(problem, problem.bounds)
        feasibility.refuse_impossible(None)
        return feasibility, feasibility.counts(wanted or "max")
    require_count(problem, wanted)
    feasibility = Feasibility(problem, problem.bounds_at(wanted))
    feasibility.refuse_impossible(wanted)
    unbounded = not (problem.bounds or problem.rules.fixed or problem.default_count)
    if criterion_of(settings).of_outlines and unbounded and wanted > 1:
        share = worded("balance", {"pop": 0.05})
        warn(f"With no balance or bounds, the shortest borders cut off single units. Add {share}.")
    return feasibility, range(wanted, wanted + 1)


def _require_count_search(wanted: str, problem: Problem, settings: Settings) -> None:
    if problem.roster is not None:
        raise InputError(
            f"The {'sites' if problem.sites else 'seats'} fix the number of regions, and "
            f"{worded('k', wanted)} seeks it. Leave one out."
        )
    if settings["balance"]:
        raise InputError(
            f"balance needs a number of regions, not {worded('k', wanted)}. "
            "Give one, or use bounds."
        )
    if wanted == "max" and not any(bound.low > 0 for bound in problem.bounds):
        floor = worded("bounds", {"pop": (20_000, None)})
        raise InputError(f"{worded('k', 'max')} needs a floor, as with {floor}.")
    if wanted == "min" and not any(bound.high < np.inf for bound in problem.bounds):
        ceiling = worded("bounds", {"pop": (None, 20_000)})
        raise InputError(f"{worded('k', 'min')} needs a ceiling, as with {ceiling}.")
    if settings["effort"] == "none":
        raise InputError(
            f"{worded('k', wanted)} needs a search, which {worded('effort', 'none')} is not. "
            "Leave effort out."
        )
    if not isinstance(settings["init"], str | RandomStart):
        raise InputError(
            f"Labels in init fix the number of regions, and {worded('k', wanted)} seeks it. "
            "Leave one out."
        )
