"""The last check before a result is returned. It shares nothing with the search."""

import numpy as np

from contigua._arrays.limits import Limits
from contigua._problem.labels import broken_regions
from contigua._problem.problem import Problem


def verify(problem: Problem, limits: Limits, labels: np.ndarray, k: int) -> None:
    if not np.array_equal(np.unique(labels), np.arange(k)) or len(broken_regions(problem, labels)):
        raise RuntimeError(f"The search did not give {k} connected regions. Please report this.")
    totals = np.array([np.bincount(labels, load) for load in limits.load.T]).reshape(-1, k).T
    if ((totals < limits.low) | (totals > limits.high)).any() or problem.rules.broken_by(labels):
        raise RuntimeError("The regions break a bound or a rule. Please report this.")
    if (roster := problem.roster) and (roster.count != k or len(roster.misplaced(labels))):
        raise RuntimeError("The regions are not those that were listed. Please report this.")
    if problem.travel is not None and np.isnan(problem.trips(labels)).any():
        raise RuntimeError("A unit cannot reach the site of its region. Please report this.")
