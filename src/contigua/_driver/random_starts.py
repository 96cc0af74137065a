"""Random connected starts, drawn in the two ways of Ferligoj and Batagelj (1982)."""

import heapq
from collections import Counter

import numpy as np

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Floats, Ints
from contigua._base.background import stop_if_cancelled
from contigua._options.starts import RandomStart
from contigua._search.operators.fresh_regions import seed_units


class _Clusters:
    """Clusters named after one of their units, with the links between them."""

    def __init__(self, adjacency: Adjacency | None, n: int, start: RandomStart) -> None:
        self.start, self.n = start, n
        self.free = adjacency is None
        self.members = {unit: [unit] for unit in range(n)}
        self.links: list[Counter[int]] = [Counter() for _ in range(n)]
        if adjacency is not None:
            owners, others = adjacency.owners().tolist(), adjacency.other.tolist()
            for unit, other in zip(owners, others, strict=True):
                self.links[unit][other] = 1
        self.degree = [len(links) for links in self.links]

    def log_odds(self, cluster: int) -> float:
        size = len(self.members[cluster])
        measure = {
            None: 1,
            "size": size,
            "links": size * (self.n - size) if self.free else self.degree[cluster],
            "neighbours": len(self.links[cluster]),
        }[self.start.weight]
        return self.start.power * np.log(max(measure, 1))

    def choose(self, candidates: list[int], rng: np.random.Generator) -> int:
        if self.start.weight is None:
            return candidates[rng.integers(len(candidates))]
        odds: Floats = np.array([self.log_odds(cluster) for cluster in candidates])
        return candidates[np.argmax(odds + rng.gumbel(size=len(odds)))]

    def absorb(self, host: int, guest: int) -> None:
        stop_if_cancelled()
        self.members[host] += self.members.pop(guest)
        self.degree[host] += self.degree[guest] - 2 * self.links[host].pop(guest, 0)
        for other, count in self.links[guest].items():
            if other != host:
                self.links[host][other] += count
                self.links[other][host] += self.links[other].pop(guest)

    def labels(self) -> Ints:
        labels = np.empty(self.n, np.int32)
        for label, members in enumerate(self.members.values()):
            labels[members] = label
        return labels


def random_labels(
    start: RandomStart, adjacency: Adjacency | None, n: int, k: int, rng: np.random.Generator
) -> Ints:
    clusters = _Clusters(adjacency, n, start)
    if start.method == "merge":
        _merge_at_random(clusters, k, rng)
    else:
        pieces = np.zeros(n, np.int32) if adjacency is None else adjacency.pieces()
        _grow_from_seeds(clusters, pieces, k, rng)
    return clusters.labels()


def _merge_at_random(clusters: _Clusters, k: int, rng: np.random.Generator) -> None:
    # Each cluster has an alarm that rings at a rate equal to its odds, so the first to ring is
    # a fair draw. Alarms have no memory: one is simply set anew when its odds change.
    alarms: list[tuple[float, int]] = []
    due: dict[int, float] = {}

    def set_alarm(cluster: int, now: float) -> None:
        due[cluster] = np.logaddexp(now, np.log(rng.exponential()) - clusters.log_odds(cluster))
        heapq.heappush(alarms, (due[cluster], cluster))

    def next_ring() -> tuple[float, int]:
        while True:
            now, cluster = heapq.heappop(alarms)
            if due.get(cluster) == now:
                del due[cluster]
                return now, cluster

    for unit in range(clusters.n):
        set_alarm(unit, -np.inf)
    while len(clusters.members) > k:
        now, first = next_ring()
        if clusters.free:
            now, second = next_ring()
        elif clusters.links[first]:
            second = clusters.choose(list(clusters.links[first]), rng)
            del due[second]
        else:
            continue  # a completed cluster: a whole piece of the map
        guest, host = sorted((first, second), key=lambda cluster: len(clusters.members[cluster]))
        common = [other for other in clusters.links[guest] if other in clusters.links[host]]
        clusters.absorb(host, guest)
        for changed in [host, *common] if clusters.start.weight == "neighbours" else [host]:
            set_alarm(changed, now)


def _grow_from_seeds(clusters: _Clusters, pieces: Ints, k: int, rng: np.random.Generator) -> None:
    order = rng.permutation(clusters.n)
    seeds = seed_units(order, pieces, k).tolist()
    is_seed, reached = set(seeds), set(seeds)
    frontier = [unit for unit in order.tolist() if unit not in is_seed] if clusters.free else []

    def reach_from(cluster: int) -> None:
        fresh = [other for other in clusters.links[cluster] if other not in reached]
        reached.update(fresh)
        frontier.extend(fresh)

    for seed in seeds:
        reach_from(seed)
    while frontier:
        at = rng.integers(len(frontier))
        frontier[at], frontier[-1] = frontier[-1], frontier[at]
        unit = frontier.pop()
        reach_from(unit)
        hosts = seeds if clusters.free else [c for c in clusters.links[unit] if c in is_seed]
        clusters.absorb(clusters.choose(hosts, rng), unit)
