"""Two plans of one map, figure by figure."""

from collections.abc import Iterator

import numpy as np

from contigua._problem.labels import broken_regions
from contigua._result.descriptions import span
from contigua._result.faults import faults_of
from contigua._result.outlines import polsby_popper
from contigua._result.partition import Partition


def side_by_side(ours: Partition, theirs: Partition) -> list[tuple[str, str, str]]:
    """Each figure's name, and its value in each plan."""
    left, right = dict(_figures(ours)), dict(_figures(theirs))
    return [(name, value, right.get(name, "–")) for name, value in left.items()]


def _figures(plan: Partition) -> Iterator[tuple[str, str]]:
    problem = plan.problem
    yield "Regions", f"{plan.k:,}"
    yield "Problems", f"{len(faults_of(plan)):,}"
    yield "Units with no region", f"{len(plan.unassigned):,}"
    yield "Units in a region", span(plan.sizes)
    for name, totals in plan.bounded_totals.items():
        yield f"Total {name}", span(totals)
    for name, shares in plan.deviations.items():
        yield f"Largest deviation of {name}", f"{np.abs(shares).max():.2%}"
    if problem.keep_whole:
        yield f"Splits of {problem.keep_whole.column}", f"{plan.splits:,}"
    if problem.previous:
        yield "Share moved", f"{plan.moved:.2%}"
    if trips := plan.trips:
        mean, longest, not_nearest = trips.overall.values()
        yield "Mean trip", trips.text(mean)
        yield "Longest trip", trips.text(longest)
        yield "Not at the nearest site", f"{not_nearest:.1%}"
    if problem.has_values:
        yield "R²", f"{plan.r2:.3f}"
    if problem.adjacency is not None:
        yield "Regions in pieces", f"{len(broken_regions(problem, plan.labels)):,}"
        yield "Cut links", f"{problem.cut_links(plan.labels):,}"
    if problem.ground is not None:
        yield "Mean compactness", f"{np.nanmean(polsby_popper(problem, plan.labels, plan.k)):.2f}"
