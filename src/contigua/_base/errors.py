"""The errors that users see, and the checks on options that raise them."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

from contigua._base.wording import suggestion


class InputError(ValueError):
    """The data or an option cannot be used. The message names the cause and the remedy."""


class InfeasibleError(InputError):
    """No regions within the bounds and rules were found.

    Attributes
    ----------
    proven : bool
        True if the bounds cannot be met; False if the search merely failed to meet them.
    nearest : pandas.Series or None
        The labels that came nearest, if there was a search.
    """

    def __init__(self, message: str, proven: bool = True) -> None:
        super().__init__(message)
        self.proven = proven
        self.nearest: Any = None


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


def require_n_jobs(option: str, value: Any) -> None:
    if not isinstance(value, Integral) or value == 0:
        raise InputError(f"{option} must be a number of workers, or -1 for all, not {value!r}.")
