"""The shape of regions: choosing a price for borders, and noticing when there was none."""

import numpy as np

from contigua._arrays.adjacency import Adjacency, link_matrix
from contigua._base.background import wait_for
from contigua._base.notices import notify
from contigua._options.declarations import Settings
from contigua._options.remedies import worded
from contigua._options.resolving import contiguity_rule, criterion_of
from contigua._problem.problem import Problem

_FRAYED = 1.5  # times the cut links of the tree's cut


def priced_links(problem: Problem, adjacency: Adjacency, settings: Settings) -> float:
    """How many links are shared borders. Under queen contiguity some are mere corners."""
    if contiguity_rule(settings) == "queen" and not settings["solid"] and problem.ground:
        return len(problem.ground.other) / 2
    return len(adjacency.other) / 2


def advise_on_shape(
    problem: Problem, settings: Settings, cut: np.ndarray | None, labels: np.ndarray
) -> None:
    """Say in one line if the regions are not fit for a map, and what to add.

    `cut` is that of the tree, if the search started from it.
    """
    adjacency = problem.adjacency
    if settings["solid"] or adjacency is None or problem.rows.geometry is None:
        return
    faults = []
    if contiguity_rule(settings) == "queen":
        pieces = wait_for("Checking the shapes", lambda: _pieces(problem, adjacency, labels))
        if pieces > labels.max() + 1:
            faults.append(f"are {pieces:,} pieces that hang together by corners")
    priced = settings["compactness"] or not criterion_of(settings).compares_columns
    if cut is not None and not priced and cut.max() == labels.max():
        before, after = adjacency.cut_links(cut), adjacency.cut_links(labels)
        if after > _FRAYED * before > 0:
            faults.append(f"have {after / before:.1f} times the borders of the tree's cut")
    if faults:
        notify(f"The regions {', and '.join(faults)}: for solid ones, add {worded('solid', True)}.")


def _pieces(problem: Problem, adjacency: Adjacency, labels: np.ndarray) -> int:
    """Only the corners on a region's edge can matter, which spares testing most links."""
    owners, others = adjacency.owners(), adjacency.other
    inside = labels[owners] == labels[others]
    on_edge = np.bincount(owners[~inside], minlength=len(labels)) > 0
    doubtful = inside & on_edge[owners] & on_edge[others]
    sure = adjacency.keeping(inside & ~doubtful).flooded(labels[:0])
    owners, others = owners[doubtful], others[doubtful]
    joins = sure[owners] < sure[others]
    joins[joins] = ~problem.only_corners(owners[joins], others[joins])
    links = link_matrix(sure[owners[joins]], sure[others[joins]], sure.max() + 1)
    return int(Adjacency.from_matrix(links).pieces().max()) + 1
