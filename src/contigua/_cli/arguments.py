"""From flags to the library's options, and back to a command that repeats them."""

import csv
import shlex
from collections.abc import Callable
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any

import pandas as pd
from pyproj.exceptions import CRSError

from contigua._base.errors import InputError, require_choice
from contigua._base.paths import user_path
from contigua._cli.options import Method, Neighbours, Search, Source
from contigua._files.join import join_table
from contigua._files.keys import columns_named, find_column
from contigua._files.layers import read_layer
from contigua._files.tables import is_table, read_table
from contigua._hierarchy.linkages import NAMED, BetweenWithin, Flexible, LanceWilliams
from contigua._problem.shapes import geometry_of
from contigua._search.operators.random_starts import RandomStart

_LINKAGES: dict[str, Callable[..., object]] = {
    "between_within": BetweenWithin,
    "flexible": lambda beta=-0.25: Flexible(beta),
    "flexible_weighted": lambda beta=-0.25: Flexible(beta, weighted=True),
    "lance_williams": lambda a1, a2, beta=0.0, gamma=0.0: LanceWilliams(a1, a2, beta, gamma),
}


def input_files(source: Source, neighbours: Neighbours) -> list[Path]:
    return [path for path in (source.input, source.join, user_path(neighbours.weights)) if path]


def load(source: Source) -> pd.DataFrame:
    if source.join is not None and source.id is None:
        raise InputError("--join needs the key column. Name it with --id.")
    encoding = source.encoding if source.join is None else None
    if is_table(source.input):
        sheet = source.sheet if source.join is None else None
        frame = read_table(
            source.input, id=source.id, sheet=sheet, encoding=encoding, decimal=source.decimal
        )
    else:
        frame = read_layer(
            source.input, layer=source.layer, encoding=encoding, decimal=source.decimal
        )
    if source.crs is not None:
        if geometry_of(frame) is None:
            raise InputError("--crs needs a map, and INPUT is a table. Leave it out.")
        try:
            frame = frame.set_crs(source.crs, allow_override=True)
        except CRSError:
            raise InputError(
                f"Unknown CRS {source.crs!r}. Give a code such as EPSG:4326."
            ) from None
    if source.join is None or source.id is None:
        return frame
    key = source.join_id or source.id
    table = read_table(
        source.join, id=key, sheet=source.sheet, encoding=source.encoding, decimal=source.decimal
    )
    return join_table(frame, table, id=source.id, table_id=key)


def source_options(source: Source, frame: pd.DataFrame) -> dict[str, Any]:
    columns = None
    if source.columns:  # a name that holds a comma is taken whole
        columns = [
            name
            for given in source.columns
            for name in ([given] if columns_named(frame.columns, given) else _items(given))
        ]
    return {"columns": columns, "id": source.id}


def neighbour_options(neighbours: Neighbours) -> dict[str, Any]:
    rule = neighbours.weights.lower()
    return {
        "weights": {"none": None, "queen": rule, "rook": rule}.get(rule, neighbours.weights),
        "snap": neighbours.snap,
        "islands": "link" if neighbours.link_islands else "keep",
        "add_links": [_link(text) for text in neighbours.add_link or ()],
        "remove_links": [_link(text) for text in neighbours.remove_link or ()],
    }


def method_options(method: Method) -> dict[str, Any]:
    return {
        "missing": method.missing,
        "scale": None if method.scale.lower() == "none" else method.scale,
        "metric": method.metric,
        "linkage": _linkage(method.linkage),
        "digits": method.digits,
    }


def search_options(search: Search, frame: pd.DataFrame) -> dict[str, Any]:
    bounds = {}
    for text in search.bound or ():
        column, _, ends = text.rpartition("=")
        if not column or column in bounds:
            raise InputError(f"--bound takes COLUMN=LOW:HIGH, once for each column, not {text!r}.")
        bounds[column] = interval("--bound", ends)
    return {
        "criterion": search.criterion,
        "init": _start(search.init, frame),
        "size": None if search.size is None else interval("--size", search.size),
        "bounds": bounds or None,
        "compactness": search.compactness,
        "seed": search.seed,
        "n_jobs": search.n_jobs,
    }


def numbers(flag: str, text: str, form: str, separator: str = ",") -> tuple[float, ...]:
    """Read as many numbers as `form` shows."""
    try:
        values = tuple(map(float, text.lower().split(separator)))
    except ValueError:
        values = ()
    if len(values) != form.count(separator) + 1:
        raise InputError(f"{flag} takes {form}, not {text!r}.")
    return values


def interval(flag: str, text: str) -> tuple[float | None, float | None]:
    try:
        low, high = (float(end) if end.strip() else None for end in text.split(":"))
    except ValueError:
        raise InputError(
            f"{flag} takes plain numbers as LOW:HIGH, LOW: or :HIGH, not {text!r}."
        ) from None
    return low, high


def _items(text: str) -> list[str]:
    return [
        item.strip() for item in next(csv.reader([text], skipinitialspace=True), []) if item.strip()
    ]


def _link(text: str) -> list[str]:
    if len(ends := _items(text)) != 2:
        raise InputError(
            f"A link is two ids with a comma between, such as 13001,13003; not {text!r}."
        )
    return ends


def _linkage(text: str) -> object:
    name, _, parameters = text.partition("=")
    require_choice("linkage", name, (*NAMED, *_LINKAGES))
    if name in NAMED:
        return text
    try:
        return _LINKAGES[name](*map(float, _items(parameters)))
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError(
            f"Cannot read the numbers of --linkage {text}. Write it like flexible=-0.25 or "
            "lance_williams=0.5,0.5,0,0."
        ) from None


def _start(text: str, frame: pd.DataFrame) -> object:
    name, _, parameters = text.partition("=")
    if text in ("tree", "random"):
        return text
    if name != "random":
        return frame[find_column(frame, text)]
    words: list[Any] = _items(parameters)
    if len(words) > 2:
        words[2:] = numbers("--init", ",".join(words[2:]), "one POWER")
    return RandomStart(*words)


def command_line(command: str, source: Source, *groups: Any, extra: list[str]) -> str:
    """The command with every flag of these groups that is not at its default."""
    words = ["contigua", command, str(source.input), *extra]
    for group in (source, *groups):
        for field in fields(group):
            value = getattr(group, field.name)
            if field.default is MISSING or value == field.default or value == []:
                continue
            name = "--" + field.name.replace("_", "-")
            for item in value if isinstance(value, list) else [value]:
                words += [name] if item is True else [name, str(item)]
    return shlex.join(words)
