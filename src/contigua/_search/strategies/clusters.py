"""A start with few splits, after Shahmizad and Buchanan's work on county splits.

A cluster is a set of wholes that can hold a whole number of regions. One with m regions takes
m - 1 splits, so the most clusters give the fewest splits.
"""

from dataclasses import replace

import numpy as np

from contigua._arrays.compiled import Floats, Ints
from contigua._arrays.space import membership
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.naming import named
from contigua._search.operators.routing import first_routing
from contigua._search.operators.tree_cut import Cutter, cut_spanning_trees
from contigua._search.state.regions import Regions
from contigua._search.state.task import Task, by_score, members_of
from contigua._search.strategies.multilevel import multilevel
from contigua._search.strategies.packing import for_packing

Cluster = tuple[Ints, Ints]  # its wholes, and its regions


def few_splits(task: Task, context: Context) -> Ints | None:
    """K regions, which may still miss the bounds by a little; None if the rules leave no room."""
    if task.wholes is None or (paths := first_routing(task, context)) is None:
        return None
    if task.tethers is not None:
        found = few_splits(task.contracted(paths), context)
        return None if found is None else found[paths]
    blocks = task.cells(task.wholes)
    coarse, room = task.contracted(blocks), np.bincount(blocks).astype(float)
    clusters = _most_clusters(coarse, room, context.within(tuning.MAIN_SHARE * context.steps))
    drawn, cuts = np.empty(coarse.units, np.int32), []
    for at, (wholes, _) in enumerate(clusters):
        drawn[wholes] = at
    regions, place = [held for _, held in clusters], np.full(task.units, -1)
    # The best-shaped clusters may include one that its units are too coarse to cut evenly.
    for clustered in (_shaped(coarse, room, drawn, regions, context), drawn):
        labels = np.empty(task.units, np.int32)
        for units, held in zip(members_of(clustered[blocks]), regions, strict=True):
            own = _cut_up(task.among(units, held, place), context) if len(held) > 1 else 0
            labels[units] = held[own]
        cuts.append(task.solution(labels))
        if not cuts[0].score.violation or clustered is drawn:
            break
    return min(cuts, key=by_score).labels


def _cut_up(cluster: Task, context: Context) -> Ints:
    """Cut again until the bounds are met, since a repair would often add a split."""
    cuts, steps = [], tuning.REPAIR_STEPS_PER_UNIT * cluster.units
    budget = context.with_budget(steps, 0.0)
    for _ in budget.turns(tuning.CALL_STEPS):
        labels = cut_spanning_trees(cluster, budget)
        cuts.append(cluster.solution(named(cluster, labels)))
        if not cuts[-1].score.violation:
            break
    return min(cuts, key=by_score).labels


def _most_clusters(task: Task, room: Floats, context: Context) -> list[Cluster]:
    """Redraw a few neighbouring clusters at a time, and keep as many or more."""
    rng, cutter = context.rng, Cutter(task, room, 0.0, context)
    heads, tails = cutter.links.pairs()
    clusters: dict[int, Cluster] = {}
    label = np.empty(task.units, np.int32)  # Each cluster goes by its first whole.

    def adopt(found: list[Cluster]) -> None:
        for cluster in found:
            clusters[int(cluster[0][0])], label[cluster[0]] = cluster, cluster[0][0]

    for wholes, regions in [(own, cutter.order[first:last]) for own, first, last in cutter.pieces]:
        adopt(_divided(cutter, wholes, regions))
    for _ in context.turns((tuning.CALL_STEPS + len(heads)) / 2):
        if len(clusters) == min(task.k, task.units):
            break
        chosen = np.zeros(task.units, bool)
        chosen[label[rng.integers(task.units)]] = True
        for _ in range(rng.integers(2 * tuning.FEW + 1)):
            if len(beside := np.flatnonzero(chosen[label[heads]] != chosen[label[tails]])):
                link = beside[rng.integers(len(beside))]
                chosen[[label[heads[link]], label[tails[link]]]] = True
        old = np.flatnonzero(chosen).tolist()
        found = _divided(cutter, *map(np.concatenate, zip(*map(clusters.get, old), strict=True)))
        if len(found) >= len(old):
            for key in old:
                del clusters[key]
            adopt(found)
    if task.all_sited:  # Then the cuts kept count of the regions, but not of which they are.
        return [
            (own, np.flatnonzero(label[task.sites] == key)) for key, (own, _) in clusters.items()
        ]
    return list(clusters.values())


def _divided(cutter: Cutter, wholes: Ints, regions: Ints) -> list[Cluster]:
    """Cut for as long as both sides can hold their regions."""
    cutter.deal(regions)
    parts, clusters = [(wholes, 0, len(regions))], []
    for own, first, last in parts:  # The list grows on the way.
        if min(len(own), last - first) > 1:
            branch, middle, fits = cutter.cut(own, first, last)
            if fits:
                parts += [(own[branch], first, middle), (own[~branch], middle, last)]
                continue
        clusters.append((own, cutter.order[first:last]))
    return clusters


def _shaped(task: Task, room: Floats, labels: Ints, regions: list[Ints], context: Context) -> Ints:
    """Shorten the clusters' borders. They are regions, with the summed bounds of their own."""
    owner, k = np.empty(task.k, np.int32), len(regions)
    for at, held in enumerate(regions):
        owner[held] = at
    if k in (1, task.k, task.units) or task.all_sited:  # Then this is left to the search.
        return labels
    counts, summed = np.bincount(owner), membership(owner, k, np.ones(task.k))
    low, high, seats = (summed @ column for column in task.regions[:3])
    table = Regions.under(task.limits, k)._replace(low=low, high=high, seats=seats)
    task = replace(for_packing(task), k=k, named=table, caps=())
    found = min(task.solution(labels), multilevel(task, labels, False, context), key=by_score)
    return found.labels if (np.bincount(found.labels, room) >= counts).all() else labels
