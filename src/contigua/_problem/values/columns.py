"""Which columns to use, and their values as numbers."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from contigua._arrays.space import LARGEST
from contigua._base.errors import InputError
from contigua._base.notices import notify, warn
from contigua._base.wording import counted, listing
from contigua._files.origin import origin_of
from contigua._files.tables.annotations import offices_in_header
from contigua._files.tables.numbers import (
    TextColumn,
    decimal_marks,
    is_missing,
    is_value,
    mention_annotations,
)
from contigua._keys.matching import find_column, folded
from contigua._options.remedies import worded
from contigua._problem.checks.refusals import Refusals
from contigua._problem.rows import Rows
from contigua._problem.values.missing_codes import are_codes

_OUR_OUTPUT = re.compile(r"(region|region_name?|stability)(_\d+)?")
_FEW_ROWS = 12  # So few can all be of different categories.


@dataclass(frozen=True)
class Survey:
    """The columns that could be used unasked, and those that look numeric but cannot."""

    usable: list[Any]
    codes: list[Any]
    flawed: dict[Any, str]  # with the reason
    withheld: list[Any]  # the usable ones in which symbols stand for missing values


def survey_columns(rows: Rows, reserved: Iterable[object]) -> Survey:
    survey, taken = Survey([], [], {}, []), [*rows.key_columns, *reserved]
    for name in rows.frame:
        if name in taken or _OUR_OUTPUT.fullmatch(folded(name)):
            continue
        column = rows.column(name)
        if column.dtype.kind in "biuf":
            if column.isna().all():
                survey.flawed[name] = "it is empty"
            else:
                survey.usable.append(name)
                if name in origin_of(rows.frame).get("withheld", ()) and column.hasnans:
                    survey.withheld.append(name)
        elif _is_text(column) and _starts_with_numbers(column):
            text = TextColumn.of(column, offices_in_header(rows.frame))
            if text.number_share > 0.5 and text.flaw:
                survey.flawed[name] = f"{text.flaw!r} is not a number"
            elif text.number_share == 1 and (text.holds_codes or _are_keys(text)):
                survey.codes.append(name)
            elif text.number_share == 1:
                survey.usable.append(name)
                if "withheld" in text.annotations:
                    survey.withheld.append(name)
    return survey


def _is_text(column: pd.Series) -> bool:
    return column.dtype.kind in "OSU" and column.dtype.name != "geometry"


def holds_categories(column: pd.Series) -> bool:
    """Text is categories, unless it is mostly numbers or never repeats, as names do not."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return not (column.cat.ordered and column.cat.categories.dtype.kind in "iuf")
    if not _is_text(column) or pd.api.types.infer_dtype(column) not in ("string", "mixed-integer"):
        return False
    text = TextColumn.of(column)
    never_repeats = len(text.texts) == len(column) > _FEW_ROWS
    return not text.missing.all() and text.number_share <= 0.5 and not never_repeats


def _starts_with_numbers(column: pd.Series) -> bool:
    filled = (cell for cell in column.dropna() if not is_missing(str(cell)))
    return any(is_value(str(cell)) for cell in islice(filled, 20))


def _are_keys(text: TextColumn) -> bool:
    """Text such as FIPS codes: all different, all digits, and of one length."""
    lengths = {len(cell) if cell.isdigit() else 0 for cell in text.texts}
    return len(text.texts) == len(text.codes) > 20 and len(lengths) == 1 and min(lengths) >= 4


def named_columns(rows: Rows, columns: Any) -> list[Any]:
    wanted = list(columns) if pd.api.types.is_list_like(columns) else [columns]
    chosen = [find_column(rows.frame, name) for name in wanted]
    if not chosen or len(set(chosen)) < len(chosen):
        raise InputError(f"columns must name one or more columns, each once, not {wanted!r}.")
    return chosen


def default_columns(rows: Rows, reserved: Iterable[object], gaps_allowed: bool) -> list[Any]:
    survey = survey_columns(rows, reserved)
    for name, reason in survey.flawed.items():
        warn(f"Left out the column {name!r}, as {reason}.")
    if survey.codes:
        notify(f"Left out text that looks like codes: {listing(survey.codes)}.")
    if not survey.usable:
        remedy = f"Join a table of values ({worded('join')})"
        if origin_of(rows.frame).get("joined"):
            remedy = "Check that the joined table holds numbers"
        raise InputError(
            f"The data have no numeric column to use; they have {listing(rows.frame.columns, 20)}. "
            f"{remedy}, or name the columns."
        )
    chosen = survey.usable
    if not gaps_allowed and 0 < len(survey.withheld) < len(chosen):
        chosen = [name for name in chosen if name not in survey.withheld]
        warn(
            f"Left out {listing(survey.withheld)}, as some values are withheld. To use such "
            f"columns, give {worded('missing', 'drop')} or {worded('missing', 'neighbours')}."
        )
    notify(f"Using {counted(len(chosen), 'column')}: {listing(chosen, 200)}.")
    return chosen


def numbers_of(rows: Rows, columns: list[Any]) -> np.ndarray:
    """The columns as floats, with NaN where a value is missing."""
    numbers = read_numbers(rows, columns, Refusals())
    return np.column_stack([np.empty((len(rows.frame), 0)), *map(numbers.__getitem__, columns)])


def read_numbers(rows: Rows, columns: list[Any], refusals: Refusals) -> dict[Any, np.ndarray]:
    """Those of the columns that can be read as numbers."""
    frame = {name: rows.column(name) for name in columns}
    offices = offices_in_header(rows.frame)
    texts = {name: TextColumn.of(frame[name], offices) for name in columns if _is_text(frame[name])}
    numbers = {}
    with refusals.caught():
        marks = decimal_marks(texts.values(), None, {".": "."})
        for name, column in frame.items():
            values, unreadable = np.empty(len(column)), np.ones(len(column), bool)
            if column.dtype.kind in "biuf":
                values, unreadable = column.to_numpy(float, na_value=np.nan), ~unreadable
            elif name in texts:
                values, unreadable = texts[name].read(marks[name])
                values = np.where(are_codes(values, rows.na_values), np.nan, values)
            with refusals.caught():
                _require_numbers(rows, column, values, unreadable)
                numbers[name] = values
    mention_annotations([text for name, text in texts.items() if name in numbers])
    return numbers


def _require_numbers(
    rows: Rows, column: pd.Series, values: np.ndarray, unreadable: np.ndarray
) -> None:
    if unreadable.any():
        first = np.flatnonzero(unreadable)[0]
        raise InputError(
            f"The column {column.name!r} is not numeric: row {rows.names[first]} holds "
            f"{str(column.iloc[first])[:40]!r} ({counted(unreadable.sum(), 'such row')}). "
            f"Correct those cells, or name what means missing ({worded('na_values')})."
        )
    if (huge := np.abs(values) > LARGEST).any():
        raise InputError(
            f"The column {column.name!r} has infinite or immense values, in rows "
            f"{listing(rows.names[huge])}. Correct them, or name them as missing: "
            f"{worded('na_values', [float(format(values[huge][0], '.6g'))])}."
        )
