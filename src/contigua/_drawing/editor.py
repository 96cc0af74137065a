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
from contigua._options.declarations import Settings
from contigua._options.remedies import worded
from contigua._problem.previous import ROUNDING
from contigua._problem.rows import Rows
from contigua._problem.rules import FREE
from contigua._problem.shapes import length_unit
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


def editor_data(partition: Partition, settings: Settings) -> dict[str, Any]:
    """For templates/editor_figures.js. Arrays come over the units of `whole`, and go by row."""
    problem, rows = with_parted_links(partition.whole), partition.problem.rows
    require_editable(rows)
    by_row, squares = problem.by_row, problem.dissimilarity.squares
    key = unused_name(ROW, list(rows.frame)) if rows.keys.name is None else rows.keys.name
    data: dict[str, Any] = {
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
            for _, coding, codes, parts in problem.rules.each()
        ],
    }
    # Other metrics would need the distances of all pairs.
    if problem.has_values and squares.has_centroids:
        mass = problem.dissimilarity.mass
        centred = squares.points - np.average(squares.points, axis=0, weights=mass)
        data["values"] = {"mass": by_row(mass, 0), "columns": by_row(centred, 0).T}
    if problem.keep_whole:
        data["counties"] = {
            "codes": by_row(problem.keep_whole.codes, FREE),
            "most": settings["max_splits"],
        }
    if previous := problem.previous:
        most = settings["max_moved"]
        data["previous"] = {
            "codes": by_row(previous.codes, FREE),
            "weights": by_row(previous.weights, 0),
            "continued": partition.old,
            "most": None if most is None else most + ROUNDING,
        }
    if problem.roster:
        data["miscounted"] = problem.roster.count != partition.k
    if problem.sites:
        data["sites"] = {
            "units": problem.order[problem.sites.units],
            "own": partition.entries,
            "mass": by_row(problem.dissimilarity.mass, 0),
        }
        if (travel := problem.travel) is None:
            data["sites"] |= {
                "places": problem.sites.places,
                "homes": by_row(problem.places, 0),
                "unit": length_unit(rows.geometry),
            }
        else:
            for name, values in (("reached", travel.indices), ("costs", travel.data)):
                by_unit = np.split(values, travel.indptr[1:-1])
                data["sites"][name] = dict(zip(problem.order, by_unit, strict=True))
    return data


def _cells(values: Any) -> list[object]:
    return [as_plain_text(cell_text(value)) for value in values]
