"""Checks on single options that need no data. Each takes the option's name and its value."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from numbers import Real
from pathlib import Path
from typing import Any

import pandas as pd

from contigua._base.errors import InputError, require_choice, require_number, require_whole
from contigua._options.linkages import LINKAGE_NAMES, BetweenWithin, Flexible, LanceWilliams
from contigua._options.proximity import PROXIMITY_RULES, proximity_rule

CONTIGUITY_RULES = ("queen", "rook")
_MOST_DIGITS = 15

not_negative = partial(require_number, least=0.0)
whole = partial(require_whole, least=0)


def weights(option: str, value: Any) -> None:
    if isinstance(value, str) and not Path(value).suffix:
        rule(option, value)
    proximity_rule(value)


def rule(option: str, value: Any) -> None:
    if not proximity_rule(value):
        require_choice(option, value, (*CONTIGUITY_RULES, *PROXIMITY_RULES))


def codes(option: str, values: Any) -> tuple[Any, ...]:
    listed = () if values is None else values if pd.api.types.is_list_like(values) else [values]
    plain = tuple(value.item() if hasattr(value, "item") else value for value in listed)
    if isinstance(values, dict) or not all(isinstance(value, Real | str) for value in plain):
        raise InputError(f"{option} must be a list of numbers or texts, such as [-9999].")
    return plain


def mask_or_ids(option: str, value: Any) -> Any:
    """Ids become a tuple, which tells them from a mask."""
    if callable(value) or isinstance(value, dict) or getattr(value, "ndim", 1) > 1:
        raise InputError(f"{option} must be True or False for each row, or a list of ids.")
    listed = list(value) if pd.api.types.is_list_like(value) else [value]
    if pd.api.types.infer_dtype(listed) != "boolean":
        return tuple(listed)
    return value if isinstance(value, pd.Series) else pd.array(listed, "boolean")


def id_pairs(option: str, pairs: Any) -> tuple[tuple[Any, Any], ...]:
    with suppress(TypeError, ValueError):
        listed = list(() if pairs is None else pairs)
        if not any(isinstance(pair, str) for pair in listed):
            return tuple((a, b) for a, b in listed)
    raise InputError(f"{option} must be a list of pairs of ids, such as [('A', 'B')].")


def linkage(option: str, value: Any) -> None:
    if not isinstance(value, BetweenWithin | Flexible | LanceWilliams):
        require_choice(option, value, LINKAGE_NAMES)


def digits(option: str, value: Any) -> None:
    if whole(option, value) > _MOST_DIGITS:
        raise InputError(f"{option} can be at most {_MOST_DIGITS}. Use None to round nothing.")


def switch(option: str, value: Any) -> None:
    if value not in (True, False):
        raise InputError(f"{option} must be True or False, not {value!r}.")


def compactness(option: str, value: Any) -> None:
    if not isinstance(value, str):
        not_negative(option, value)
    elif value != "auto":
        raise InputError(f"{option} must be a number of 0 or more, or 'auto'; not {value!r}.")


def share(option: str, value: Any) -> None:
    if not_negative(option, value) > 1:
        raise InputError(f"{option} is a share from 0 to 1, such as 0.05 for 5%; not {value:g}.")


def seats(option: str, value: Any) -> Any:
    """A list or a dictionary of numbers, or the name of a column."""
    if isinstance(value, str):
        return value
    named = isinstance(value, Mapping | pd.Series)
    named &= not isinstance(getattr(value, "index", None), pd.RangeIndex)
    listed = pd.api.types.is_list_like(value, allow_sets=False)
    given = dict(value.items() if named else enumerate(value if listed else ()))
    if not given or not all(
        isinstance(one, Real) and 0 < float(one) < 1e15 for one in given.values()
    ):
        raise InputError(f"{option} must be a number above 0 for each region, such as [3, 2, 2].")
    return given if named else list(given.values())
