"""Letting a region reach out to distant units that suit it.

It takes the branches of a tree of cheapest paths that gain more than they cost, as in a
prize-collecting Steiner tree. What they cut off from other regions comes along, and those regions
then reach for it by another way.
"""

import numpy as np

from contigua._arrays.adjacency import Adjacency, links_into
from contigua._arrays.compiled import Floats, Ints, kernel, wide
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.corridors import Paths, cheapest_paths
from contigua._search.state.connectivity import (
    GAVE_UP,
    BranchSearch,
    cut_units,
    find_movers,
    new_branch_search,
)
from contigua._search.state.partition import joining_costs
from contigua._search.state.task import Task


def expand(task: Task, labels: Ints, context: Context) -> Ints:
    """One region expands at any cost to the others. Then those that lost most answer in turn."""
    n, rng, every = task.units, context.rng, np.arange(task.units)
    # The costs stay those of the first regions, so that what was cut off still shows as a loss.
    costs = joining_costs(task, labels, np.arange(task.k))
    found, region, search = labels, int(rng.integers(task.k)), new_branch_search(n)
    for turn in range(tuning.EXPANSION_TURNS):
        reached, search.visits[0] = found.copy(), 0
        barred = cut_units(task.links, found) if turn else np.zeros(n, bool)
        paths = cheapest_paths(
            task, found, region, costs[region] - costs[found, every], barred, rng
        )
        sizes, bold = np.bincount(found), np.inf if turn == 0 else 1.0
        change = _annex(task.links, reached, sizes, costs, region, bold, paths, search)
        found = reached if change < 0 or turn == 0 else found
        context.spend(
            tuning.PASS_STEPS * n
            + tuning.CALL_STEPS / 2
            + search.visits[0] / tuning.VISITS_PER_STEP
        )
        lost = np.bincount(labels, costs[found, every].clip(0), task.k)
        region = int(np.argmax(lost * rng.random(task.k)))
    return found


@kernel
def _annex(
    links: Adjacency,
    labels: Ints,
    sizes: Ints,
    costs: Floats,
    region: int,
    bold: float,
    paths: Paths,
    search: BranchSearch,
) -> float:
    """Give the region the branches that gain, and return the change in cost.

    A unit takes along what it cuts off, if that loses at most `bold` times its worth. Writes
    `labels` and `sizes`; regions stay connected.
    """
    change = 0.0
    for unit in paths.order:
        source = labels[unit]
        if source == region or paths.worth[unit] <= 0.0 or sizes[source] == 1:
            continue
        if links_into(links, labels, unit, region):
            # Once its searches have crossed the map twice, it looks only for short branches.
            limit = len(labels) if search.visits[0] < 2 * len(labels) else tuning.VISIT_LIMIT
            count = find_movers(links, labels, unit, wide(limit), search)
            movers, loss = search.movers[:count], 0.0
            for other in movers[1:]:
                loss += costs[region, other] - costs[source, other]
            if count != GAVE_UP and loss <= bold * paths.worth[unit]:
                change += loss + costs[region, unit] - costs[source, unit]
                sizes[source] -= len(movers)
                for other in movers:
                    labels[other] = region
    return change
