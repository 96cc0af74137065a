"""The merging loop: nearest neighbouring clusters first, and tied ones together.

The heap holds each live cluster under the least distance that it had to an older neighbour.
Such neighbours only ever disappear, so a key can be too low but never too high, and is checked
when it comes to the top.
"""

from typing import Any, NamedTuple

import numpy as np

from contigua._arrays import heap
from contigua._arrays.compiled import Flags, Floats, Ints, inlined, kernel, routine, wide
from contigua._arrays.disjoint_sets import find
from contigua._arrays.heap import Heap
from contigua._base.background import CANCELLED, DONE, Signals
from contigua._hierarchy import store
from contigua._hierarchy.store import COMPLETE, SINGLE, Clusters, Nearby
from contigua._hierarchy.ties import TieRule, tie_ceiling, tie_class


class Plan(NamedTuple):
    rule: TieRule
    stop_at: int  # the number of clusters at which to stop
    pairs_from: int  # the number of clusters from which ties are broken instead of grouped
    interval_limit: int  # the dearest fusion interval to work out; others are left as NaN


class Log(NamedTuple):
    """The merges made. Merge m is node n + m, and heights are working values."""

    parent: Ints  # (2n,) -1 for a root
    lower: Floats
    upper: Floats
    natural: Floats
    step: Ints  # merges made together share the number of the first
    tied: Flags  # whether several pairs were at the least distance


class _Work(NamedTuple):
    queue: Heap
    nearby: Nearby
    group: Ints  # union-find over the clusters of one step; -1 for the others
    involved: Ints
    following: Ints  # chains each group from its leader
    children: Ints


def merge_all(distances: Any, clusters: Clusters, plan: Plan, signals: Signals) -> tuple[Log, int]:
    """Run the loop on a store of distances; return the log and the number of merges in it."""
    n = len(clusters.size) // 2
    parent, step = np.full(2 * n, -1, np.int32), np.empty(n, np.int32)
    lower, upper, natural = np.empty((3, n))
    log = Log(parent, lower, upper, natural, step, tied=np.empty(n, bool))
    nearby = Nearby(np.empty(n, np.int32), np.empty(n))
    group, following = np.full((2, 2 * n), -1, np.int32)
    involved, children = np.empty((2, n), np.int32)
    work = _Work(heap.new_heap(2 * n), nearby, group, involved, following, children)
    return log, _merge_all(distances, clusters, plan, log, work, signals) - n


def new_clusters(sizes: Floats) -> Clusters:
    return Clusters(np.arange(2 * len(sizes), dtype=np.int32), np.concatenate((sizes, sizes)))


@routine
def _survey(distances: Any, clusters: Clusters, node: int, nearby: Nearby) -> tuple[int, float]:
    """List a cluster's older neighbours; return their number and their least distance."""
    count = store.older_neighbours(distances, clusters, node, nearby)
    least = np.inf
    for at in range(count):
        least = min(least, nearby.distance[at])
    return count, least


@inlined
def _enqueue(
    distances: Any, clusters: Clusters, node: int, rule: TieRule, by_pairs: bool, work: _Work
) -> None:
    count, least = _survey(distances, clusters, node, work.nearby)
    if count:
        heap.push(work.queue, tie_class(rule, least) if by_pairs else least, node)


@routine
def _settle(
    distances: Any,
    clusters: Clusters,
    rule: TieRule,
    by_pairs: bool,
    limit: float,
    queue: Heap,
    nearby: Nearby,
) -> int:
    """Bring a true key to the top and list that cluster's neighbours; 0 if none is in limit."""
    while queue.length[0] and queue.key[0] <= limit:
        node = wide(queue.node[0])
        count, least = 0, 0.0
        if clusters.current[node] == node:
            count, least = _survey(distances, clusters, node, nearby)
        if count == 0:
            heap.pop(queue)
            continue
        key = tie_class(rule, least) if by_pairs else least
        if not key > queue.key[0]:
            return count
        heap.replace_top(queue, key, node)
    return 0


@inlined
def _join(work: _Work, involved: int, a: int, b: int) -> int:
    """Put two clusters in one group, and return the new number of clusters involved."""
    for node in (a, b):
        if work.group[node] < 0:
            work.group[node] = node
            work.involved[involved] = node
            involved += 1
    a, b = find(work.group, a), find(work.group, b)
    work.group[max(a, b)] = min(a, b)
    return involved


@inlined
def _choose(
    distances: Any, clusters: Clusters, rule: TieRule, by_pairs: bool, work: _Work
) -> tuple[int, float, bool]:
    """Group the clusters that merge next; return how many, the distance, and whether it tied."""
    queue, nearby = work.queue, work.nearby
    involved, least, limit, tied = 0, 0.0, np.inf, False
    while True:
        count = _settle(distances, clusters, rule, by_pairs, limit, queue, nearby)
        if count == 0:
            return involved, least, tied or involved > 2
        if by_pairs and involved:
            return involved, least, True
        node = wide(queue.node[0])
        if involved == 0:
            least = queue.key[0]
            limit = least if by_pairs else tie_ceiling(rule, least, clusters.size[node])
        heap.pop(queue)
        partner = node
        for at in range(count):
            value, older = nearby.distance[at], wide(nearby.node[at])
            if by_pairs and tie_class(rule, value) <= limit:
                tied = partner != node
                if older < partner:
                    partner, least = older, value
            elif not by_pairs and value <= limit:
                involved = _join(work, involved, node, older)
        if by_pairs:
            involved = _join(work, involved, node, partner)


@routine
def _interval(
    distances: Any, clusters: Clusters, children: Ints, lower: float, limit: int, signals: Signals
) -> tuple[float, float]:
    """The largest distance between two children, and the linkage's own summary of them all."""
    cost = store.interval_cost(distances, children)
    if cost == 0:
        return lower, lower
    if cost > limit:
        return np.nan, np.nan
    upper, total, weights = lower, 0.0, 0.0
    for at in range(len(children)):
        for before in range(0 if signals[CANCELLED] else at):
            a, b = wide(children[at]), wide(children[before])
            value = store.between(distances, clusters, a, b)
            weight = store.pair_weight(distances.formula, clusters, a, b)
            upper, total, weights = max(upper, value), total + weight * value, weights + weight
    if distances.formula.family == SINGLE:
        return upper, lower
    if distances.formula.family == COMPLETE:
        return upper, upper
    return upper, min(upper, max(lower, total / weights))


@kernel
def _merge_all(
    distances: Any, clusters: Clusters, plan: Plan, log: Log, work: _Work, signals: Signals
) -> int:
    """Merge until no neighbours are left or the plan says stop; return the number of nodes.

    Writes `log`, `clusters` and `distances`; `work` is scratch. Each merge lowers the count.
    """
    n = len(clusters.size) // 2
    node, alive, queued = n, n, 0
    by_pairs = alive <= plan.pairs_from
    while alive > plan.stop_at and not signals[CANCELLED]:
        if not by_pairs and alive <= plan.pairs_from:
            by_pairs, queued = True, 0
            work.queue.length[0] = 0
        for fresh in range(queued, node):
            if clusters.current[fresh] == fresh:
                _enqueue(distances, clusters, fresh, plan.rule, by_pairs, work)
        queued = node
        involved, least, tied = _choose(distances, clusters, plan.rule, by_pairs, work)
        if involved < 2:  # Every merge must lower the count, or the nodes would outrun the log.
            break
        for member in work.involved[:involved]:
            leader = find(work.group, wide(member))
            if leader != member:
                work.following[member], work.following[leader] = work.following[leader], member
        for leader in work.involved[:involved]:
            if work.group[leader] != leader:
                continue
            count, size, child = 0, 0.0, leader
            while child >= 0:
                work.children[count] = child
                clusters.current[child] = log.parent[child] = node
                count, size, child = count + 1, size + clusters.size[child], work.following[child]
            children, merge = work.children[:count], node - n
            clusters.size[node] = size
            log.lower[merge] = log.upper[merge] = log.natural[merge] = least
            log.step[merge], log.tied[merge] = queued - n, tied
            if count > 2:
                log.upper[merge], log.natural[merge] = _interval(
                    distances, clusters, children, least, plan.interval_limit, signals
                )
            store.fuse(distances, clusters, children, node, queued)
            node, alive = node + 1, alive - count + 1
        signals[DONE] = n - alive
    return node
