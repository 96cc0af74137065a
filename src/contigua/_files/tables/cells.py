"""The cells of a delimited text file or a worksheet, as rows of text."""

import csv
import io
import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import python_calamine

from contigua._base.errors import InputError
from contigua._files.text import read_text, unclear_part

WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_SEPARATORS = "\t;|,"  # a comma comes last, since it also occurs inside numbers and names
_SEPARATOR_LINE = re.compile(r'"?sep=([^"\r\n])"?[ \t]*(?:\r\n?|\n)', re.IGNORECASE)
_CODE_FENCE = re.compile(r"^```\w*[ \t]*\r?$", re.MULTILINE)
_FORMULA = re.compile(r"\s*[=+@-]|[\t\r]")
_SIGNED = re.compile(r"[+-][0-9]*[.,]?[0-9]+")


class Row(NamedTuple):
    line: int
    cells: list[str]


class Number(str):
    """The text of a cell that a workbook holds as a number, so that its point is a decimal one."""


def delimited_rows(path: Path, encoding: str | None, spaces: bool = False) -> tuple[list[Row], str]:
    """Return the rows that are not empty, and the separator. `spaces` allows blanks as one."""
    text = read_text(path, encoding).replace("\0", "")
    if text.startswith("```"):
        text = _CODE_FENCE.sub("", text)
    # The csv module refuses long cells, such as a shape in well-known text.
    limit = csv.field_size_limit()
    csv.field_size_limit(max(limit, min(len(text), 2**31 - 1)))
    try:
        return _rows_in(text, path, spaces)
    finally:
        csv.field_size_limit(limit)


def _rows_in(text: str, path: Path, spaces: bool) -> tuple[list[Row], str]:
    if declared := _SEPARATOR_LINE.match(text):
        separator, text = declared[1], "\n" + text[declared.end() :]
    else:
        signs = _SEPARATORS + " " * spaces
        separator = max(signs, key=lambda sign: _regularity(text[:100_000], sign))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    rows = []
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            if any(cells):
                rows.append(Row(reader.line_num, cells))
    except csv.Error as error:
        raise InputError(
            f"{path.name} is not a readable table near line {reader.line_num} ({error}). "
            "Look for a quotation mark that is not closed."
        ) from None
    if rows and text.count('"') % 2 and "\n" in rows[-1].cells[-1]:
        raise InputError(
            f"{path.name} ends inside a quoted cell, which starts {rows[-1].cells[-1][:30]!r}. "
            "Close the quotation mark."
        )
    return rows, separator


def _regularity(sample: str, separator: str) -> int:
    """The number of lines that share the commonest width of two cells or more."""
    reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
    widths = Counter(len(cells) for cells in reader if len(cells) > 1)
    return max(widths.values(), default=0)


def worksheets(path: Path, sheet: str | None) -> dict[str, list[Row]]:
    """The rows that are not empty, of the sheet named or of each."""
    try:
        with python_calamine.CalamineWorkbook.from_path(str(path)) as book:
            names = book.sheet_names
            if sheet is not None and sheet not in names:
                raise unclear_part(path.name, "sheet", names, sheet)
            grids = {
                name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
                for name in (names if sheet is None else [sheet])
            }
    except (python_calamine.CalamineError, OSError) as error:
        raise InputError(
            f"{path.name} is not a readable workbook ({error}). Save it again, or as CSV."
        ) from None
    rows = {
        name: (Row(line, [_text(cell) for cell in cells]) for line, cells in enumerate(grid, 1))
        for name, grid in grids.items()
    }
    return {name: [row for row in found if any(row.cells)] for name, found in rows.items()}


def _text(cell: object) -> str:
    if isinstance(cell, bool):
        return str(int(cell))
    if isinstance(cell, int | float):
        return Number(int(cell) if float(cell).is_integer() and abs(cell) < 1e15 else cell)
    return str(cell).strip()


def as_plain_text(cell: object) -> object:
    """Keep a spreadsheet from running text as a formula, by the usual leading apostrophe."""
    risky = isinstance(cell, str) and _FORMULA.match(cell) and not _SIGNED.fullmatch(cell)
    return f"'{cell}" if risky else cell


def as_written(cell: str) -> str:
    """Undo `as_plain_text`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell[1:]) else cell
