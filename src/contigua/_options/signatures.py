"""Showing a function's declared options to `help()`, and refusing any others."""

import functools
import inspect
import re
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar, cast

from contigua._base.wording import suggestion
from contigua._options.option import Option, options_in

F = TypeVar("F", bound=Callable[..., Any])
_PLACE = re.compile(r"^( *)\*\*options\n", re.MULTILINE)
_DOCSTRING_WIDTH = 88


def takes(group: type) -> Callable[[F], F]:
    """Spell out a function's ``**options``, in its signature and where its docstring has them.

    Editors and type checkers get the same from the annotation ``Unpack[group]``.
    """
    declared = options_in(group)

    def decorate(function: F) -> F:
        written = inspect.signature(function)
        *own, _ = written.parameters.values()
        keywords = [
            inspect.Parameter(
                name, inspect.Parameter.KEYWORD_ONLY, default=one.default, annotation=one.type_text
            )
            for name, one in declared.items()
        ]
        signature = written.replace(parameters=[*own, *keywords])

        @functools.wraps(function)
        def checked(*arguments: Any, **options: Any) -> Any:
            for name in options.keys() - signature.parameters.keys():
                hint = suggestion(name, signature.parameters)
                raise TypeError(f"Unexpected option {name!r}.{hint}")
            return function(*arguments, **options)

        checked.__signature__ = signature  # type: ignore[attr-defined]
        entries = "".join(map(_entry, declared.values()))
        checked.__doc__ = _PLACE.sub(
            lambda found: textwrap.indent(entries, found[1]), function.__doc__ or ""
        )
        return cast(F, checked)

    return decorate


def _entry(option: Option) -> str:
    choices = "{" + ", ".join(map(repr, option.choices)) + "}"
    kind = choices if option.choices else option.type_text
    text = textwrap.indent(textwrap.fill(option.text, _DOCSTRING_WIDTH), "    ")
    return f"{option.name} : {kind}, default {option.default!r}\n{text}\n"
