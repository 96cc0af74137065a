"""Colours that neighbouring regions never share, and that colour-blind readers can tell apart."""

import networkx as nx
import numpy as np
import shapely

from contigua._result.partition import Partition

# From Paul Tol's "muted", "light" and "medium-contrast" schemes; the gentlest come first.
PALETTE = (
    *("#88ccee", "#ddcc77", "#cc6677", "#44aa99", "#aa4499", "#117733"),
    *("#ee8866", "#4477aa", "#999933", "#ffccd5", "#882255", "#332288"),
)
_DARK = 2  # at the palette's end
NO_REGION = "#e4e4e4"
BORDER = "#2b2b2b"
# Linear RGB as seen normally, without red cones and without green ones (Viénot et al. 1999).
_VISIONS = np.array(
    [
        np.eye(3),
        [[0.11238, 0.88762, 0], [0.11238, 0.88762, 0], [0.00401, -0.00401, 1]],
        [[0.29275, 0.70725, 0], [0.29275, 0.70725, 0], [-0.02234, 0.02234, 1]],
    ]
)
_DISTINCT = 0.2


def contrasts(colours: list[str]) -> np.ndarray:
    """How different each two colours look to the reader who sees the least difference."""
    rgb = np.array([list(bytes.fromhex(colour[1:])) for colour in colours]) / 255
    seen = np.clip(rgb**2.2 @ _VISIONS.transpose(0, 2, 1), 0, 1) ** (1 / 2.2)
    return np.linalg.norm(seen[:, :, None] - seen[:, None], axis=3).min(axis=0)


def region_colours(partition: Partition) -> list[str]:
    """Regions count as neighbours if they are linked, or if they touch on the map."""
    graph = nx.empty_graph(partition.k)
    problem = partition.problem
    if problem.adjacency is not None:
        linked = problem.adjacency.contracted(partition.labels, partition.k).pairs()
        graph.add_edges_from(np.column_stack(linked).tolist())
    # Up to the palette's size all colours differ anyway, and dissolving takes time.
    if problem.rows.geometry is not None and partition.k > len(PALETTE):
        outlines = partition.outlines.to_numpy()
        touching = shapely.STRtree(outlines).query(outlines, "intersects").T
        graph.add_edges_from(touching[touching[:, 0] < touching[:, 1]].tolist())
    return colour_graph(graph)


def colour_graph(graph: nx.Graph) -> list[str]:
    """Colour nodes 0..k-1: all differently while the palette lasts, then evenly."""
    k = len(graph)
    palette = list(PALETTE[:k])
    contrast, uses = contrasts(palette), np.zeros(len(palette))
    chosen: dict[int, int] = {}
    few = k <= len(PALETTE)
    if not few:  # borders hardly show on the darkest colours, so those are a last resort
        uses[-_DARK:] = k
    for node in range(k) if few else nx.coloring.strategy_smallest_last(graph, {}):
        taken = [chosen[other] for other in graph[node] if other in chosen]
        if len(set(taken)) == len(palette):
            palette.append(_new_colour(palette))
            contrast, uses = contrasts(palette), np.append(uses, 0)
        clarity = contrast[:, taken].min(axis=1, initial=_DISTINCT)
        # The last key decides first; the palette's order settles the rest.
        chosen[node] = np.lexsort((-clarity, uses) if few else (uses, -clarity))[0]
        uses[chosen[node]] += 1
    return [palette[chosen[node]] for node in range(k)]


def _new_colour(palette: list[str]) -> str:
    drawn = np.random.default_rng(len(palette)).integers(50, 235, (30, 3), dtype=np.uint8)
    offers = [f"#{rgb.tobytes().hex()}" for rgb in drawn]
    return offers[contrasts(offers + palette)[: len(offers), len(offers) :].min(axis=1).argmax()]
