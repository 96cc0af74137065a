"""What becomes of rows with missing values or no shape."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from contigua._base.errors import InputError
from contigua._base.notices import notify
from contigua._base.wording import counted, listing
from contigua._options.declarations import Settings
from contigua._options.remedies import worded
from contigua._options.resolving import from_shapes, needing_shapes
from contigua._problem.checks.refusals import Refusals
from contigua._problem.neighbours.relation import Relation
from contigua._problem.rows import Rows
from contigua._problem.shapes import blank
from contigua._problem.values.attributes import with_values
from contigua._problem.values.cells import Cells

Gaps = Mapping[Any, np.ndarray]  # by column, flags for the rows that have no value


def rows_to_keep(rows: Rows, cells: Cells, settings: Settings, refusals: Refusals) -> np.ndarray:
    present, shapeless = ~rows.excluded, np.zeros(cells.count, bool)
    if (from_shapes(settings) or needing_shapes(settings)) and rows.geometry is not None:
        shapeless = present & blank(rows.geometry.to_numpy())
    if settings["missing"] != "drop":
        if shapeless.any():
            refusals.add(
                f"The geometry is empty in {counted(shapeless.sum(), 'row')}: "
                f"{listing(rows.names[shapeless])}. Leave them out with "
                f"{worded('missing', 'drop')}, or give the neighbours as weights."
            )
        return present
    gaps = _among(cells.gaps, present)
    dropped = np.any([shapeless, *gaps.values()], axis=0)
    if (dropped == present).all():
        refusals.add(f"Every row has missing values: {_describe(rows, gaps)}. Use fewer columns.")
        return present
    if dropped.any():
        notify(
            f"Dropped {counted(dropped.sum(), 'row')} with missing values or an empty geometry: "
            f"{listing(rows.names[dropped], 30)}."
        )
    return present & ~dropped


def refuse_gaps(
    rows: Rows, cells: Cells, kept: np.ndarray, settings: Settings, refusals: Refusals
) -> None:
    policy, gaps = settings["missing"], _among(cells.gaps, kept)
    in_amounts = {name: flags for name, flags in gaps.items() if name in cells.amounts}
    if in_amounts and policy in ("raise", "neighbours"):  # A neighbour's total says nothing.
        refusals.add(
            "A bounded sum or a row's weight cannot have missing values: "
            f"{_describe(rows, in_amounts)}. Fill them in, or use {worded('missing', 'drop')} "
            f"to leave those rows out, or {worded('missing', 'zero')} if they stand for none."
        )
    elif gaps and policy == "raise":
        fill = f", or {worded('missing', 'neighbours')} to fill in their neighbours' mean"
        refusals.add(
            f"There are missing values in {_describe(rows, gaps)}. Use "
            f"{worded('missing', 'drop')} to leave those rows out"
            f"{'' if settings['weights'] is None else fill}, or {worded('missing', 'zero')} "
            "if they stand for none."
        )


def filled(
    rows: Rows, cells: Cells, kept: np.ndarray, relation: Relation | None, policy: str
) -> Cells:
    """The cells, with a value in every kept row."""
    if not (gaps := _among(cells.gaps, kept)):
        return cells
    if policy == "zero":
        notify(f"Took missing values as 0 in {_describe(rows, gaps)}.")
        return replace(
            cells,
            attributes=[one.with_zeros() for one in cells.attributes],
            summed={name: np.nan_to_num(values) for name, values in cells.summed.items()},
            weights=cells.weights and cells.weights.with_zeros(),
        )
    if relation is None:
        raise InputError(
            f"{worded('missing', 'neighbours')} needs weights. Choose some, or use "
            f"{worded('missing', 'drop')}."
        )
    # A row of weight 0 passes on what it gets from its own neighbours, and never its own values.
    values = np.where(kept[:, None], cells.values, 0.0)
    offered = _from_neighbours(np.where(cells.weightless[:, None], np.nan, values), relation)
    values = np.where(np.isnan(values), offered, values)
    cells = replace(cells, attributes=with_values(cells.attributes, values))
    if left := _among(cells.gaps, kept):
        linkable = rows.geometry is not None and not relation.past_linking
        link = f", or link the islands ({worded('islands', 'link')})"
        raise InputError(
            f"No neighbour has a value to fill in {_describe(rows, left)}. Use "
            f"{worded('missing', 'drop')}{link if linkable else ''}."
        )
    notify(f"Filled missing values with the neighbours' mean in {_describe(rows, gaps)}.")
    return cells


def _from_neighbours(values: np.ndarray, relation: Relation) -> np.ndarray:
    """Fill each gap in place with its neighbours' mean; a patch fills from its rim inwards."""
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
    return values


def _among(gaps: Gaps, kept: np.ndarray) -> Gaps:
    return {name: flags & kept for name, flags in gaps.items() if (flags & kept).any()}


def _describe(rows: Rows, gaps: Gaps) -> str:
    columns = [
        f"{name!r} ({counted(flags.sum(), 'row')}: {listing(rows.names[flags], 5)})"
        for name, flags in gaps.items()
    ]
    return listing(columns, 5)
