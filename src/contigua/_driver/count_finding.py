"""The number of regions for "max" and "min"."""

from dataclasses import replace

import numpy as np

from contigua._arrays.compiled import Ints
from contigua._driver.misses import miss_error
from contigua._driver.posed import Posed
from contigua._driver.proofs import decided
from contigua._search.entry import find_count
from contigua._search.operators.resizing import resized
from contigua._search.state.task import Task


def with_count(posed: Posed, counts: range) -> tuple[Posed, bool]:
    """With regions of the best count found; and whether it is proven that no later one has any."""
    settings, task = posed.settings, replace(posed.task, caps=())
    labels, certain = None, False
    by_wholes = (
        settings["keep_whole"] is not None and counts.step > 0 and task.adjacency is not None
    )
    if by_wholes and settings["max_splits"] is None:
        labels = _inside_clusters(posed, task, counts)
    if labels is None:
        found = find_count(task, counts, settings["effort"], settings["seed"])
        met = None if found is None or found.score.violation else found.labels
        labels, certain = decided(
            task, met, counts, settings["effort"], settings["effort"] == "exact"
        )
        if labels is None:
            nearest = found and found.labels[posed.blocks]
            raise miss_error(posed.feasibility, nearest, settings, certain)
    if by_wholes and settings["max_splits"] is not None and _splits_over(posed, labels):
        labels, certain = _under_the_cap(posed, task, counts, labels), False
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


def _under_the_cap(posed: Posed, task: Task, counts: range, unheeding: Ints) -> Ints:
    """Inside a cluster, each region fewer is about a split fewer."""
    if (labels := _inside_clusters(posed, task, counts)) is None:
        return unheeding
    inside = task.links.inside(_clusters_of(posed, labels))
    for _ in range(int(labels.max())):
        k = max(int(labels.max()) + 1 - _splits_over(posed, labels), inside.pieces().max() + 1)
        fewer = resized(replace(task, adjacency=inside, k=k), labels, posed.context)
        if k > labels.max() or fewer is None:
            break
        labels = fewer
    return labels


def _clusters_of(posed: Posed, labels: Ints) -> Ints:
    """The connected sets of regions that share wholes."""
    links, wholes = posed.task.links, posed.task.wholes
    assert wholes is not None
    owners = links.owners()
    joined = (labels[owners] == labels[links.other]) | (wholes[owners] == wholes[links.other])
    return links.keeping(joined).pieces()


def _splits_over(posed: Posed, labels: Ints) -> int:
    return max(
        0, (posed.problem.splits(labels[posed.blocks]) or 0) - (posed.settings["max_splits"] or 0)
    )
