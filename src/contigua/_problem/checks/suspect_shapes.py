"""Maps that would mislead a run: units that are there twice, and links through exclaves."""

import numpy as np
import pandas as pd
import shapely
from scipy import sparse

from contigua._base.wording import counted, length, listing
from contigua._files.tables.long_tables import describe_long_table
from contigua._options.remedies import worded
from contigua._problem import shapes as measure
from contigua._problem.neighbours.relation import Relation
from contigua._problem.rows import Rows

_SMALL_PART = 0.05  # of a unit's area
_DISTANT = 1.0  # times the mean width of the two units
_MOSTLY = 0.9  # of a shape, for it to lie on another
_MOST_NAMED = 8


def check_shapes(rows: Rows, relation: Relation | None, kept: np.ndarray) -> list[str]:
    at = np.flatnonzero(kept)
    twins = None if rows.geometry is None else _same_shape(rows.geometry.to_numpy()[at])
    warnings = [_repeats(rows, at, twins)]
    if relation is not None and relation.rule is not None and rows.geometry is not None:
        heads, tails = sparse.triu(relation.matrix.multiply(relation.touching)).nonzero()
        warnings += [] if warnings[0] else [_overlaps(rows, heads, tails)]
        warnings += [_exclaves(rows, heads, tails, relation.snap)]
    return [warning for warning in warnings if warning]


def _same_shape(shapes: np.ndarray) -> np.ndarray:
    """Number the shapes, with one number for equal ones."""
    numbers, boxes = np.arange(len(shapes)), pd.DataFrame(shapely.bounds(shapes))
    alike = np.flatnonzero(boxes.duplicated(keep=False) & boxes[0].notna())
    written = shapely.to_wkb(shapely.normalize(shapes[alike]))
    numbers[alike] = len(shapes) + pd.factorize(written)[0]
    return pd.factorize(numbers)[0]


def _same_key(keys: pd.Index) -> np.ndarray:
    numbers = pd.factorize(keys.to_flat_index())[0]
    return pd.factorize(np.where(numbers < 0, -1 - np.arange(len(keys)), numbers))[0]


def _repeats(rows: Rows, at: np.ndarray, shapes: np.ndarray | None) -> str | None:
    keys = None if rows.id is None else _same_key(rows.keys[at])
    # Several points at one place, such as the flats of a house, are different units.
    areas = rows.geometry is not None and measure.dimension_of(rows.geometry.to_numpy()) != 0
    found = []
    for what, numbers in ((f"the key {rows.id!r}", keys), ("the shape", shapes)):
        if numbers is None or numbers.max(initial=-1) == len(numbers) - 1:
            continue
        counts = areas or numbers is keys
        if long := describe_long_table(rows.frame.iloc[at], numbers, only_by_time=not counts):
            return f"Each place counts several times, since the data are {long}"
        if counts:
            again = np.flatnonzero(pd.Index(numbers).duplicated())
            first = np.unique(numbers, return_index=True)[1][numbers[again]]
            names = [
                f"{rows.names[at[a]]}" + f" (as {rows.names[at[b]]})" * (keys is None)
                for a, b in zip(again[:_MOST_NAMED], first, strict=False)
            ]
            found.append((what, again, names))
    if not found:
        return None
    if len(found) == 2 and np.array_equal(found[0][1], found[1][1]):
        found = [(f"{found[0][0]} and {found[1][0]}", *found[0][1:])]
    cases = [
        f"{counted(len(again), 'row')} with {what} of an earlier row: "
        + _first_of(names, len(again))
        for what, again, names in found
    ]
    return (
        f"Found {'; and '.join(cases)}. Each counts as one more unit, in totals too. Keep one "
        "row for each place (drop_duplicates), or merge the rows of one place (dissolve)."
    )


def _first_of(names: list[str], count: int) -> str:
    return listing(names) + f" and {count - len(names):,} more" * (count > len(names))


def _overlaps(rows: Rows, heads: np.ndarray, tails: np.ndarray) -> str | None:
    """Shapes that lie on others, as a state does on its counties, or a copy drawn anew."""
    shapes = rows.geometry.to_numpy()  # type: ignore[union-attr]
    west, south, east, north = np.ascontiguousarray(shapely.bounds(shapes).T)
    for low, high in ((west, east), (south, north)):
        common = np.minimum(high[heads], high[tails]) - np.maximum(low[heads], low[tails])
        inside = common >= _MOSTLY * np.minimum((high - low)[heads], (high - low)[tails])
        heads, tails = heads[inside], tails[inside]
    swap = shapely.area(shapes[heads]) > shapely.area(shapes[tails])
    small, large = np.where(swap, tails, heads), np.where(swap, heads, tails)
    with measure.prepared(shapes[np.unique(large)]):
        inside = shapely.contains(shapes[large], shapely.point_on_surface(shapes[small]))
    small, large = small[inside], large[inside]
    ours, theirs = (measure.repaired(shapes[end])[0] for end in (small, large))
    inside = shapely.area(shapely.intersection(ours, theirs)) > _MOSTLY * shapely.area(ours)
    if not inside.any():
        return None
    covering, counts = np.unique(large[inside], return_counts=True)
    one_under = dict(zip(large[inside], small[inside], strict=True))
    names = [
        f"{rows.names[covering[at]]} covers {rows.names[one_under[covering[at]]]}"
        + f" and {counted(counts[at] - 1, 'other')}" * int(counts[at] > 1)
        for at in np.argsort(-counts, kind="stable")[:_MOST_NAMED]
    ]
    return (
        f"Some shapes lie on top of others: {_first_of(names, len(covering))}. That ground counts "
        "twice, and a shape links all that it covers. Leave out the rows for totals or copies."
    )


def _exclaves(rows: Rows, heads: np.ndarray, tails: np.ndarray, snap: float) -> str | None:
    """The links between units whose main parts lie far apart."""
    geometry = rows.geometry
    shapes = geometry.to_numpy()  # type: ignore[union-attr]
    scattered, bodies = _main_parts(shapes)
    involved = scattered[heads] | scattered[tails]
    ends = np.array([heads[involved], tails[involved]])
    a, b = shapely.bounds(bodies[ends])
    apart = np.maximum(np.maximum(a[:, :2] - b[:, 2:], b[:, :2] - a[:, 2:]), 0).max(axis=1)
    reach = _DISTANT * np.sqrt(shapely.area(shapes[ends])).mean(axis=0)
    ends, reach = ends[:, apart > reach], reach[apart > reach]
    if ends.size == 0:
        return None
    gaps = measure.gap_lengths(geometry, *bodies[ends])
    # Across the antimeridian, or near a pole, what is far in degrees is near on the ground.
    far = gaps > np.maximum(2 * snap, reach * measure.rough_unit_length(geometry) / 2)
    ends, gaps = ends[:, far], gaps[far]
    if ends.size == 0:
        return None
    # The small part is that of the unit whose main part is the farther from the other.
    away = shapely.distance(bodies[ends], shapes[ends[::-1]])
    ends = np.where(away[0] >= away[1], ends, ends[::-1])
    worst = np.argsort(-gaps, kind="stable")[:_MOST_NAMED]
    unit = measure.length_unit(geometry)
    links = [
        f"{rows.names[a]} to {rows.names[b]}, {length(float(f'{gap:.2g}'), unit)} away"
        for (a, b), gap in zip(ends.T[worst], gaps[worst], strict=True)
    ]
    remedy = "Delete such parts"
    if rows.keys.is_unique:
        pairs = [tuple(rows.keys[pair].tolist()) for pair in ends.T[worst]]
        remedy += f", or add {worded('remove_links', pairs)}"
    more = f"; and {len(gaps) - len(links):,} more" * (len(gaps) > len(links))
    return (
        f"A small detached part links {'; '.join(links)}{more}. A region can then lie in two "
        f"distant blocks. {remedy}."
    )


def _main_parts(shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Flag the shapes that have small parts, and return all shapes without those."""
    several = np.flatnonzero(shapely.get_num_geometries(shapes) > 1)
    parts, owner = shapely.get_parts(shapes[several], return_index=True)
    areas = pd.Series(shapely.area(parts))
    total, largest = (areas.groupby(owner).transform(how) for how in ("sum", "max"))
    main = (areas >= np.minimum(_SMALL_PART * total, largest)).to_numpy()
    scattered, bodies = np.zeros(len(shapes), bool), shapes.copy()
    scattered[several[owner[~main]]] = True
    if scattered.any():
        bodies[several] = shapely.geometrycollections(parts[main], indices=owner[main])
    return scattered, bodies
