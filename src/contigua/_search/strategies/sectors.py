"""Working on a large map in parallel: disjoint sets of regions, its sectors, are tasks apart."""

from collections.abc import Callable
from functools import partial

import numpy as np

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Floats, Ints
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.state.task import Task

Job = Callable[[Task, Ints, Context], Ints]


def sector_count(task: Task) -> int:
    """It depends on the task alone, so that the number of workers cannot change the result."""
    if task.adjacency is None or not task.is_sum or task.units <= tuning.CACHED_UNITS:
        return 1
    halvings = int(np.log2(max(task.k / tuning.REGIONS_PER_SECTOR, 1)))
    return min(2**halvings, tuning.RUNS)


def in_sectors(task: Task, labels: Ints, job: Job, context: Context, share: float) -> Ints:
    """Let a job label each sector's units, with this share of the steps between them all."""
    if (count := sector_count(task)) == 1:
        return context.run_apart([partial(job, task, labels)], share)[0]
    regions, sizes = task.links.contracted(labels, task.k), np.bincount(labels)
    sector = _bisected(regions, sizes, count, context.rng)[labels]
    members = sorted((np.flatnonzero(sector == at) for at in range(count)), key=len, reverse=True)
    members = [units for units in members if len(units)]
    rooms = task.rooms(labels) / len(members)
    jobs = [partial(_on_sector, task, labels, rooms, units, job) for units in members]
    found = np.empty_like(labels)
    for units, own in zip(members, context.run_apart(jobs, share), strict=True):
        found[units] = np.unique(labels[units])[own]
    return found


def _on_sector(
    task: Task, labels: Ints, rooms: Floats, units: Ints, job: Job, context: Context
) -> Ints:
    regions, own = np.unique(labels[units], return_inverse=True)
    return job(task.among(units, regions).with_rooms(own, rooms), own.astype(np.int32), context)


def _bisected(regions: Adjacency, sizes: Ints, count: int, rng: np.random.Generator) -> Ints:
    """Sectors of about equal size. Each half is those regions that are nearest to a random one."""
    sector = np.zeros(len(sizes), np.int32)
    if count == 1 or len(sizes) < 2:
        return sector
    order = regions.nearest_first(int(rng.integers(len(sizes))))
    middle = 1 + np.abs(sizes[order].cumsum()[:-1] - sizes.sum() / 2).argmin()
    for half, first in ((order[:middle], 0), (order[middle:], count // 2)):
        sector[half] = first + _bisected(regions.among(half), sizes[half], count // 2, rng)
    return sector
