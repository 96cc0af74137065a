"""The last check before a result is returned. It shares nothing with the search."""

import numpy as np

from contigua._arrays.limits import Limits
from contigua._driver.misses import cap_error, unreachable_error
from contigua._options.declarations import Settings
from contigua._problem.labels import broken_regions
from contigua._problem.previous import ROUNDING
from contigua._problem.problem import Problem


def require_caps(
    problem: Problem, settings: Settings, labels: np.ndarray, old: np.ndarray | None, proven: bool
) -> None:
    """Unlike a missed bound, a missed cap does not keep the search from returning its best."""
    if problem.travel is not None and np.isnan(problem.trips(labels)).any():
        raise unreachable_error(problem, labels, proven)
    most, splits = settings["max_splits"], problem.splits(labels) or 0
    if most is not None and splits > most:
        raise cap_error(problem, "max_splits", splits, labels, proven)
    if problem.previous and old is not None and (share := settings["max_moved"]) is not None:
        moved = problem.previous.moved(labels, old)
        if moved > share + ROUNDING:
            raise cap_error(problem, "max_moved", moved, labels, proven)


def verify(problem: Problem, limits: Limits, labels: np.ndarray, k: int) -> None:
    if not np.array_equal(np.unique(labels), np.arange(k)) or len(broken_regions(problem, labels)):
        raise RuntimeError(f"The search did not give {k} connected regions. Please report this.")
    totals = np.array([np.bincount(labels, load) for load in limits.load.T]).reshape(-1, k).T
    if ((totals < limits.low) | (totals > limits.high)).any() or problem.rules.broken_by(labels):
        raise RuntimeError("The regions break a bound or a rule. Please report this.")
    if (roster := problem.roster) and (roster.count != k or len(roster.misplaced(labels))):
        raise RuntimeError("The regions are not those that were listed. Please report this.")
