"""The library's options as flags. A plain option gets its flag from its declaration alone."""

import csv
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, fields, make_dataclass
from typing import Any

import numpy as np
import pandas as pd

from contigua._base.errors import InputError, require_choice
from contigua._base.wording import listing
from contigua._cli.help_page import heading_of
from contigua._cli.own_flags import flag, flag_name
from contigua._cli.remedies import RENAMED
from contigua._files.origin import origin_of
from contigua._keys.matching import columns_named, key_values
from contigua._options import declarations
from contigua._options.checks import CONTIGUITY_RULES
from contigua._options.linkages import LINKAGE_NAMES, BetweenWithin, Flexible, LanceWilliams
from contigua._options.option import Option, options_in
from contigua._options.proximity import proximity_rule
from contigua._options.resolving import require_count_or_word
from contigua._options.starts import RandomStart
from contigua._options.unused import warn_of_unused

_PLAIN_TYPES: dict[Any, str | None] = {bool: None, int: "N", int | None: "N", float: "X"}
_LINKAGES: dict[str, Callable[..., object]] = {
    "between_within": BetweenWithin,
    "flexible": lambda beta=Flexible.beta: Flexible(beta),
    "flexible_weighted": lambda beta=Flexible.beta: Flexible(beta, weighted=True),
    "lance_williams": lambda a1, a2, beta=0.0, gamma=0.0: LanceWilliams(a1, a2, beta, gamma),
}


@dataclass(frozen=True)
class _Flag:
    kind: Any
    metavar: str | None
    text: str
    read: Callable[[Any, pd.DataFrame], Any] = lambda value, frame: value


def items(text: str) -> list[str]:
    cells = next(csv.reader([text], skipinitialspace=True), [])
    return [cell.strip() for cell in cells if cell.strip()]


def numbers(name: str, text: str, form: str, separator: str = ",") -> tuple[float, ...]:
    """Read as many numbers as `form` shows."""
    try:
        values = tuple(map(float, text.lower().split(separator)))
    except ValueError:
        values = ()
    if len(values) != form.count(separator) + 1:
        raise InputError(f"{name} takes {form}, not {text!r}.")
    return values


def count_from(text: str) -> declarations.Count:
    return require_count_or_word(int(text) if re.fullmatch(r"[+-]?\d+", text.strip()) else text)


def _number_or_name(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        if not any(map(str.isalpha, text)):
            raise
        return text.strip()


def _interval(name: str, text: str, read: Callable[[str], Any] = float) -> tuple[Any, Any]:
    try:
        low, high = (read(end) if end.strip() else None for end in text.split(":"))
    except ValueError:
        raise InputError(
            f"{name} takes plain numbers as LOW:HIGH, LOW: or :HIGH, not {text!r}."
        ) from None
    return low, high


def _columns(texts: list[str], frame: pd.DataFrame) -> list[str] | dict[str, float]:
    """A name that holds a comma or an equals sign is taken whole."""
    names, weights = [], {}
    for text in texts:
        for item in [text] if columns_named(frame.columns, text) else items(text):
            name, _, weight = (
                (item, "", "") if columns_named(frame.columns, item) else item.rpartition("=")
            )
            names.append(name or item)
            if name and weight:
                (weights[name],) = numbers("The weight in --columns", weight, "a number")
    if not weights or len(set(names)) < len(names):  # A mapping would hide a repeated name.
        return names
    return {name: weights.get(name, 1.0) for name in names}


def _weights(text: str, frame: pd.DataFrame) -> str | None:
    word = text.lower()
    if word in CONTIGUITY_RULES or proximity_rule(word):
        return word
    return None if word == "none" else text


def _codes(texts: list[str], frame: pd.DataFrame) -> list[float | str]:
    codes: list[float | str] = []
    for item in (item for text in texts for item in items(text)):
        try:
            codes.append(int(item) if item.lstrip("+-").isdecimal() else float(item))
        except ValueError:
            codes.append(item)
    return codes


def _excluded(texts: list[str], frame: pd.DataFrame) -> np.ndarray:
    from contigua._problem.excluding import rows_with_values  # slow to import

    flags = np.zeros(len(frame), bool)
    for text in texts:
        # The column's name, like the value, may hold an equals sign.
        splits = [(text[:at], text[at + 1 :]) for at, sign in enumerate(text) if sign == "="]
        if not splits:
            raise InputError(f"--exclude takes COLUMN=VALUE, such as ALAND=0; not {text!r}.")
        name, value = next((s for s in splits if columns_named(frame.columns, s[0])), splits[0])
        cells = key_values(frame, name)
        if not (found := rows_with_values(cells, [value.strip()])).any():
            raise InputError(
                f"There is no row to exclude in which {name!r} is {value!r}. Its values are "
                f"{listing(cells.dropna().astype(str).unique())}."
            )
        flags |= found
    return flags


def _links(texts: list[str], frame: pd.DataFrame) -> list[list[str]]:
    for text in texts:
        if len(items(text)) != 2:
            raise InputError(
                f"A link is two ids with a comma between, such as 13001,13003; not {text!r}."
            )
    return [items(text) for text in texts]


def _compactness(text: str, frame: pd.DataFrame) -> float | str:
    return text if text == "auto" else numbers("--compactness", text, "X or auto")[0]


def _linkage(text: str, frame: pd.DataFrame) -> object:
    name, _, parameters = text.partition("=")
    require_choice("linkage", name, (*LINKAGE_NAMES, *_LINKAGES))
    if name in LINKAGE_NAMES:
        return text
    try:
        return _LINKAGES[name](*map(float, items(parameters)))
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError(
            f"Cannot read the numbers of --linkage {text}. Write it like flexible=-0.25 or "
            "lance_williams=0.5,0.5,0,0."
        ) from None


def _start(text: str, frame: pd.DataFrame) -> object:
    from contigua._files.tables.plans import labels_from  # slow to import

    name, _, parameters = text.partition("=")
    if name != "random" or text == name:
        return labels_from(text, frame)
    words: list[Any] = items(parameters)
    if len(words) > 2:
        words[2:] = numbers("--init", ",".join(words[2:]), "one POWER")
    return RandomStart(*words)


def _bounds(texts: list[str], frame: pd.DataFrame) -> dict[str, Any]:
    bounds = {}
    for text in texts:
        column, _, ends = text.rpartition("=")
        if not column or column in bounds:
            raise InputError(f"--bound takes COLUMN=LOW:HIGH, once for each column, not {text!r}.")
        bounds[column] = _interval("--bound", ends, _number_or_name)
    return bounds


def _share(text: str) -> float:
    """From 5% or 0.05. A plain 1 or more is a percentage that lacks its sign."""
    share = float(text.removesuffix("%"))
    if share >= 1 and not text.endswith("%"):
        raise ValueError(text)
    return share / 100 if text.endswith("%") else share


def _moved(text: str, frame: pd.DataFrame) -> float:
    try:
        return _share(text)
    except ValueError:
        raise InputError(f"--max-moved takes a percentage, such as 5%; not {text!r}.") from None


def _seats(text: str, frame: pd.DataFrame) -> object:
    names, _, counts = zip(*(item.rpartition("=") for item in items(text) or [""]), strict=True)
    with suppress(ValueError):
        seats = [_number_or_name(count) for count in counts]
        if not any(names):
            return text if isinstance(seats[0], str) else seats
        if all(names) and len(set(names)) == len(names):
            return dict(zip(names, seats, strict=True))
    raise InputError(f"--seats takes 3,2,2 or North=3,South=2 or a column; not {text!r}.")


def _balance(texts: list[str], frame: pd.DataFrame) -> dict[str, float]:
    balance = {}
    for text in texts:
        column, _, share = text.rpartition("=")
        warn_of_unused({f"the earlier balance of {column!r}": column in balance}, "it has another")
        try:
            balance[column] = _share(share)
        except ValueError:
            column = ""
        if not column:
            raise InputError(f"--balance takes COLUMN=PERCENT%, such as pop=5%; not {text!r}.")
    return balance


_Text, _Texts = str | None, list[str] | None
# The options that are written in another way on the command line.
_WRITTEN_OTHERWISE = {
    "columns": _Flag(
        _Texts,
        "NAMES",
        "Such as A,B,C; B=3 counts B three times. By default all numeric ones.",
        _columns,
    ),
    "weights": _Flag(
        str, "RULE|FILE", "queen, rook, delaunay, knn=N, distance=D, none, or a file.", _weights
    ),
    "na_values": _Flag(_Texts, "A,B", "Further values that mean missing: -9999.", _codes),
    "exclude": _Flag(
        _Texts,
        "COL=VALUE",
        "Leave out the rows with this value; no region passes through them. Repeatable.",
        _excluded,
    ),
    "add_links": _Flag(_Texts, "A,B", "Link two units by id. Repeatable.", _links),
    "remove_links": _Flag(_Texts, "A,B", "Unlink two units by id. Repeatable.", _links),
    "linkage": _Flag(
        str,
        "NAME",
        f"{', '.join(LINKAGE_NAMES)}, between_within=ALPHA, flexible=BETA, "
        "flexible_weighted=BETA or lance_williams=A1,A2,B,G.",
        _linkage,
    ),
    "init": _Flag(
        str,
        "START",
        "tree, random, a column or CSV of labels, or "
        "random=merge|seeds,size|links|neighbours,POWER.",
        _start,
    ),
    "compactness": _Flag(
        str,
        "X",
        "From 0 to about 1: higher buys shorter borders. auto takes it from the data.",
        _compactness,
    ),
    "size": _Flag(
        _Text,
        "LOW:HIGH",
        "Units per region; either end may be left open.",
        lambda text, _: _interval("--size", text),
    ),
    "balance": _Flag(
        _Texts, "COL=P%", "Keep each region's sum this near an equal share. Repeatable.", _balance
    ),
    "bounds": _Flag(
        _Texts,
        "COL=LOW:HIGH",
        "Bounds on each region's sum of a column. An end may name a column of the sites. "
        "Repeatable.",
        _bounds,
    ),
    "max_moved": _Flag(_Text, "P%", "Allow so much to move, for a better criterion.", _moved),
    "seats": _Flag(
        _Text,
        "3,2,2",
        "Balance in proportion to these: a list, North=3,South=2, or a column of the sites.",
        _seats,
    ),
    "sites": _Flag(_Text, "FILE", "Points. Each gets a region that holds it, and names it."),
    "travel": _Flag(_Text, "FILE", "The costs of trips: units by sites, or unit,site,cost."),
}
# The options that have several flags, or none.
_OTHER_FLAGS: dict[str, dict[str, _Flag]] = {
    "progress": {},
    "islands": {
        "link_islands": _Flag(
            bool, None, "Join the map's pieces by their shortest crossings.", lambda *_: "link"
        ),
        "drop_islands": _Flag(
            bool, None, "Leave out the units that have no neighbour.", lambda *_: "drop"
        ),
    },
}


def _flag_of(option: Option) -> _Flag:
    if option.name in _WRITTEN_OTHERWISE:
        return _WRITTEN_OTHERWISE[option.name]
    if option.kind in _PLAIN_TYPES:
        return _Flag(option.kind, _PLAIN_TYPES[option.kind], option.text)
    if not option.choices:
        return _Flag(_Text, "COL", option.text)
    words = {str(choice).lower(): choice for choice in option.choices}
    text = f"{option.text} One of: {', '.join(words)}."
    return _Flag(str, "NAME", text, lambda word, _: words.get(word.lower(), word))


def _flags_for(group: type, **defaults: Any) -> Any:
    """A dataclass whose fields are the flags of these options, for `spread_flags`."""
    made = []
    for name, option in options_in(group).items():
        flags = _OTHER_FLAGS.get(name, {RENAMED.get(name, name): _flag_of(option)})
        for word, one in flags.items():
            usual = option.default if word == name else False if one.kind is bool else None
            if one.kind is str:
                usual = str(usual)
            shown = heading_of(name), one.text, one.metavar, defaults.get(name, usual)
            made.append((word, one.kind, flag(*shown, option=name, read=one.read, usual=usual)))
    return make_dataclass("Flags", made, frozen=True)


def options_from(flags: Any, frame: pd.DataFrame) -> dict[str, Any]:
    """The options that these flags set, leaving out those at the library's default."""
    options, set_by = {}, dict[str, str]()
    for one in fields(flags):
        value, name = getattr(flags, one.name), one.metadata["option"]
        if value in (one.metadata["usual"], []):
            continue
        if name in set_by:
            both = f"{flag_name(set_by[name])} and {flag_name(one.name)}"
            raise InputError(f"{both} exclude each other. Leave one out.")
        options[name], set_by[name] = one.metadata["read"](value, frame), one.name
    if graph := origin_of(frame).get("graph"):
        options.setdefault("weights", graph)
    return options


RunFlags: Any = _flags_for(declarations.RegionOptions)
ReviewFlags: Any = _flags_for(declarations.PlanOptions)
ScanFlags: Any = _flags_for(declarations.RegionOptions, effort=declarations.SCAN_EFFORT)
TreeFlags: Any = _flags_for(declarations.TreeOptions)
