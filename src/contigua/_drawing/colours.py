"""Colours that nearby regions never share, and that colour-blind readers can tell apart."""

from collections.abc import Mapping

import numpy as np
import shapely

from contigua._problem.shapes import dimension_of
from contigua._result.partition import Partition

# From Paul Tol's "muted", "light" and "medium-contrast" schemes; the gentlest come first.
PALETTE = (
    *("#88ccee", "#ddcc77", "#cc6677", "#44aa99", "#aa4499", "#117733"),
    *("#ee8866", "#4477aa", "#999933", "#ffccd5", "#882255", "#332288"),
)
_DARK = 2  # at the palette's end; borders hardly show on these
NO_REGION = "#e4e4e4"
FAULT = "#d7001e"
SPLIT = "#0033ee"
SITE = "#ffffff"
BORDER = "#2b2b2b"
AREA_OPACITY = 0.35  # of the ground around points and lines, which must stand out on it
# Linear RGB as seen normally, without red cones and without green ones (Viénot et al. 1999).
_VISIONS = np.array(
    [
        np.eye(3),
        [[0.11238, 0.88762, 0], [0.11238, 0.88762, 0], [0.00401, -0.00401, 1]],
        [[0.29275, 0.70725, 0], [0.29275, 0.70725, 0], [-0.02234, 0.02234, 1]],
    ]
)
ALIKE = 0.2  # Colours with less contrast than this are easily confused.
_CLEAR = 0.4  # More contrast than this adds nothing.
_NEAR = 0.5  # of a typical region's width
_PASSES = 8
# What a colouring is charged for: the graver faults outweigh any number of the lesser.
_SAME_AND_TOUCHING, _ALIKE_AND_TOUCHING, _SAME_AND_NEAR, _ALIKE_AND_NEAR = 1e9, 1e6, 1e3, 3.0

Pairs = Mapping[tuple[int, int], float]


def contrasts(colours: list[str]) -> np.ndarray:
    """How different each two colours look to the reader who sees the least difference."""
    rgb = np.array([list(bytes.fromhex(colour[1:])) for colour in colours]) / 255
    seen = np.clip(rgb**2.2 @ _VISIONS.transpose(0, 2, 1), 0, 1) ** (1 / 2.2)
    return np.linalg.norm(seen[:, :, None] - seen[:, None], axis=3).min(axis=0)


def region_colours(partition: Partition) -> list[str]:
    return colours_for(partition.k, _closeness(partition))


def _closeness(partition: Partition) -> Pairs:
    """By pair of regions: 1 if they touch or are linked, falling to 0 as the gap widens."""
    problem, close = partition.problem, {}
    # Points have no width to judge gaps by, and measuring them costs the square of their number.
    if problem.rows.geometry is not None and dimension_of(problem.rows.geometry.to_numpy()) != 0:
        outlines = partition.outlines.to_numpy()
        reach = _NEAR * np.sqrt(shapely.area(outlines).sum() / partition.k)
        rough = shapely.simplify(outlines, reach / 50, preserve_topology=False)
        rough = np.where(shapely.is_empty(rough), shapely.envelope(outlines), rough)
        pairs = shapely.STRtree(rough).query(rough, "dwithin", reach)
        left, right = pairs[:, pairs[0] < pairs[1]]
        gaps = shapely.distance(rough[left], rough[right]) / (reach or 1.0)
        # Simplifying has moved each outline a little, so a hairline gap counts as contact.
        shares = np.where(gaps <= 2 / 50, 1.0, 1 - gaps / 2)
        close = dict(zip(zip(left.tolist(), right.tolist(), strict=True), shares, strict=True))
    if problem.adjacency is not None:
        linked = problem.adjacency.contracted(partition.labels, partition.k).pairs()
        close |= dict.fromkeys(map(tuple, np.column_stack(linked).tolist()), 1.0)
    return close


def colours_for(k: int, closeness: Pairs) -> list[str]:
    """Colour regions 0..k-1: all differently while the palette lasts, and then evenly."""
    around: list[dict[int, float]] = [{} for _ in range(k)]
    for (a, b), share in closeness.items():
        around[a][b] = around[b][a] = share
    palette = list(PALETTE)
    while True:
        chosen = _Colouring(palette, around).improved()
        if not any(chosen[a] == chosen[b] for (a, b), share in closeness.items() if share == 1):
            return [palette[at] for at in chosen]
        for _ in range(1 + len(palette) - len(PALETTE)):  # Doubling spares most failed tries.
            palette.append(_new_colour(palette))


class _Colouring:
    """Regions take their cheapest colour in turn, and swap colours, until that gains nothing."""

    def __init__(self, palette: list[str], around: list[dict[int, float]]) -> None:
        contrast, same = contrasts(palette), np.eye(len(palette))
        faint, alike = np.square(np.maximum(0.0, 1 - contrast / _CLEAR)), contrast < ALIKE
        self.touching = (
            _SAME_AND_TOUCHING * same + _ALIKE_AND_TOUCHING * alike * (1 + faint) + 10 * faint
        )
        self.near = _SAME_AND_NEAR * same + _ALIKE_AND_NEAR * alike
        self.around, self.few = around, len(around) <= len(palette)
        self.reluctance = np.arange(len(palette)) / len(palette)
        self.reluctance[len(PALETTE) - _DARK :] += 20
        self.chosen = np.full(len(around), -1)

    def costs(self, region: int) -> np.ndarray:
        """Of each colour for this region, given the others'."""
        costs = self.reluctance * (1 + (region < 3))  # The largest regions get gentle colours.
        for other, share in self.around[region].items():
            if (colour := self.chosen[other]) >= 0:
                costs += self.touching[colour] if share == 1 else share * self.near[colour]
        return costs

    def improved(self) -> np.ndarray:
        k, uses = len(self.around), np.zeros(len(self.reluctance))
        # With few regions a second use of a colour is a fault; with many, uses only even out.
        per_use = _SAME_AND_TOUCHING if self.few else len(uses) / k
        crowded_first = sorted(range(k), key=lambda region: -len(self.around[region]))
        for _ in range(_PASSES):
            before = self.chosen.copy()
            for region in crowded_first:
                uses[self.chosen[region]] -= self.chosen[region] >= 0
                self.chosen[region] = np.argmin(self.costs(region) + per_use * uses)
                uses[self.chosen[region]] += 1
            for region in range(k):
                if self.few or self.costs(region)[self.chosen[region]] > _SAME_AND_NEAR / 2:
                    self._try_swaps(region)
            if (before == self.chosen).all():
                break
        return self.chosen

    def _try_swaps(self, region: int) -> None:
        for other in range(len(self.around)) if self.few else self.around[region]:
            pair = [region, other]
            before = sum(self.costs(one)[self.chosen[one]] for one in pair)
            self.chosen[pair] = self.chosen[pair[::-1]]
            if sum(self.costs(one)[self.chosen[one]] for one in pair) >= before:
                self.chosen[pair] = self.chosen[pair[::-1]]


def _new_colour(palette: list[str]) -> str:
    drawn = np.random.default_rng(len(palette)).integers(50, 235, (30, 3), dtype=np.uint8)
    offers = [f"#{rgb.tobytes().hex()}" for rgb in drawn]
    return offers[contrasts(offers + palette)[: len(offers), len(offers) :].min(axis=1).argmax()]
