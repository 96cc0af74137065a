"""Turning the rules on who shares a region into the structure of a task."""

from dataclasses import replace

import numpy as np

from contigua._arrays.adjacency import Adjacency, link_matrix
from contigua._problem.problem import Problem
from contigua._search import tuning
from contigua._search.state.task import Task, of_blocks, renumbered


def in_blocks(task: Task, problem: Problem) -> tuple[Task, np.ndarray]:
    """The task on blocks that move as one, and each unit's block."""
    task, blocks = _with_rules(task, problem)
    if task.adjacency is None or task.units <= tuning.CACHED_UNITS:
        return task, blocks
    # In an order that keeps neighbours close in memory, a large map is searched faster.
    order = task.adjacency.local_order()
    return task.among(order, np.arange(task.k)), np.argsort(order).astype(np.int32)[blocks]


def _with_rules(task: Task, problem: Problem) -> tuple[Task, np.ndarray]:
    """Each connected part of a group is a block, and a scattered group's parts are tethered."""
    if (groups := problem.groups) is None:
        return task, np.arange(task.units, dtype=np.int32)
    if fixed := problem.rules.fixed:
        task = task.keeping_apart(fixed.firsts())
    if task.adjacency is None:
        return task.contracted(renumbered(groups)), renumbered(groups)
    blocks = renumbered(task.adjacency.inside(groups).pieces())
    group = of_blocks(groups, blocks)
    order = np.argsort(group, kind="stable")
    tethered = np.diff(group[order]) == 0
    tethers = link_matrix(order[:-1][tethered], order[1:][tethered], len(group))
    return replace(
        task.contracted(blocks), tethers=Adjacency.from_matrix(tethers) if tethered.any() else None
    ), blocks
