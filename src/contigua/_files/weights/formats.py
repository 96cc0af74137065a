"""Neighbour relations in weights files. Ids stay text, as they were written."""

import csv
import re
from pathlib import Path
from typing import TextIO

import numpy as np
import pandas as pd

from contigua._base.errors import InputError
from contigua._base.notices import notify, warn
from contigua._base.wording import listing
from contigua._files.tables.cells import Row, as_plain_text, as_written, delimited_rows
from contigua._files.tables.numbers import is_number
from contigua._files.text import existing_file, read_text
from contigua._files.weights.esri import dbase_rows, read_swm
from contigua._files.weights.graph_json import read_graph
from contigua._files.weights.link_list import LinkList
from contigua._files.weights.matrices import ZERO, is_matrix, read_matrix
from contigua._files.writing.destinations import require_format
from contigua._files.writing.drafts import replacing
from contigua._keys.matching import folded

FORMATS = (".gal", ".gwt", ".csv", ".tsv", ".txt")
_READABLE = (*FORMATS, ".swm", ".dbf", ".json")
UNIT_LIMIT = 50_000_000
_COUNT = re.compile(r"[0-9]{1,18}")
_WEIGHT_NAMES = ("weight", "weights", "w", "wij", "w_ij")
_END_NAMES = (
    ("focal", "neighbor"),
    ("focal", "neighbour"),
    ("source", "target"),
    ("from", "to"),
    ("origin", "destination"),
)


def read_links(path: str | Path) -> LinkList:
    path = existing_file(path)
    extension = path.suffix.lower()
    if extension not in _READABLE:
        raise InputError(f"Cannot read weights from {path.name}. Use one of: {listing(_READABLE)}.")
    if extension == ".json":
        return read_graph(path)
    if extension == ".swm":
        return read_swm(path)
    if extension not in (".gal", ".gwt"):
        return _read_table(path)
    lines = enumerate(read_text(path).splitlines(), 1)
    rows = [Row(number, line.split()) for number, line in lines if line.strip()]
    if not rows:
        raise InputError(f"{path.name} is empty. Export it again.")
    units, key = _header(rows[0], path)
    return (_read_gal if extension == ".gal" else _read_gwt)(rows[1:], units, key, path)


def _malformed(path: Path, row: Row, expected: str) -> InputError:
    return InputError(
        f"Line {row.line} of {path.name} should hold {expected}, but holds "
        f"{' '.join(row.cells)[:60]!r}. Correct it, or export the weights again."
    )


def _header(row: Row, path: Path) -> tuple[int, str | None]:
    """Read "n", or "0 n layer key", where the layer's name may hold spaces."""
    cells = row.cells
    count = cells[0] if len(cells) == 1 else cells[1]
    if not _COUNT.fullmatch(count) or (len(cells) == 3 and is_number(cells[2])):
        raise _malformed(path, row, "the number of units, alone or as '0 n layer key'")
    if int(count) > UNIT_LIMIT:
        raise InputError(
            f"The header of {path.name} claims {int(count):,} units; the limit is "
            f"{UNIT_LIMIT:,}. The file is probably corrupt: export it again."
        )
    return int(count), cells[-1].strip('"') if len(cells) >= 4 else None


def _read_gal(rows: list[Row], units: int, key: str | None, path: Path) -> LinkList:
    ids, counts, neighbours = [], [], []
    remaining = iter(rows)
    for row in remaining:
        if len(row.cells) != 2 or not _COUNT.fullmatch(row.cells[1]):
            raise _malformed(path, row, "an id and its number of neighbours")
        count, listed = int(row.cells[1]), list[str]()
        while len(listed) < count:  # a long list may be wrapped
            if (more := next(remaining, None)) is None:
                raise InputError(
                    f"{path.name} is truncated after line {row.line}. Export it again."
                )
            listed += more.cells
            if len(listed) > count:
                raise _malformed(path, more, f"the {count} neighbours of {row.cells[0]}")
        ids.append(row.cells[0])
        counts.append(count)
        neighbours += listed
    index = pd.Index(ids, dtype=object)
    if len(ids) != units:
        raise InputError(
            f"The header of {path.name} says {units:,} units, but the file lists {len(ids):,}. "
            "It may be truncated: export it again."
        )
    if index.has_duplicates:
        twice = listing(index[index.duplicated()])
        raise InputError(f"{path.name} lists these ids more than once: {twice}. Keep one of each.")
    tails = index.get_indexer(neighbours)
    if (tails < 0).any():
        strangers = listing(sorted({neighbours[at] for at in np.flatnonzero(tails < 0)}))
        raise InputError(
            f"{path.name} names neighbours that it does not list: {strangers}. Add them."
        )
    return LinkList(index, np.repeat(np.arange(units), np.array(counts, int)), tails, units, key)


def _read_gwt(rows: list[Row], units: int, key: str | None, path: Path) -> LinkList:
    for row in rows:
        if len(row.cells) not in (2, 3) or not all(map(is_number, row.cells[2:])):
            raise _malformed(path, row, "two ids and a weight")
    # The third field is often a distance, so a zero there is still a link.
    links = _from_pairs([row.cells[:2] for row in rows], np.ones(len(rows), bool), units, key)
    if len(links.ids) > units:
        raise InputError(
            f"The header of {path.name} says {units:,} units, but the file names "
            f"{len(links.ids):,}. Correct the header."
        )
    return links


def _read_table(path: Path) -> LinkList:
    """An edge list, or a matrix."""
    dbase = path.suffix.lower() == ".dbf"
    rows = dbase_rows(path) if dbase else delimited_rows(path, None, spaces=True)[0]
    while rows and not any(rows[0].cells[1:]):
        rows.pop(0)  # a title
    if not rows:
        raise InputError(f"{path.name} holds no links. Give two ids on each line.")
    header, names = rows[0].cells, [folded(cell) for cell in rows[0].cells]
    named, key = _named_ends(header)
    if not named and is_matrix(rows):
        return read_matrix(rows, path.name)
    ends = named or ([1, 2] if names[0] == "" else [0, 1])  # An unnamed first column counts rows.
    weight: int | None = 2
    if named or _starts_with_header(rows, path):
        rows.pop(0)
        weight = _weight_column(names, ends, rows)
        if not named and len(names) > max(ends) + 1 + (weight is not None):
            warn(
                f"Took {header[ends[0]]!r} and {header[ends[1]]!r} in {path.name} for the two ends "
                "of each link. If other columns are, name them 'from' and 'to'."
            )
    for row in rows:
        if len(row.cells) <= max(ends) or not all(row.cells[end] for end in ends):
            raise _malformed(path, row, "two ids")
    linked = [weight is None or not any(map(ZERO.fullmatch, r.cells[weight:][:1])) for r in rows]
    pairs = [[as_written(row.cells[end]) for end in ends] for row in rows]
    return _from_pairs(pairs, np.array(linked, bool), None, key)


def _named_ends(header: list[str]) -> tuple[list[int] | None, str | None]:
    """The columns of the two ends, and the key that they hold, where the header says."""
    names = [folded(cell) for cell in header]
    for a, b in _END_NAMES:
        if {a, b} <= set(names):
            return [names.index(a), names.index(b)], None
    # ArcGIS writes KEY, NID in a table of weights, and src_KEY, nbr_KEY for polygon neighbours.
    if "nid" in names[1:]:
        return [names.index("nid") - 1, names.index("nid")], header[names.index("nid") - 1]
    for at, name in enumerate(names):
        if name.startswith("src_") and f"nbr_{name[4:]}" in names:
            return [at, names.index(f"nbr_{name[4:]}")], header[at][4:]
    return None, None


def _weight_column(names: list[str], ends: list[int], rows: list[Row]) -> int | None:
    """The column named so; or else the only other one, if it flags the links among all pairs."""
    for name in _WEIGHT_NAMES:
        if name in names:
            return names.index(name)
    others = [at for at, name in enumerate(names) if name and at not in ends]
    flags = {"".join(row.cells[others[0] :][:1]) for row in rows} if len(others) == 1 else set()
    return others[0] if flags in ({"0", "1"}, {"0.0", "1.0"}) else None


def _starts_with_header(rows: list[Row], path: Path) -> bool:
    first = rows[0].cells[:2]
    below = {cell for row in rows[1:] for cell in row.cells[:2]}
    if any(map(is_number, rows[0].cells)) or not below or not below.isdisjoint(first):
        return False
    if not all(map(is_number, below)):
        notify(f"Took the first line of {path.name} ({', '.join(first)}) as its header.")
    return True


def _from_pairs(
    pairs: list[list[str]], linked: np.ndarray, units: int | None, key: str | None
) -> LinkList:
    codes, ids = pd.factorize(np.array(pairs, object).reshape(-1))
    heads, tails = codes[0::2][linked], codes[1::2][linked]
    return LinkList(pd.Index(ids, dtype=object), heads, tails, units, key)


def write_links(links: LinkList, path: Path) -> None:
    """Write every unit, so that islands are not lost: outside GAL, as self-links of weight 0."""
    extension = require_format(path, FORMATS, "weights")
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        _write_links(file, extension, links)


def _write_links(file: TextIO, extension: str, links: LinkList) -> None:
    ids = [str(id) for id in links.ids]
    neighbours: list[list[str]] = [[] for _ in ids]
    for head, tail in zip(links.heads, links.tails, strict=True):
        neighbours[head].append(ids[tail])
    if extension in (".gal", ".gwt"):
        if spaced := [id for id in ids if len(id.split()) != 1]:
            raise InputError(
                f"GAL and GWT files cannot hold ids with spaces: {listing(spaced)}. Write an edge "
                "list (.csv), or use another key."
            )
        key = links.key if links.key and len(links.key.split()) == 1 else None
        short = key is None and extension == ".gal"
        file.write(f"{len(ids)}\n" if short else f"0 {len(ids)} layer {key or 'unknown'}\n")
    if extension == ".gal":
        for id, others in zip(ids, neighbours, strict=True):
            file.write(f"{id} {len(others)}\n{' '.join(others)}\n")
        return
    rows = (
        (id, other, int(bool(others)))
        for id, others in zip(ids, neighbours, strict=True)
        for other in others or [id]
    )
    if extension == ".gwt":
        file.writelines(f"{id} {other} {weight}\n" for id, other, weight in rows)
    else:
        separator = "\t" if extension == ".tsv" else ","
        table = csv.writer(file, delimiter=separator, lineterminator="\n")
        table.writerow(("focal", "neighbor", "weight"))
        table.writerows(
            (as_plain_text(id), as_plain_text(other), weight) for id, other, weight in rows
        )
