"""Wording the error for a search that found no regions within the bounds and rules."""

import numpy as np
import pandas as pd

from contigua._base.errors import InfeasibleError
from contigua._base.wording import counted, exact, in_words, listing, rounded_outwards
from contigua._driver.feasibility import Feasibility
from contigua._options.declarations import Settings
from contigua._options.remedies import worded
from contigua._problem.bounds import Bound
from contigua._problem.labels import as_series, largest_first
from contigua._problem.problem import Problem


def miss_error(
    feasibility: Feasibility, nearest: np.ndarray | None, settings: Settings, proven: bool
) -> InfeasibleError:
    problem, limits = feasibility.problem, feasibility.limits_by_region or feasibility.limits
    verdict = (
        "cannot be met, as an exhaustive search has proven"
        if proven
        else "were not met, which is no proof that they cannot be"
    )
    if nearest is None:
        return _rules_not_met(verdict, "joining the scattered groups leaves too few units", proven)
    if broken := problem.rules.broken_by(nearest):
        cause = f"rows {listing(problem.names[broken[1]])} still break {broken[0]}"
        return _rules_not_met(verdict, cause, proven)
    k = int(nearest.max()) + 1
    roster, bands = problem.roster, []
    if roster and len(lacking := roster.misplaced(nearest)):
        cause = f"{listing(roster.titles[lacking])} would lie outside their own regions"
        return _rules_not_met(verdict, cause, proven)
    totals = feasibility.limits.totals(nearest, k)
    missed = (totals < limits.low) | (totals > limits.high)
    if problem.travel is not None and not missed.any():
        return unreachable_error(problem, nearest, proven)
    for at in np.flatnonzero(missed.any(axis=0)):
        if roster and (bound := feasibility.bounds[at]).by_region is not None:
            bands += _misses(bound, totals[:, at], np.flatnonzero(missed[:, at]), roster.titles)
        else:
            bands += _bands(problem.bounds[at], totals[:, at])
    rules = [name for name in ("within", "together", "fixed") if settings.get(name) is not None]
    remedy = {
        "none": f"let it search ({worded('effort', 'normal')})",
        "cludia": f"search longer ({worded('effort', 'normal')})",
        "normal": f"search longer ({worded('effort', 'thorough')})",
    }.get(settings["effort"], f"try another {worded('seed')}")
    message = (
        (f"Together with {in_words(rules)}, the" if rules else "The")
        + f" bounds {verdict}. The nearest miss has {in_words(bands, 4)}. Widen them to that"
        + ("." if proven else f", or {remedy}.")
    )
    return _with_nearest(message, proven, problem, nearest)


def cap_error(
    problem: Problem, option: str, least: float, labels: np.ndarray, proven: bool = False
) -> InfeasibleError:
    """For "max_splits" or "max_moved". `least` is what the labels reach."""
    if option == "max_splits":
        found, remedy = counted(round(least), "split"), worded("max_splits", round(least))
    else:
        share = rounded_outwards(least, least)[1]
        found, remedy = f"{100 * share:g}% moved", worded("max_moved", share)
    verdict = "cannot be met" if proven else "was not met, which is no proof that it cannot be"
    message = (
        f"{option} {verdict}. The least found is {found}. Allow that with {remedy}, or "
        "widen the bounds."
    )
    return _with_nearest(message, proven, problem, labels)


def unreachable_error(problem: Problem, labels: np.ndarray, proven: bool) -> InfeasibleError:
    stranded = problem.names[np.isnan(problem.trips(labels))]
    message = (
        "No connected regions were found in which every unit can reach its site"
        f"{'' if proven else ', which is no proof that there are none'}. The nearest miss strands "
        f"{counted(len(stranded), 'unit')}: {listing(stranded)}. Give travel their costs to more "
        "sites, or add links."
    )
    return _with_nearest(message, proven, problem, labels)


def _with_nearest(
    message: str, proven: bool, problem: Problem, labels: np.ndarray
) -> InfeasibleError:
    error = InfeasibleError(message, proven)
    error.nearest = as_series(problem, labels if problem.roster else largest_first(labels))
    return error


def _misses(bound: Bound, totals: np.ndarray, regions: np.ndarray, titles: pd.Index) -> list[str]:
    """For a bound whose ends differ by region, each region that misses its own."""
    low, high = bound.ends(len(totals))
    return [
        f"{bound.subject} of {exact(totals[at])} in {titles[at]} (allowed: "
        + (f"at least {exact(low[at])})" if totals[at] < low[at] else f"at most {exact(high[at])})")
        for at in regions
    ]


def _rules_not_met(verdict: str, cause: str, proven: bool) -> InfeasibleError:
    return InfeasibleError(
        f"The rules {verdict}: {cause}. The regions that join scattered rows may have to cross. "
        "Empty some of those cells, or add links.",
        proven,
    )


def _bands(bound: Bound, totals: np.ndarray) -> list[str]:
    """The narrowest band that holds these totals, beside each that was asked for and missed."""
    bands, deviation = [], 100 * np.abs(totals / totals.mean() - 1).max()
    within_ends = bound.low <= totals.min() and totals.max() <= bound.high
    if bound.tolerance is not None and (within_ends or deviation > 100 * bound.tolerance):
        needed = rounded_outwards(deviation, deviation, digits=2)[1]
        bands.append(f"within {needed:g}% of the mean (allowed: {100 * bound.tolerance:g}%)")
    if not within_ends:
        low, high = map(exact, rounded_outwards(totals.min(), totals.max()))
        if bound.high == np.inf:
            bands.append(f"of at least {low} (allowed: {exact(bound.low)})")
        elif bound.low == 0:
            bands.append(f"of at most {high} (allowed: {exact(bound.high)})")
        else:
            bands.append(f"of {low} to {high} (allowed: {exact(bound.low)} to {exact(bound.high)})")
    return [f"{bound.subject} {band}" for band in bands]
