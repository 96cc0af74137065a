"""The regions that a search starts from."""

from dataclasses import replace
from functools import partial

import numpy as np

from contigua._arrays.compiled import Ints
from contigua._arrays.space import positive
from contigua._base.background import wait_for
from contigua._base.errors import InputError
from contigua._base.wording import counted, listing
from contigua._driver.posed import Posed
from contigua._driver.random_starts import random_labels
from contigua._driver.terms import heirs_of
from contigua._driver.trees import Trees
from contigua._options.starts import RandomStart
from contigua._problem.labels import broken_regions, given_labels, in_order_of_units
from contigua._problem.previous import Previous
from contigua._problem.problem import Problem
from contigua._search.context import Context
from contigua._search.operators.joining import joined_up
from contigua._search.operators.routing import first_routing
from contigua._search.state.task import Task, of_blocks


def start_for(posed: Posed, trees: Trees) -> Ints | None:
    """Labels for the task; None if no way was found to keep the rules."""
    init = posed.settings["init"]
    if not isinstance(init, str | RandomStart):
        return posed.start_from(given_start(posed.problem, init, posed.task.k))
    labels = _drawn(posed, trees, init)
    return posed.packed if labels is None else posed.start_from(labels)


def site_start(posed: Posed, wishes: Ints) -> Ints | None:
    work = partial(joined_up, posed.task, wishes, posed.task.counts, posed.context)
    return wait_for("Drawing a start", work)


def old_start(posed: Posed, task: Task, previous: Previous, old: Ints) -> Ints | None:
    """The old plan, with its regions in one piece each, and with the right number of them."""
    heirs = heirs_of(previous, old if posed.rows is None else old[posed.rows])
    weights = np.bincount(posed.blocks, positive(previous.weights)).astype(float)
    work = partial(joined_up, task, of_blocks(heirs, posed.blocks), weights, posed.context)
    return wait_for("Drawing a start", work)


def _drawn(posed: Posed, trees: Trees, init: str | RandomStart) -> Ints | None:
    """A label for each unit. Under rules, the usual start is made on the blocks that they leave."""
    task, context = posed.task, posed.context
    if posed.problem.groups is None:
        return _usual(trees, init, task.k, context)
    if (paths := wait_for("Drawing a start", partial(first_routing, task, context))) is None:
        return None
    apart, blocks = task.apart[posed.blocks], in_order_of_units(paths[posed.blocks])
    depots, builder = np.unique(blocks[apart]), trees.builder.contracted(blocks)
    if (links := builder.adjacency) is not None:
        # Merging only inside the cells around the fixed units never joins two of those.
        builder = replace(builder, adjacency=links.inside(links.flooded(depots)))
    labels = _usual(replace(trees, builder=builder), init, task.k, context)
    if links is None:  # Any labels will do, so a second depot just moves to a region that has none.
        second = np.delete(depots, np.unique(labels[depots], return_index=True)[1])
        labels[second] = np.setdiff1d(np.arange(task.k), labels[depots])[: len(second)]
    return labels[blocks]


def _usual(trees: Trees, init: str | RandomStart, k: int, context: Context) -> np.ndarray:
    if init == "tree":
        return trees.cut(k)
    way, builder = RandomStart() if isinstance(init, str) else init, trees.builder
    units = len(builder.dissimilarity.space.points)
    draw = partial(random_labels, way, builder.adjacency, units, k, context.rng)
    return wait_for("Drawing a start", draw)


def given_start(problem: Problem, init: object, k: int | None) -> np.ndarray:
    labels, meanings = given_labels(problem, init, "init")
    if k not in (None, len(meanings)):
        raise InputError(
            f"init has {counted(len(meanings), 'region')}, but k is {k}. Make them agree."
        )
    if rule := problem.rules.broken_by(labels):
        raise InputError(
            f"init breaks the rule {rule[0]} at rows {listing(problem.names[rule[1]])}. Correct "
            "it, or start from the tree."
        )
    if problem.sites and len(np.unique(labels[problem.sites.units])) < len(problem.sites.units):
        raise InputError("init has a region with two sites. Part them, or leave init out.")
    if len(broken := broken_regions(problem, labels)) == 0:
        return labels
    if len(broken_regions(problem.with_corners(), labels)) == 0:
        raise InputError(
            f"These regions of init hang together only by corners, which solid does not count: "
            f"{listing(meanings[broken], 20)}. Start from regions that were made with solid, or "
            "use compactness in its place."
        )
    raise InputError(
        f"These regions of init are not connected: {listing(meanings[broken], 20)}. "
        "Join or split them, add links, or start from the tree."
    )
