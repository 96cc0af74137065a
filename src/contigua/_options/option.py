"""What declares an option, and reading declarations back."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, ForwardRef, Literal, get_args, get_origin

from contigua._base.errors import require_choice


@dataclass(frozen=True)
class Option:
    """The metadata of an option's `Annotated` type."""

    default: Any
    text: str  # for docstrings and --help
    check: Callable[[str, Any], object] | None = None  # takes the name and a value, and may raise
    read: Callable[[str, Any], Any] | None = None  # likewise, and returns the value to use
    name: str = ""  # These two are filled in from the declaration.
    kind: Any = None

    @property
    def choices(self) -> tuple[Any, ...]:
        return get_args(self.kind) if get_origin(self.kind) is Literal else ()

    @property
    def type_text(self) -> str:
        if isinstance(self.kind, ForwardRef):
            return self.kind.__forward_arg__
        plain = isinstance(self.kind, type) and not get_args(self.kind)
        return self.kind.__name__ if plain else str(self.kind).replace("typing.", "")

    def accepted(self, value: Any) -> Any:
        if value is None and self.default is None:
            return None
        if self.choices:
            require_choice(self.name, value, self.choices)
        if self.check is not None:
            self.check(self.name, value)
        return value if self.read is None else self.read(self.name, value)


@cache
def options_in(group: type) -> dict[str, Option]:
    """The options of one of the typed dictionaries in `declarations`, by name."""
    return {
        name: replace(annotation.__metadata__[0], name=name, kind=annotation.__origin__)
        for name, annotation in group.__annotations__.items()
    }
