"""The multidendrogram. Heights run to the right, so that names can be read."""

import heapq
from dataclasses import dataclass

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from contigua._base.wording import counted
from contigua._drawing.colours import region_colours
from contigua._drawing.figures import FAINT_INK, INK, Size, literal
from contigua._hierarchy.dendrogram import Dendrogram
from contigua._problem.labels import largest_first
from contigua._result.hierarchy import Hierarchy
from contigua._result.partition import Partition

_BAND, _REVERSAL, _PLAIN = "#9ecae1", "#c0392b", "#555555"


@dataclass(frozen=True)
class Cut:
    labels: np.ndarray  # per unit
    colours: list[str]


def cut_into(hierarchy: Hierarchy, k: int) -> Cut:
    labels = largest_first(hierarchy.labels_at_count(k))
    return Cut(labels, region_colours(Partition(hierarchy.problem, labels)))


def tree_size(units: int, max_leaves: int) -> Size:
    return 7.5, 1.5 + 0.17 * max(6, min(max_leaves, units))


def draw_tree(ax: Axes, hierarchy: Hierarchy, max_leaves: int, cut: Cut | None = None) -> Axes:
    tree, n = hierarchy.dendrogram, hierarchy.dendrogram.units
    tips, opened = _fold(tree, max_leaves)
    y = {node: float(row) for row, node in enumerate(tips)}
    x = np.concatenate((np.zeros(n), tree.lower))
    colours = {node: _colour(tree, node, cut) for node in (*tips, *opened)}
    upper = hierarchy.heights("upper", np.array(opened, int) - n)
    key: dict[str, Artist] = {}

    for node in tips:
        if node >= n:
            wedge = [x[node], 0, 0], [y[node], y[node] - 0.38, y[node] + 0.38]
            ax.fill(*wedge, facecolor=colours[node] or "#dddddd", edgecolor=_PLAIN, linewidth=0.5)
    for node, top in zip(opened, upper, strict=True):
        children = tree.children(node - n).tolist()
        low, high = min(y[child] for child in children), max(y[child] for child in children)
        y[node], colour = (low + high) / 2, colours[node] or _PLAIN
        if top > x[node]:
            key["Fusion interval"] = ax.fill_betweenx(
                [low, high], x[node], top, color=_BAND, alpha=0.6, linewidth=0, zorder=0
            )
        ax.plot([x[node]] * 2, [low, high], color=colour, linewidth=1.3)
        for child in children:
            ends = [x[child], x[node]], [y[child]] * 2
            if x[child] > x[node] * (1 + 1e-10):
                (key["Reversal"],) = ax.plot(
                    *ends, color=_REVERSAL, linewidth=1, linestyle=(0, (2, 1)), zorder=3
                )
            else:
                ax.plot(*ends, color=colours[child] or colour, linewidth=1.3)
            # With reversals no one height parts the clusters, so each branch is marked.
            if cut is not None and colours[child] and not colours[node]:
                (key[f"Cut into {len(cut.colours)}"],) = ax.plot(
                    np.mean(ends[0]),
                    y[child],
                    "o",
                    color="white",
                    markeredgecolor=INK,
                    markersize=5,
                    zorder=4,
                )
    _annotate(ax, hierarchy, tips)
    if key:
        ax.legend(
            key.values(),
            key.keys(),
            loc="lower right",
            bbox_to_anchor=(1, 1),
            ncols=3,
            frameon=False,
            fontsize=8,
        )
    return ax


def _fold(tree: Dendrogram, max_leaves: int) -> tuple[list[int], list[int]]:
    """Open merges, latest first, while their children fit; return the tips and those merges."""
    roots = tree.roots[np.argsort(-tree.size[tree.roots], kind="stable")]
    tips = set(roots[: max(1, max_leaves // 2) if len(roots) > max_leaves else None].tolist())
    waiting, opened = sorted(-node for node in tips), []
    while waiting and (node := -heapq.heappop(waiting)) >= tree.units:
        if len(tips) + tree.child_counts[node - tree.units] - 1 <= max_leaves:
            opened.append(node)
            tips.remove(node)
            for child in tree.children(node - tree.units).tolist():
                tips.add(child)
                heapq.heappush(waiting, -child)
    first = tree.layout[1]
    return sorted(tips, key=lambda node: first[node]), sorted(opened)


def _colour(tree: Dendrogram, node: int, cut: Cut | None) -> str | None:
    """The colour of the one cluster that holds the node, if there is one."""
    if cut is None:
        return None
    labels = cut.labels[tree.members(node)]
    return cut.colours[labels[0]] if (labels == labels[0]).all() else None


def _annotate(ax: Axes, hierarchy: Hierarchy, tips: list[int]) -> None:
    tree, problem = hierarchy.dendrogram, hierarchy.problem
    rows = problem.rows
    given = rows.keys if rows.name_column is None else rows.frame[rows.name_column].array
    names = [
        str(given[problem.order[node]])[:30]
        if node < tree.units
        else counted(tree.size[node], "unit")
        for node in tips
    ]
    ax.set_yticks(range(len(tips)), names, fontsize=8, **literal("".join(names)))
    for label, node in zip(ax.get_yticklabels(), tips, strict=True):
        label.set_color(INK if node < tree.units else FAINT_INK)
    ax.set_ylim(len(tips) - 0.3, -0.7)
    ax.set_xlim(left=0)
    ax.tick_params(axis="y", length=0)
    ax.tick_params(axis="x", labelsize=8)
    ax.spines[["top", "right", "left"]].set_visible(False)
    caption = f"Height ({problem.metric})"
    if len(tree.roots) > 1:
        caption += f". A forest of {len(tree.roots):,} trees"
    if hidden := tree.units - tree.size[tips].sum():
        caption += f"; {counted(hidden, 'unit')} in small ones are not shown"
    ax.set_xlabel(caption, fontsize=9)
