"""The errors that users see, and helpers that word them alike."""

import difflib
import math
from collections.abc import Collection, Iterable
from itertools import islice
from numbers import Integral, Real
from typing import Any


class InputError(ValueError):
    """The data or an option cannot be used. The message names the cause and the remedy."""


class InfeasibleError(InputError):
    """No regions within the bounds were found.

    Attributes
    ----------
    proven : bool
        True if the bounds cannot be met; False if the search merely failed to meet them.
    """

    def __init__(self, message: str, proven: bool = True) -> None:
        super().__init__(message)
        self.proven = proven


def listing(items: Collection[Any], most: int = 8) -> str:
    """Join the first few items, and count the rest."""
    shown = ", ".join(str(item) for item in islice(items, most))
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def counted(count: int, noun: str) -> str:
    """Give a count with its regular noun: 1 row, 2 rows."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def amount(value: float) -> str:
    """Write a number for people: grouped thousands, and few decimals."""
    if not math.isfinite(value) or 0 < abs(value) < 1e-4 or abs(value) >= 1e15:
        return f"{value:.3g}"
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def suggestion(name: object, known: Iterable[object]) -> str:
    """Return " Did you mean ...?" for the closest known name, or nothing."""
    folded = {str(item).casefold(): item for item in known}
    close = difflib.get_close_matches(str(name).casefold(), folded, n=1)
    return f" Did you mean {folded[close[0]]!r}?" if close else ""


def require_choice(option: str, value: object, choices: Collection[str | None]) -> None:
    """Refuse a value that is not among the choices, and list them."""
    if not isinstance(value, str | None) or value not in choices:
        valid = ", ".join(repr(choice) for choice in choices)
        raise InputError(f"Unknown {option} {value!r}.{suggestion(value, choices)} Use: {valid}.")


def require_whole(option: str, value: Any, least: int) -> int:
    """Return a whole number of at least `least`, or refuse."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{option} must be a whole number of {least} or more, not {value!r}.")
    return int(value)


def require_number(option: str, value: Any, least: float = -math.inf) -> float:
    """Return a finite number of at least `least`, or refuse."""
    if not isinstance(value, Real) or not math.isfinite(value) or float(value) < least:
        floor = "" if least == -math.inf else f" of {least:g} or more"
        raise InputError(f"{option} must be a finite number{floor}, not {value!r}.")
    return float(value)
