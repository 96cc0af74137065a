"""Slow, plain versions of the methods, written from the papers and sharing no code with ours."""

from fractions import Fraction
from itertools import combinations, product

import networkx as nx
import numpy as np

SQUARING = ("ward", "centroid", "median")


def multidendrogram(matrix, graph, method, beta=0, rounded=lambda value: value):
    """Fernández and Gómez's algorithm under a constraint, in exact arithmetic.

    Returns [sorted leaves, number of children, lower, upper] for each merge.
    """
    clusters = [frozenset([at]) for at in range(len(matrix))]
    d = {(a, b): Fraction(matrix[min(a)][min(b)]) for a, b in product(clusters, repeat=2)}
    merges = []
    while True:
        near = [
            (a, b)
            for a, b in combinations(clusters, 2)
            if graph is None or any(graph.has_edge(x, y) for x, y in product(a, b))
        ]
        if not near:
            return merges
        least = min(rounded(max(d[pair], 0)) for pair in near)
        tied = nx.empty_graph(clusters)
        tied.add_edges_from(pair for pair in near if rounded(max(d[pair], 0)) == least)
        families = {
            frozenset().union(*group): list(group) for group in nx.connected_components(tied)
        }
        for whole, children in families.items():
            if len(children) > 1:
                upper = rounded(max(0, *(d[pair] for pair in combinations(children, 2))))
                merges.append([sorted(whole), len(children), least, upper])
        clusters = list(families)
        d = {
            (a, b): _between(d, families[a], families[b], method, Fraction(beta))
            for a, b in product(clusters, repeat=2)
            if a != b
        }


def _between(d, left, right, method, beta):
    """Equations 3, 5, 7, 8, 12, 13 and 15, and mdendro's flexible linkage."""
    across = list(product(left, right))
    inside = [list(combinations(side, 2)) for side in (left, right)]
    if method in ("single", "complete"):
        return (min if method == "single" else max)(d[pair] for pair in across)
    size = (lambda _: 1) if method in ("weighted", "median", "flexible_weighted") else len
    m, n = (sum(map(size, side)) for side in (left, right))
    if method == "ward":
        both, ours, theirs = (
            sum((len(a) + len(b)) * d[a, b] for a, b in p) for p in (across, *inside)
        )
        return (both - Fraction(n, m) * ours - Fraction(m, n) * theirs) / (m + n)
    both, ours, theirs = (
        Fraction(sum(size(a) * size(b) * d[a, b] for a, b in p)) for p in (across, *inside)
    )
    mean = both / (m * n)
    if method in ("centroid", "median"):
        return mean - ours / m**2 - theirs / n**2
    weight = sum(size(a) * size(b) for a, b in inside[0] + inside[1])
    return (1 - beta) * mean + beta * (ours + theirs) / weight if weight else mean


def criterion(matrix, labels, name):
    """P from its definition. `matrix` holds squares for "ssq"."""
    labels = np.asarray(labels)
    blocks = [matrix[np.ix_(labels == one, labels == one)] for one in set(labels.tolist())]
    if name == "diameter":
        return max(block.max() for block in blocks)
    return sum(block.sum() / (2 * len(block)) for block in blocks)


def connected_partitions(graph, k):
    """Every division of the nodes 0..n-1 into k connected sets, as labels."""
    n = len(graph)
    subsets = (s for size in range(1, n - k + 2) for s in combinations(range(n), size))
    connected = [frozenset(s) for s in subsets if nx.is_connected(graph.subgraph(s))]

    def divide(left, parts):
        if parts == 0 or not left:
            yield from [[]] if parts == 0 and not left else []
            return
        for first in connected:
            if min(left) in first and first <= left:
                yield from ([first, *rest] for rest in divide(left - first, parts - 1))

    for parts in divide(frozenset(range(n)), k):
        yield np.array([next(at for at, part in enumerate(parts) if u in part) for u in range(n)])


def greedy_count(graph, loads, floor):
    """Merge the lightest region into its lightest neighbour, until all meet the floor."""
    graph, loads = graph.copy(), dict(enumerate(loads))
    while loads[lightest := min(loads, key=loads.get)] < floor:
        host = min(graph[lightest], key=loads.get)
        loads[host] += loads.pop(lightest)
        nx.contracted_nodes(graph, host, lightest, self_loops=False, copy=False)
    return len(loads)


def merges_of(tree, rename=lambda leaf: leaf):
    """Our tree in the same form, sorted."""
    return sorted(
        [
            sorted(map(rename, tree.members(merge.id).tolist())),
            len(merge.children),
            merge.lower,
            merge.upper,
        ]
        for merge in tree.merges
    )


def assert_same_merges(ours, theirs):
    theirs = sorted(theirs)
    assert [merge[:2] for merge in ours] == [merge[:2] for merge in theirs]
    heights = [np.array([merge[2:] for merge in side], float) for side in (ours, theirs)]
    np.testing.assert_allclose(*heights, rtol=1e-9, atol=1e-9)
