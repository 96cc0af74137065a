"""The number of regions for "max" and "min"."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from contigua._arrays.compiled import Ints
from contigua._base.background import T
from contigua._base.errors import InfeasibleError
from contigua._driver.misses import miss_error
from contigua._driver.posed import Posed
from contigua._driver.proofs import decided
from contigua._search.entry import find_count
from contigua._search.state.task import Task


def with_count(posed: Posed, counts: range) -> tuple[Posed, bool]:
    """With regions of the best count found; and whether it is proven that no later one has any."""
    settings, task = posed.settings, replace(posed.task, caps=())
    labels, certain, effort = None, False, settings["effort"]
    fewest_splits = settings["keep_whole"] is not None and settings["max_splits"] is None
    if fewest_splits and counts.step > 0 and task.adjacency is not None:
        labels = _inside_clusters(posed, task, counts)
    if labels is None:
        found = find_count(task, counts, effort, settings["seed"])
        met = None if found is None or found.score.violation else found.labels
        labels, certain = decided(task, met, counts, effort, effort == "exact")
        if labels is None:
            nearest = found and found.labels[posed.blocks]
            raise miss_error(posed.feasibility, nearest, settings, certain)
    task = replace(posed.task, k=int(labels.max()) + 1)
    return replace(posed, task=task, packed=labels), certain


def _inside_clusters(posed: Posed, task: Task, counts: range) -> Ints | None:
    """First the most clusters of wholes that meet the floors, and then the most regions in each."""
    effort, seed, wholes = posed.settings["effort"], posed.settings["seed"], posed.task.wholes
    assert wholes is not None
    coarse = task.contracted(cells := task.cells(wholes))
    coarse = replace(coarse, limits=coarse.limits._replace(high=coarse.limits.high + np.inf))
    possible = range(int(task.pieces.max()) + 1, min(counts[-1], coarse.units) + 1)
    if (clusters := find_count(coarse, possible, effort, seed)) is None:
        return None
    parted = replace(task, adjacency=task.links.inside(clusters.labels[cells]))
    fewest, most = parted.limits.region_range(
        parted.limits.totals(parted.pieces, parted.pieces.max() + 1), np.bincount(parted.pieces)
    )
    possible = range(max(counts[0], fewest.sum()), min(counts[-1], most.sum()) + 1)
    found = find_count(parted, possible, effort, seed) if possible else None
    return None if found is None or found.score.violation else found.labels


def stepped_back(posed: Posed, counts: range, solve: Callable[[int], T]) -> T | None:
    """The outcome for the best count that meets the caps, where the count found does not.

    Bisects towards the count at which they are easiest to meet.
    """
    problem, best, missed = posed.problem, None, counts.index(posed.task.k)
    if problem.previous and posed.settings["max_moved"] is not None:
        easiest = len(problem.previous.names)
    elif counts.step < 0 and (wholes := posed.task.wholes) is not None:
        easiest = int(posed.task.cells(wholes).max()) + 1
    else:
        easiest = counts[0]
    met = counts.index(min(max(easiest, min(counts)), max(counts))) - 1
    while met + 1 < missed:
        middle = (met + missed) // 2
        try:
            best, met = solve(counts[middle]), middle
        except InfeasibleError:
            missed = middle
    return best
