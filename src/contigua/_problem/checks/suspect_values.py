"""Values that would mislead a run: codes for missing ones, and those that outweigh all others."""

from collections.abc import Collection
from typing import Any

import numpy as np

from contigua._base.wording import amount, counted, listing
from contigua._options.declarations import Settings
from contigua._options.remedies import worded
from contigua._options.resolving import criterion_of
from contigua._problem.rows import Rows
from contigua._problem.values.attributes import BY_DIFFERENCES
from contigua._problem.values.cells import Cells
from contigua._problem.values.missing_codes import are_codes, suspected_codes

# Of a column's variation. Paris has 93% of that in one of Guerry's columns, and is no error.
_DECIDING = 0.95
_FEWEST_ROWS = 10
# Under these metrics one value can outweigh all others; the rest compare shares or flags.
_ADDITIVE = (*BY_DIFFERENCES, "mahalanobis")


def check_values(rows: Rows, cells: Cells, kept: np.ndarray, settings: Settings) -> list[str]:
    adds_up = settings["metric"] in _ADDITIVE and criterion_of(settings).compares_columns
    compared = [one.name for one in cells.attributes if one.weight and adds_up]
    weights = None if cells.weights is None else cells.weights.values[:, 0]
    coded, deciding = dict[Any, list[float]](), dict[int, list[Any]]()
    columns = {
        name: np.where(kept if name in cells.amounts else kept & ~cells.weightless, values, np.nan)
        for name, values in cells.numbers.items()
    }
    for name, values in columns.items():
        if codes := suspected_codes(values):
            coded[name] = codes
        elif name in compared and (row := _deciding_row(values, weights)) is not None:
            deciding.setdefault(row, []).append(name)

    def remedy(codes: list[float], names: Collection[Any]) -> str:
        fillable = settings["weights"] is not None and cells.amounts.keys().isdisjoint(names)
        policy = "neighbours" if fillable else "drop"
        advice = f"use {worded('na_values', [*rows.na_values, *map(_written, codes)])}"
        if settings["missing"] not in (policy, "drop", "zero"):
            advice += f" and {worded('missing', policy)}"
        return advice

    warnings = []
    if coded:
        every = sorted({code for codes in coded.values() for code in codes})
        described = [_describe(rows, name, columns[name], codes) for name, codes in coded.items()]
        warnings.append(
            "Some values look like codes for missing ones, and count as numbers: "
            f"{listing(described, 5)}. If they are codes, {remedy(every, coded)}."
        )
    for row, names in deciding.items():
        named = [f"{name!r} ({amount(columns[name][row])})" for name in names]
        value = columns[names[0]][row]
        as_code = f", or {remedy([value], names)}" if float(f"{value:.10g}") == value else ""
        warnings.append(
            f"Row {rows.names[row]} alone holds over {_DECIDING:.0%} of the variation in "
            f"{listing(named, 4)}, so it will decide the regions. If that is right, use a rate or "
            f"a logarithm. If not, correct it{as_code}."
        )
    return warnings


def _deciding_row(values: np.ndarray, weights: np.ndarray | None) -> int | None:
    mass = np.where(np.isnan(values), 0.0, 1.0 if weights is None else np.nan_to_num(weights))
    rows = np.flatnonzero(mass)
    if len(rows) < _FEWEST_ROWS:
        return None
    values, mass = values[rows], mass[rows]
    squares = mass * np.square(values - np.average(values, weights=mass))
    at = int(squares.argmax())
    # Leaving a row out also shifts the mean, so it takes away more than its own square.
    if squares[at] * mass.sum() < _DECIDING * squares.sum() * (mass.sum() - mass[at]) / 2:
        return None
    values, mass = np.delete(values, at), np.delete(mass, at)
    rest = mass @ np.square(values - np.average(values, weights=mass))
    # Where all the others are equal, the column is a flag for this unit.
    return int(rows[at]) if np.ptp(values) and rest < (1 - _DECIDING) * squares.sum() else None


def _describe(rows: Rows, name: Any, values: np.ndarray, codes: list[float]) -> str:
    named = rows.names[are_codes(values, codes)]
    return (
        f"{name!r} has {' and '.join(str(_written(code)) for code in codes)} in "
        f"{counted(len(named), 'row')} ({listing(named, 5)})"
    )


def _written(code: float) -> float:
    """As a plain number, with no needless decimals."""
    return int(code) if code % 1 == 0 and abs(code) < 1e15 else float(code)
