"""The command that repeats a run."""

from dataclasses import MISSING, fields
from typing import Any

from contigua._cli.own_flags import Source, flag_name
from contigua._cli.quoting import quoted


def command_line(command: str, source: Source, *groups: Any, extra: list[str]) -> str:
    """The command with every flag of these groups that is not at its default."""
    words = ["contigua", command, str(source.input), *extra]
    for group in (source, *groups):
        for field in fields(group):
            value = getattr(group, field.name)
            if field.default is MISSING or value == field.default or value == []:
                continue
            name = flag_name(field.name)
            for item in value if isinstance(value, list) else [value]:
                words += [name] if item is True else [name, str(item)]
    return " ".join(map(quoted, words))
