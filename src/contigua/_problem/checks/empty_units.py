"""Water and other empty units through which alone distant places are neighbours."""

import re

import numpy as np
import pandas as pd
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from contigua._base.background import stop_if_cancelled
from contigua._base.wording import counted, in_words, listing
from contigua._keys.matching import folded
from contigua._problem.excluding import advise_excluding
from contigua._problem.neighbours.relation import Relation
from contigua._problem.rows import Rows
from contigua._problem.shapes import Ground, are_polygons, repaired
from contigua._problem.values.cells import Cells

_PEOPLE_OR_LAND = re.compile(
    r"((tot(al)?[ _]?)?pop(ulation)?|persons|people|residents|inhabitants|aland)[ _]?\d*"
)
# A 0 in the compared columns is most often a mere value, unless it is rare and its unit is long.
_RARE = 0.1  # of the units
_LONG = 2  # times the usual length of its neighbours, for a unit to look like water
_FEW_PATCHES = 5  # More patches of ordinary units are a sparse count, and no map of the water.
_FEWEST_CUT_OFF = 3  # units, on each side
_LEAST_WAY_ROUND = 9  # times the width of a unit on the shore
# The way round, in times the way across. Round a square park it is 2, and round one five times as
# long as it is wide nearly 6.
_ROUND_A_BAY, _ROUND_A_LAKE = 3, 6
_STARTS = 5  # on each shore, from which the ways round are measured
_UNITS_TIMES_PATCHES = 3_000_000  # So on a large map only the largest patches are tried.


def check_empty_units(
    rows: Rows, cells: Cells, relation: Relation | None, kept: np.ndarray
) -> str | None:
    if relation is None or rows.geometry is None or relation.method not in (None, relation.rule):
        return None
    counts = _head_counts(rows, cells)
    zeros = {name: kept & (values == 0) for name, values in (counts or cells.numbers).items()}
    empty = (np.any if counts else np.all)(list(zeros.values()), axis=0)
    shapes = rows.geometry.to_numpy()
    if not zeros or not empty.any() or not are_polygons(shapes):
        return None
    if not counts and empty.sum() > _RARE * kept.sum():
        return None
    boxes, links = np.nan_to_num(shapely.bounds(shapes)), relation.matrix
    if not counts or connected_components(links[empty][:, empty])[0] > _FEW_PATCHES:
        lengths = np.hypot(*(boxes[:, 2:] - boxes[:, :2]).T)
        empty &= lengths * np.diff(links.indptr) > _LONG * (links @ lengths)
    if not empty.any():
        return None
    centres = (boxes[:, :2] + boxes[:, 2:]) / 2
    land = _Land(shapes, Ground.of(rows.geometry, centres[kept]).places(centres), links, empty)
    linking, example = np.zeros(len(kept), bool), None
    for patch in _patches(links, empty, land.places)[: 1 + _UNITS_TIMES_PATCHES // len(kept)]:
        stop_if_cancelled()
        if pair := land.held_together_by(patch):
            linking[patch], example = True, example or pair
    if example is None:
        return None
    columns = [repr(name) for name, flags in zeros.items() if flags[linking].any()]
    return (
        f"Distant places, such as {rows.names[example[0]]} and {rows.names[example[1]]}, are held "
        f"together by {counted(linking.sum(), 'empty unit')} with 0 in {in_words(columns, 4)}: "
        f"{listing(rows.names[linking])}. If that is water, a region can lie on two shores. To "
        f"prevent that, {advise_excluding(rows, linking)}."
    )


def _head_counts(rows: Rows, cells: Cells) -> dict[object, np.ndarray]:
    """The columns in which 0 means that nobody is there: by their names, or else the amounts."""
    named = {
        name: pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
        for name, column in rows.frame.items()
        if _PEOPLE_OR_LAND.fullmatch(folded(name)) and column.dtype.kind in "iufO"
    }
    if named or not cells.amounts:
        return named
    nothing = np.all([values == 0 for values in cells.amounts.values()], axis=0)
    return dict.fromkeys(cells.amounts, np.where(nothing, 0.0, 1.0))


def _patches(links: sparse.csr_array, empty: np.ndarray, places: np.ndarray) -> list[np.ndarray]:
    """The rows of each connected patch, those with the most links first."""
    at = np.flatnonzero(empty)
    at = at[np.lexsort(places[at].T)]  # so that the row order decides nothing
    patch = connected_components(links[at][:, at])[1]
    members = np.split(at[np.argsort(patch, kind="stable")], np.cumsum(np.bincount(patch))[:-1])
    degrees = np.bincount(patch, np.diff(links.indptr)[at])
    return [members[one] for one in np.argsort(-degrees, kind="stable")]


class _Land:
    """The ways between the units that are not empty."""

    def __init__(
        self, shapes: np.ndarray, places: np.ndarray, links: sparse.csr_array, empty: np.ndarray
    ) -> None:
        self.shapes, self.places, self.links, self.empty = shapes, places, links, empty
        heads, tails = links.nonzero()
        dry = ~empty[heads] & ~empty[tails]
        heads, tails = heads[dry], tails[dry]
        steps = np.linalg.norm(places[heads] - places[tails], axis=1)
        self.ways = sparse.csr_array((steps, (heads, tails)), links.shape)
        self.pieces = connected_components(self.ways, connection="strong")[1]
        self.sizes = np.bincount(self.pieces)

    def held_together_by(self, patch: np.ndarray) -> tuple[int, int] | None:
        """Two units beside the patch that have no way round it, or only a long one."""
        shore = np.unique(self.links[patch].indices)
        shore = shore[~self.empty[shore] & (self.sizes[self.pieces[shore]] >= _FEWEST_CUT_OFF)]
        if len(shore) < 2:
            return None
        shore = shore[np.lexsort(self.places[shore].T)]
        if (apart := self.pieces[shore] != self.pieces[shore[0]]).any():
            return shore[0], shore[apart.argmax()]
        detour, pair = self._longest_detour(shore)
        if detour > _ROUND_A_LAKE or (detour > _ROUND_A_BAY and self._is_open(patch)):
            return pair
        return None

    def _longest_detour(self, shore: np.ndarray) -> tuple[float, tuple[int, int]]:
        """Each start is the unit farthest from the earlier ones, which finds a bay's mouth."""
        places, start = self.places[shore], 0
        least = _LEAST_WAY_ROUND * np.median(self.ways[shore].data)
        limit = max(least, _ROUND_A_LAKE * float(np.linalg.norm(np.ptp(places, axis=0))))
        longest, nearest = (0.0, (0, 0)), np.full(len(shore), np.inf)
        for _ in range(_STARTS):
            around = dijkstra(self.ways, indices=shore[start], limit=limit)[shore]
            across = np.linalg.norm(places - places[start], axis=1)
            long = (around > least) & (across > 0)
            detours = np.divide(around, across, np.zeros(len(shore)), where=long)
            if detours.max() > longest[0]:
                longest = detours.max(), (shore[start], shore[detours.argmax()])
            nearest = np.minimum(nearest, around)
            start = int(nearest.argmax())
        return longest

    def _is_open(self, patch: np.ndarray) -> bool:
        """Whether the patch reaches the edge of the map, as a bay does and a park does not."""
        water = shapely.union_all(repaired(self.shapes[patch])[0])
        around = np.setdiff1d(self.links[patch].indices, patch)
        shore = shapely.union_all(repaired(self.shapes[around])[0]).buffer(water.length / 1000)
        return bool(water.boundary.difference(shore).length > water.length / 50)
