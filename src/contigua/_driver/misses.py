"""Wording the error for a search that found no regions within the bounds and rules."""

import numpy as np

from contigua._base.errors import InfeasibleError
from contigua._base.wording import exact, in_words, listing, rounded_outwards
from contigua._driver.feasibility import Feasibility
from contigua._options.declarations import Settings
from contigua._options.remedies import worded
from contigua._problem.bounds import Bound
from contigua._problem.labels import as_series, largest_first


def miss_error(
    feasibility: Feasibility, nearest: np.ndarray | None, settings: Settings, proven: bool
) -> InfeasibleError:
    problem, limits = feasibility.problem, feasibility.limits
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
    totals, missed = limits.totals(nearest, k), limits.violations(nearest, k).any(axis=0)
    bands = [
        band for at in np.flatnonzero(missed) for band in _bands(problem.bounds[at], totals[:, at])
    ]
    rules = [name for name in ("within", "together", "fixed") if settings.get(name) is not None]
    remedy = {
        "none": f"let it search ({worded('effort', 'normal')})",
        "cludia": f"search longer ({worded('effort', 'normal')})",
        "normal": f"search longer ({worded('effort', 'thorough')})",
    }.get(settings["effort"], f"try another {worded('seed')}")
    error = InfeasibleError(
        (f"Together with {in_words(rules)}, the" if rules else "The")
        + f" bounds {verdict}. The nearest miss has {in_words(bands, 4)}. Widen them to that"
        + ("." if proven else f", or {remedy}."),
        proven,
    )
    error.nearest = as_series(problem, largest_first(nearest))
    return error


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
