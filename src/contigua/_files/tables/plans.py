"""A plan as a file: a CSV of ids and regions, as the editable map saves it."""

import re
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from contigua._base.errors import InputError
from contigua._base.notices import warn
from contigua._base.wording import counted, listing
from contigua._files.tables.cells import as_written, delimited_rows
from contigua._files.text import existing_file
from contigua._keys.matching import columns_named, folded, key_values, positions_of

ROW, REGION = "row", "region"  # The first heads the ids of data that have no key.
_OUR_REGIONS = re.compile(r"region(_name)?(_\d+)?")


def labels_from(given: Any, frame: pd.DataFrame) -> Any:
    """The path of a plan becomes a Series on the frame's index. All else stays as it is."""
    is_file = isinstance(given, PathLike) or (
        isinstance(given, str)
        and given.lower().endswith((".csv", ".tsv", ".txt"))
        and not columns_named(frame.columns, given)
    )
    return _read_plan(existing_file(given), frame) if is_file else given


def _read_plan(path: Path, frame: pd.DataFrame) -> pd.Series:
    """Cells stay text, so that regions named 01, 1.10 or NA keep those names."""
    rows = [[as_written(cell) for cell in row.cells] for row in delimited_rows(path, None)[0]]
    if len(rows) < 2 or len(rows[0]) < 2:
        raise InputError(
            f"{path.name} is no plan: it needs a header, then an id and a region a line."
        )
    header, width = rows[0], len(rows[0])
    table = pd.DataFrame([(row + [""] * width)[:width] for row in rows[1:]], dtype=object)
    ours = [at for at, name in enumerate(header) if _OUR_REGIONS.fullmatch(folded(name))]
    if width > 2 and not ours:
        raise InputError(
            f"Cannot tell which column of {path.name} holds the regions: {listing(header)}. "
            f"Name it {REGION!r}."
        )
    regions = table.pop(ours[-1] if ours else 1)
    keys = {at: ids for at in table if (ids := _ids(frame, header[at])) is not None}
    if not keys:
        raise InputError(
            f"The data have no column {header[table.columns[0]]!r}, which holds the ids of "
            f"{path.name}. Head those ids with the name of the data's key."
        )
    key = next((at for at in keys if table[at].is_unique), min(keys))
    wanted, offered = keys[key], pd.Index(table[key])
    if len(twice := offered[offered.duplicated()].unique()):
        raise InputError(f"{path.name} repeats the ids {listing(twice)}. Keep one line for each.")
    places = positions_of(wanted, offered)
    if (places < 0).all():
        raise InputError(
            f"No id of {path.name} ({listing(offered, 4)}) is one of the data "
            f"({listing(wanted, 4)}). Give the map that the plan was made for."
        )
    if len(unknown := offered[positions_of(offered, wanted) < 0]):
        warn(f"The data lack {counted(len(unknown), 'id')} of {path.name}: {listing(unknown)}.")
    return regions.where(regions != "").reindex(places).set_axis(frame.index).rename(path.name)


def _ids(frame: pd.DataFrame, name: str) -> pd.Index | None:
    if columns_named([*frame.columns, frame.index.name], name):
        return key_values(frame, name)
    return frame.index if re.fullmatch(rf"{ROW}(_\d+)?", name) else None
