"""Finding the table among the cells of a file, and its numbers among the text."""

import re
import unicodedata
from collections import Counter
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from contigua._base.errors import InputError
from contigua._base.notices import notify, warn
from contigua._base.wording import counted, listing
from contigua._files.origin import remember
from contigua._files.tables.annotations import offices_in_header
from contigua._files.tables.cells import (
    WORKBOOKS,
    Number,
    Row,
    as_written,
    delimited_rows,
    worksheets,
)
from contigua._files.tables.numbers import (
    TextColumn,
    decimal_marks,
    is_number,
    is_value,
    mention_annotations,
)
from contigua._files.text import existing_file, read_bytes, unclear_part
from contigua._files.weights.graph_json import is_graph, read_graph
from contigua._keys.matching import folded
from contigua._options.remedies import worded

_TABLES = (".csv", ".tsv", ".tab", ".txt", *WORKBOOKS)
_HEADER_SEARCH = 50  # rows
_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt|insgesamt|totale):?")
_CODE = re.compile(r"\d|^[A-Z]+$")
_NOTE = re.compile(r"(sources?|notes?|quelle|fonte|fuente|bron) ?:", re.IGNORECASE)
_SENTENCE = re.compile(r":|(\S+ ){4}|^[-_=*]{3}")  # or a rule drawn under the table
# The Census Bureau's files have a second header, of labels, with one of these under GEO_ID.
_CENSUS_LABELS = ("geography", "id")
_DIMENSIONS = re.compile(r"(\w+(?:,\w+)*)\\\w+")  # Eurostat's "unit,geo\TIME_PERIOD"
# What 1.234 and 1,234 mean when nothing else in the file shows it. Semicolons suggest, but do
# not prove, a decimal comma, so nothing is assumed there.
_USUAL_MARKS = {",": {".": ".", ",": "."}, ";": {}}


def is_table(path: Path) -> bool:
    """MapInfo's layers share their extension with tab-separated text."""
    if path.suffix.lower() == ".tab" and path.is_file():
        return read_bytes(path, 6).lower() != b"!table"
    return path.suffix.lower() in _TABLES or is_graph(path)


def read_table(
    path: str | Path,
    *,
    id: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
) -> pd.DataFrame:
    r"""Read a CSV, TSV or Excel table as it was saved.

    The encoding, separator, decimal mark and header row are detected. Columns of numbers become
    numeric; codes with leading zeros stay text. The symbols of the US Census Bureau and the flags
    of Eurostat are read. A graph in networkx's JSON gives the table of its nodes.

    Parameters
    ----------
    path : str or Path
        The file.
    id : str, optional
        The key column. It is kept as text, and helps to find the header under a title.
    sheet : str, optional
        The worksheet, if a workbook has several.
    encoding : str, optional
        The encoding of a text file, such as "cp1250".
    decimal : {None, ".", ","}
        The decimal mark, for a file that does not show it.

    Returns
    -------
    pandas.DataFrame
        The table under its header.

    Examples
    --------
    >>> _ = Path("income.csv").write_text("Income, 2020\nkey;mean\n01;1.234,5\n02;n/a\n")
    >>> contigua.read_table("income.csv")
      key    mean
    0  01  1234.5
    1  02     NaN
    """
    path = existing_file(path)
    if is_graph(path):
        return read_graph(path).nodes
    if path.suffix.lower() in WORKBOOKS:
        rows, separator = _data_sheet(worksheets(path, sheet), id, path.name), ""
    else:
        rows, separator = delimited_rows(path, encoding)
    if len(rows) < 2:
        raise InputError(f"{path.name} has no rows under a header. Export it again.")
    start = _header_place(rows, id)
    if start:
        notify(f"Took line {rows[start].line} of {path.name} as the header.")
    names, body = rows[start].cells, rows[start + 1 :]
    if _has_census_labels(names, body[0]):
        notify(f"Left out the labels in line {body.pop(0).line} of {path.name}.")
    body = _without_notes(body, names, id, path.name)
    if not body:
        raise InputError(f"{path.name} has no rows under its header, {listing(names)}.")
    columns = _with_dimensions(_named_columns(names, body, path.name))
    return _typed(columns, id, decimal, _USUAL_MARKS.get(separator, {".": "."}))


def _data_sheet(sheets: dict[str, list[Row]], key: str | None, file: str) -> list[Row]:
    """Tell the data from empty sheets and notes: it has the key, or else it has numbers."""
    names = [name for name, rows in sheets.items() if rows]
    tops = {
        name: [cell for row in sheets[name][:_HEADER_SEARCH] for cell in row.cells]
        for name in names
    }
    keyed = [name for name in names if key is not None and folded(key) in map(folded, tops[name])]
    found = [name for name in keyed or names if any(map(is_number, tops[name]))] or keyed or names
    if len(found) > 1:
        raise unclear_part(file, "sheet", found, None)
    if len(names) > 1:
        notify(
            f"Took the sheet {found[0]!r} of {file}. To take another, name it ({worded('sheet')})."
        )
    return sheets[found[0]] if found else []


def _filled(row: Row) -> list[str]:
    return [cell for cell in row.cells if cell]


def _header_place(rows: list[Row], key: str | None) -> int:
    top = rows[: min(_HEADER_SEARCH, len(rows) - 1)]
    if key is not None:
        for at, row in enumerate(top):
            if len(_filled(row)) > 1 and folded(key) in map(folded, row.cells):
                return at
    widths = Counter(len(_filled(row)) for row in rows[: 4 * _HEADER_SEARCH][::-1])
    usual = max(widths, key=lambda width: widths[width] * width)
    return next((at for at, row in enumerate(top) if _is_header(row, rows[at + 1], usual)), 0)


def _is_header(row: Row, below: Row, usual_width: int) -> bool:
    """A header may leave its first cell empty; a title or a row of group names leaves more."""
    names = len(set(_filled(row))) + (row.cells[0] == "" and any(below.cells[:1]))
    words_over_numbers = any(map(is_number, below.cells)) and not any(map(is_number, row.cells))
    mostly_filled = names > 1 and len(_filled(row)) > usual_width / 2
    return names >= usual_width or (mostly_filled and words_over_numbers)


def _has_census_labels(names: list[str], row: Row) -> bool:
    return any(
        folded(name) in ("geo_id", "geo.id") and folded(cell) in _CENSUS_LABELS
        for name, cell in zip(names, row.cells, strict=False)
    )


def _without_notes(body: list[Row], names: list[str], key: str | None, name: str) -> list[Row]:
    """Drop a row of units at the top, and totals and footnotes at the bottom."""
    end = _end_of_data(body, len(names))
    body, dropped = body[:end], body[end:]
    if len(body) > 2 and _is_units(body[0], body[1:_HEADER_SEARCH]):
        dropped.append(body.pop(0))
    for end in (-1, 0):
        if len(body) > 3 and _lacks_its_key(body, end, names, key):
            dropped.append(body.pop(end))
    if dropped:
        lines = listing([f"{row.line} ({_filled(row)[0][:30]!r})" for row in sorted(dropped)])
        warn(f"Left out units, totals or notes in {name}: line {lines}.")
    return body


def _lacks_its_key(body: list[Row], end: int, names: list[str], key: str | None) -> bool:
    """Whether only the row at this end has no key, as an unnamed total or second header has."""
    named = [at for at, name in enumerate(names) if key is not None and folded(name) == folded(key)]
    at = named[0] if named else 0
    if any(body[end].cells[at : at + 1]):
        return False
    keys = ["".join(row.cells[at : at + 1]) for row in body[1:-1]]
    counting = any(keys == [str(first + row) for row in range(len(keys))] for first in (0, 1, 2))
    return all(keys) and bool(named or counting or not any(map(is_number, keys)))


def _end_of_data(body: list[Row], width: int) -> int:
    """Among the last rows, which hold no values, the first total or note ends the table."""
    end = len(body)
    while end and (_is_total(body[end - 1]) or _holds_no_values(body[end - 1], width)):
        end -= 1
    forms = {_form(row.cells[0]) for row in body[:end]}
    coded = bool(forms) and all("9" in form for form in forms)
    unbroken = end > 1 and body[end - 1].line - body[0].line == end - 1
    for at in range(end, len(body)):
        text = body[at].cells[0]
        set_off = unbroken and body[at].line > body[at - 1].line + 1
        if coded:  # A code may lack its values, or have a form of its own, such as Corsica's 2A.
            note = _form(text) not in forms and (" " in text or not _CODE.search(text))
        else:
            note = bool(_SENTENCE.search(text)) or (set_off and not is_number(text))
        if _is_total(body[at]) or (text and note):
            return at
    return len(body)


def _holds_no_values(row: Row, width: int) -> bool:
    """A note may hold the separator, and so spill into further cells."""
    first, *others = row.cells
    spilt = len(row.cells) != width and not any(map(is_number, others))
    return width > 1 and bool(first) and (not any(others) or spilt or bool(_NOTE.match(first)))


def _form(key: str) -> str:
    """E01 Exton and W02 Bala both have the form 'a99 '."""
    code, space, _ = key.partition(" ")
    return re.sub(r"\d", "9", re.sub(r"[^\W\d]+", "a", code)) + space


def _is_total(row: Row) -> bool:
    words = [cell for cell in _filled(row) if not is_number(cell)]
    return bool(words) and all(_TOTAL.fullmatch(folded(word)) for word in words)


def _is_units(row: Row, below: list[Row]) -> bool:
    """Whether the row has words, and no number, where the rows below have numbers."""
    if any(map(is_number, row.cells)):
        return False
    with_words = [
        at
        for at, cell in enumerate(row.cells)
        if not is_value(cell)
        and all(is_value(other) for r in below for other in r.cells[at : at + 1])
        and any(is_number(other) for r in below for other in r.cells[at : at + 1])
    ]
    return len(with_words) > 1 or (
        len(with_words) == 1 and (not row.cells[0] or row.cells[with_words[0]][0] in "([%")
    )


def _named_columns(names: list[str], body: list[Row], file: str) -> dict[str, list[str]]:
    width = len(names)
    for row in body:
        if any(row.cells[width:]):
            raise InputError(
                f"Line {row.line} of {file} has {len(row.cells)} cells, but the header has "
                f"{width}. Put quotation marks round cells that hold the separator."
            )
    named = max(at for at, name in enumerate(names) if name) + 1
    if short := [row.line for row in body if len(row.cells) < named]:
        warn(
            f"{file} has {counted(len(short), 'line')} with fewer cells than the header "
            f"({listing(short)}); the last cells count as missing. The file may be cut short."
        )
    columns: dict[str, list[str]] = {}
    for at, name in enumerate(names):
        cells = [row.cells[at] if at < len(row.cells) else "" for row in body]
        name = " ".join(unicodedata.normalize("NFC", name).split())
        if name in columns:
            raise InputError(f"{file} has two columns named {name!r}. Rename one.")
        if name or any(cells):
            columns[name or f"column_{at + 1}"] = cells
    return columns


def _with_dimensions(columns: dict[str, list[str]]) -> dict[str, list[str]]:
    """Eurostat packs the place and the other dimensions into the first column. Unpack them."""
    name, cells = next(iter(columns.items()))
    if not (found := _DIMENSIONS.fullmatch(name)):
        return columns
    parts, split = found[1].split(","), [cell.split(",") for cell in cells]
    if any(len(row) != len(parts) for row in split):
        return columns
    return {part: [row[at] for row in split] for at, part in enumerate(parts)} | columns


def _typed(
    columns: dict[str, list[str]], key: str | None, decimal: str | None, usual: dict[str, str]
) -> pd.DataFrame:
    """Make numeric each column in which every cell is a number or missing."""
    table, written, stored = {}, [], {}
    for name, cells in columns.items():
        texts = [unicodedata.normalize("NFC", as_written(str(cell))) or None for cell in cells]
        table[name] = pd.Series(texts, name=name, dtype=None if any(texts) else object)
        if key is None or folded(name) != folded(key):
            stored[name] = np.array([isinstance(cell, Number) for cell in cells])
            written.append(TextColumn.of(table[name].mask(stored[name])))
    offices = offices_in_header(pd.DataFrame(columns=list(table)))
    if offices := offices.union(*(column.offices for column in written)):
        written = [
            TextColumn.of(table[name].mask(stored[name]), offices) if column.flaw else column
            for name, column in zip(stored, written, strict=True)
        ]
    marks = decimal_marks(written, decimal, usual)
    numeric = []
    for column in written:
        name = str(column.name)
        numbers, unreadable = column.read(marks[name])
        numbers[stored[name]] = table[name][stored[name]].astype(float)
        if not unreadable.any() and not column.holds_codes:
            table[name] = _whole_if_written_so(numbers, column)
            numeric.append(column)
    mention_annotations(numeric)
    frame = pd.DataFrame(table)
    if withheld := [str(column.name) for column in numeric if "withheld" in column.annotations]:
        remember(frame, {"withheld": withheld})
    return frame


def _whole_if_written_so(numbers: np.ndarray, column: TextColumn) -> pd.Series:
    filled = numbers[~np.isnan(numbers)]
    if not len(filled) or abs(filled).max() >= 2**53 or (filled % 1).any():
        return pd.Series(numbers)
    if len(filled) == len(numbers):
        return pd.Series(numbers.astype(np.int64))
    plain = all(text.lstrip("+-").isdigit() for text in np.array(column.bare)[~column.missing])
    return pd.Series(numbers, dtype="Int64" if plain else float)
