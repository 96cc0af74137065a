"""A tree in other programs' terms."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from contigua._result.hierarchy import Hierarchy

if TYPE_CHECKING:
    import networkx as nx

_NEEDS_QUOTES = re.compile(r"[\s()\[\]':;,_]|^$")


def merge_table(hierarchy: Hierarchy) -> pd.DataFrame:
    tree, ids = hierarchy.dendrogram, hierarchy.ids
    merges, n = np.arange(len(tree.lower)), tree.units
    counts, made = tree.cuts
    step = np.searchsorted(made, merges, side="right")
    return pd.DataFrame(
        {
            "children": [
                tuple(sorted(ids[tree.children(merge)].tolist())) for merge in merges.tolist()
            ],
            "size": tree.size[n:],
            "lower": tree.lower,
            "upper": hierarchy.heights("upper"),
            "natural": hierarchy.heights("natural"),
            "lifetime": hierarchy.lifetimes[n:],
            "clusters": counts[step],
            "tied": tree.tied,
            "reversal": np.isin(n + merges, hierarchy.reversals()),
        },
        index=pd.Index(ids[n:], name="node"),
    )


def directed_graph(hierarchy: Hierarchy) -> nx.DiGraph:
    import networkx as nx  # slow to import

    tree, ids, problem = hierarchy.dendrogram, hierarchy.ids, hierarchy.problem
    graph = nx.DiGraph()
    for id, key in zip(problem.order.tolist(), problem.rows.keys[problem.order], strict=True):
        graph.add_node(id, label=key, size=1, lower=0.0, upper=0.0)
    table = merge_table(hierarchy)[["size", "lower", "upper"]]
    graph.add_nodes_from(table.to_dict("index").items())
    child = np.flatnonzero(tree.parent >= 0)
    graph.add_edges_from(zip(ids[tree.parent[child]].tolist(), ids[child].tolist(), strict=True))
    return graph


def newick(hierarchy: Hierarchy, fusion: str) -> str:
    """One line for each tree of the forest. A stack stands in for recursion: trees can be deep."""
    tree, problem = hierarchy.dendrogram, hierarchy.problem
    names = [str(key) for key in problem.rows.keys[problem.order]]
    height = [0.0] * tree.units + hierarchy.heights(fusion).tolist()
    text: list[str] = []
    pending: list[int | str] = [item for root in tree.roots.tolist() for item in (";\n", root)]
    while pending:
        node = pending.pop()
        if isinstance(node, str):
            text.append(node)
        elif node < tree.units:
            name = names[node]
            text.append("'" + name.replace("'", "''") + "'" if _NEEDS_QUOTES.search(name) else name)
        else:
            text.append("(")
            for at, child in enumerate(tree.children(node - tree.units).tolist()[::-1]):
                pending += [f":{height[node] - height[child]:.15g}{',' if at else ')'}", child]
    return "".join(text).rstrip()
