"""What the editable map needs to work out a plan's figures, and to save it."""

from typing import Any

import numpy as np

from contigua._base.errors import InputError
from contigua._base.wording import cell_text, listing
from contigua._drawing.scene import MOST_UNITS
from contigua._driver.given import with_parted_links
from contigua._files.tables.cells import as_plain_text
from contigua._files.tables.plans import REGION, ROW
from contigua._keys.matching import unused_name
from contigua._options.remedies import worded
from contigua._problem.rows import Rows
from contigua._problem.rules import FREE
from contigua._result.faults import rules_in
from contigua._result.partition import Partition


def require_editable(rows: Rows) -> None:
    if len(rows.frame) > MOST_UNITS:
        raise InputError(
            f"An editable map is limited to {MOST_UNITS:,} units. Edit a part of the layer."
        )
    keys = rows.keys.to_flat_index()
    if len(unfit := keys[keys.duplicated() | keys.isna()].unique()):
        raise InputError(
            f"A plan is saved by id, and these ids are repeated or empty: {listing(unfit)}. "
            f"Name a key that tells all units apart with {worded('id')}."
        )


def editor_data(
    partition: Partition,
    counties: np.ndarray | None = None,
    previous: tuple[np.ndarray, np.ndarray] | None = None,
) -> dict[str, Any]:
    """For templates/editor_figures.js. Arrays come over the units of `whole`, and go by row.

    `counties` are codes whose splits are counted. `previous` is each unit's old region and its
    weight, for the share moved; a region that is gone has a number from k up. -1 is free in both.
    """
    problem, rows = with_parted_links(partition.whole), partition.problem.rows
    require_editable(rows)
    by_row, squares = problem.by_row, problem.dissimilarity.squares
    key = unused_name(ROW, list(rows.frame)) if rows.keys.name is None else rows.keys.name
    data = {
        "header": _cells([key, unused_name(REGION, [key])]),
        "ids": _cells(rows.keys.to_flat_index()),
        "regions": _cells(partition.names or partition.tags),
        "units": problem.order,  # The other rows are left out, and stay so.
        "links": problem.adjacency and problem.order[np.ravel(problem.adjacency.pairs(), "F")],
        "bands": [
            {
                "name": None if band.bound.column is None else str(band.bound.column),
                "load": by_row(load, 0),
                "floors": band.floors,
                "ceilings": band.ceilings,
                "targets": band.targets,
            }
            for band, load in zip(partition.bands, problem.loads.T, strict=True)
        ],
        "rules": [
            {"name": str(coding.column), "codes": by_row(codes, FREE), "parts": parts}
            for coding, codes, parts in rules_in(problem.rules)
        ],
    }
    # Other metrics would need the distances of all pairs.
    if problem.has_values and squares.has_centroids:
        mass = problem.dissimilarity.mass
        centred = squares.points - np.average(squares.points, axis=0, weights=mass)
        data["values"] = {"mass": by_row(mass, 0), "columns": by_row(centred, 0).T}
    if counties is not None:
        data["counties"] = by_row(counties, FREE)
    if previous is not None:
        data["previous"] = {"labels": by_row(previous[0], FREE), "weights": by_row(previous[1], 0)}
    return data


def _cells(values: Any) -> list[object]:
    return [as_plain_text(cell_text(value)) for value in values]
