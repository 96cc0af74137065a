"""Which old region each new one continues."""

from itertools import combinations
from math import comb

import numpy as np

from contigua._arrays.compiled import Ints
from contigua._problem.previous import Previous
from contigua._problem.problem import Problem
from contigua._problem.rules import FREE
from contigua._search import tuning


def successions(
    problem: Problem, previous: Previous, k: int, by_name: bool
) -> tuple[list[Ints], bool]:
    """The ways worth a try, and whether they are all. Each has every region's old one, or FREE."""
    count, roster = len(previous.names), problem.roster
    if (sites := problem.sites) is not None:
        old = continued(problem, previous, _around(problem, previous, sites.units), by_name)
        return [old], by_name and set(sites.names) >= set(previous.names)
    if roster and roster.names and (old := previous.namesakes(roster.names)).max() != FREE:
        return [old], True
    if k >= count:
        return [np.append(np.arange(count), np.full(k - count, FREE))], True
    known = previous.codes != FREE
    weights = np.bincount(previous.codes[known], previous.weights[known], count)
    order = np.argsort(weights, kind="stable")
    # Only the last few that are closed are in doubt, so the choices stay few.
    sure = max(0, count - k - 2)
    doubtful = order[sure : count - k + tuning.ALTERNATIVES]
    choices = sorted(
        combinations(doubtful, count - k - sure), key=lambda one: weights[[*one]].sum()
    )
    ways = [np.setdiff1d(order[sure:], closed) for closed in choices[: tuning.ALTERNATIVES]]
    return ways, len(ways) == comb(count, k)


def continued(problem: Problem, previous: Previous, labels: Ints, by_name: bool) -> Ints:
    """The regions of sites continue their namesakes, and the others those that they overlap."""
    names = problem.sites.names if problem.sites and by_name else None
    return previous.continued_by(labels, previous.namesakes(names) if names else None)


def _around(problem: Problem, previous: Previous, sites: Ints) -> Ints:
    """Each unit's nearest site, which is one in its old region if there is any."""
    in_old = previous.codes[sites]
    same = np.flatnonzero(in_old != FREE)
    labels = np.full(len(previous.names) + 1, len(sites))
    labels[in_old[same]] = same
    labels = labels[previous.codes]
    if problem.adjacency is not None:
        inside = problem.adjacency.inside(previous.codes).flooded(sites)
        labels = np.where(inside < len(sites), inside, labels)
        labels = np.where(labels < len(sites), labels, problem.adjacency.flooded(sites))
    labels[sites] = np.arange(len(sites))
    return labels % len(sites)
