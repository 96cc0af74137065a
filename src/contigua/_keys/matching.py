"""Matching column names and row keys that were typed, saved and converted along the way."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np
import pandas as pd

from contigua._base.errors import InputError
from contigua._base.wording import listing, suggestion

_WHOLE = re.compile(r"(-?)0*([0-9]+)(?:\.0*)?")


def folded(name: object) -> str:
    """A name without regard to letter case, stray spaces or the coding of accents."""
    return " ".join(unicodedata.normalize("NFKC", str(name)).casefold().split())


def columns_named(names: Iterable[object], name: object) -> list[object]:
    names = list(names)
    return [c for c in names if c == name] or [c for c in names if folded(c) == folded(name)]


def find_column(frame: pd.DataFrame, name: object, where: str = "the data") -> object:
    found = columns_named(frame.columns, name)
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(
            f"Several columns of {where} match {name!r}: {listing(found)}. Rename one."
        )
    raise InputError(
        f"There is no column {name!r} in {where}.{suggestion(name, frame.columns)} "
        f"The columns are: {listing(frame.columns, 40)}."
    )


def unused_name(name: str, taken: list[object]) -> str:
    """The name, or name_2, name_3 ..., whichever is free in any letter case."""
    used = {folded(other) for other in taken}
    candidates = (name if at == 1 else f"{name}_{at}" for at in range(1, len(used) + 2))
    return next(candidate for candidate in candidates if folded(candidate) not in used)


def key_values(frame: pd.DataFrame, name: object, where: str = "the data") -> pd.Index:
    """The column of that name, or else the index of that name."""
    named = frame.index.name is not None and folded(frame.index.name) == folded(name)
    if named and not columns_named(frame.columns, name):
        return frame.index
    return pd.Index(frame[find_column(frame, name, where)])


def _loose(key: object) -> str:
    text = folded(key)
    whole = _WHOLE.fullmatch(text)
    return whole[1] + whole[2] if whole else text


def comparable(left: pd.Index, right: pd.Index) -> tuple[pd.Index, pd.Index]:
    """Put two lists of keys in one form, so that 01001, 1001 and 1001.0 are one key.

    Keys of one list that this would confuse, such as 01 and 1, are compared as written.
    """
    if left.dtype.kind in "iu" and right.dtype.kind in "iu":
        return left, right
    written = [_written(keys) for keys in (left, right)]
    loose = [keys.map(_loose, na_action="ignore") for keys in written]
    distinct = [forms[~keys.duplicated()] for keys, forms in zip(written, loose, strict=True)]
    confused = pd.concat([forms[forms.duplicated()] for forms in distinct])
    ours, theirs = (
        pd.Index(forms.where(~forms.isin(confused), keys), dtype=object)
        for keys, forms in zip(written, loose, strict=True)
    )
    return ours, theirs


def _written(keys: pd.Index) -> pd.Series:
    flat = pd.Series(keys.to_flat_index(), dtype=object)
    return flat.map(lambda key: str(key).strip(), na_action="ignore").astype(object)


def positions_of_names(wanted: list[str], offered: list[str]) -> np.ndarray:
    return positions_of(pd.Index(wanted, dtype=object), pd.Index(offered, dtype=object))


def positions_of(wanted: pd.Index, offered: pd.Index) -> np.ndarray:
    """Where each wanted key first stands among those offered, or -1."""
    if wanted.equals(offered) and offered.is_unique and not offered.to_flat_index().hasnans:
        return np.arange(len(wanted))
    wanted, offered = comparable(wanted, offered)
    first = np.flatnonzero(~offered.duplicated() & ~offered.isna())
    return np.append(first, -1)[offered[first].get_indexer(wanted)]
