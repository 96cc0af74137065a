"""Messages name an option and its value as data, and each interface words them in its own way."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

_FUNCTIONS = {"crs": "set_crs", "join": "join_table"}  # which stand for these options in Python


@dataclass
class Selection:
    """Rows to exclude: their ids if those are few, and COLUMN=VALUE tests that fit just them."""

    ids: list[Any]
    tests: list[str]

    def __repr__(self) -> str:
        return str(self.ids or "")


def _as_keyword(option: str, value: Any) -> str:
    return _FUNCTIONS.get(option) or f"{option}={'' if value is ... else repr(value)}"


# The last is in force. This is no context variable, so that the workers' threads see it too.
wordings: list[Callable[[str, Any], str]] = [_as_keyword]


def worded(option: str, value: Any = ...) -> str:
    """An option, with a value or with the choice left open, as the user would write it."""
    return wordings[-1](option, value)
