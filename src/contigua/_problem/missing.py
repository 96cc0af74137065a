"""What becomes of rows with missing values or no shape."""

from typing import Any

import numpy as np

from contigua._base.errors import InputError
from contigua._base.notices import notify
from contigua._base.wording import counted, listing
from contigua._options.declarations import Settings
from contigua._problem.relation import Relation
from contigua._problem.rows import Rows
from contigua._problem.shapes import blank


def rows_to_keep(
    rows: Rows, values: np.ndarray, columns: list[Any], policy: str, needs_shapes: bool
) -> np.ndarray:
    gaps = np.isnan(values)
    shapeless = np.zeros(len(values), bool)
    if needs_shapes and rows.geometry is not None:
        shapeless = blank(rows.geometry.to_numpy())
    if policy != "drop" and shapeless.any():
        raise InputError(
            f"The geometry is empty in {counted(shapeless.sum(), 'row')}: "
            f"{listing(rows.names[shapeless])}. Leave them out with missing='drop' "
            "(--missing drop), or give the neighbours as weights."
        )
    if policy != "drop":
        return ~shapeless
    dropped = shapeless | gaps.any(axis=1)
    if dropped.all():
        raise InputError(
            f"Every row has missing values: {describe_gaps(rows, gaps, columns)}. Use fewer "
            "columns."
        )
    if dropped.any():
        notify(
            f"Dropped {counted(dropped.sum(), 'row')} with missing values or an empty geometry: "
            f"{listing(rows.names[dropped], 30)}."
        )
    return ~dropped


def refuse_gaps(
    rows: Rows, gaps: np.ndarray, columns: list[Any], summed: int, settings: Settings
) -> None:
    """The last `summed` columns are bounded ones or weights, which are never filled in."""
    policy, first = settings["missing"], len(columns) - summed
    if policy != "drop" and gaps[:, first:].any():
        raise InputError(
            "A bounded sum or a row's weight cannot have missing values: "
            f"{describe_gaps(rows, gaps[:, first:], columns[first:])}. "
            "Fill them in, or use missing='drop' (--missing drop)."
        )
    if policy == "raise" and gaps.any():
        fill = ", or missing='neighbours' (--missing neighbours) to fill in their neighbours' mean"
        raise InputError(
            f"There are missing values in {describe_gaps(rows, gaps, columns)}. Use "
            "missing='drop' (--missing drop) to leave those rows out"
            f"{'' if settings['weights'] is None else fill}."
        )


def describe_gaps(rows: Rows, gaps: np.ndarray, columns: list[Any]) -> str:
    by_column = {name: gaps[:, at] for at, name in enumerate(columns) if gaps[:, at].any()}
    return listing(
        [
            f"{name!r} ({counted(flags.sum(), 'row')}: {listing(rows.names[flags], 5)})"
            for name, flags in by_column.items()
        ],
        5,
    )


def filled_from_neighbours(
    rows: Rows, values: np.ndarray, columns: list[Any], relation: Relation | None
) -> np.ndarray:
    """Fill each gap with its neighbours' mean; a patch of gaps fills from its rim inwards."""
    if relation is not None:
        values = np.where(relation.islands[:, None], 0.0, values)
    gaps = np.isnan(values)
    if not gaps.any():
        return values
    if relation is None:
        raise InputError("missing='neighbours' needs weights. Choose some, or use missing='drop'.")
    values = values.copy()
    for column in values.T:
        while len(empty := np.flatnonzero(np.isnan(column))):
            gap, beside = relation.matrix[empty].nonzero()
            known = ~np.isnan(column[beside])
            if not known.any():
                break
            gap, offered = gap[known], column[beside[known]]
            order = np.argsort(offered)  # sums in order of size do not depend on the row order
            counts = np.bincount(gap)
            sums = np.bincount(gap[order], offered[order])
            column[empty[np.flatnonzero(counts)]] = sums[counts > 0] / counts[counts > 0]
    if (left := np.isnan(values)).any():
        linkable = rows.geometry is not None and not relation.past_linking
        link = ", or link the islands (--link-islands, islands='link')"
        raise InputError(
            f"No neighbour has a value to fill in {describe_gaps(rows, left, columns)}. Use "
            f"missing='drop' (--missing drop){link if linkable else ''}."
        )
    notify(
        f"Filled missing values with the neighbours' mean in {describe_gaps(rows, gaps, columns)}."
    )
    return values
