"""The last check before a result is returned. It shares nothing with the search."""

import numpy as np

from contigua._arrays.limits import Limits
from contigua._problem.labels import broken_regions
from contigua._problem.problem import Problem


def verify(problem: Problem, limits: Limits, labels: np.ndarray, k: int) -> None:
    if not np.array_equal(np.unique(labels), np.arange(k)) or len(broken_regions(problem, labels)):
        raise RuntimeError(f"The search did not give {k} connected regions. Please report this.")
    if limits.violations(labels, k).any() or problem.rules.broken_by(labels):
        raise RuntimeError("The regions break a bound or a rule. Please report this.")
