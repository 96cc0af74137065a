"""Faults in the data that stop a run. A run raises the first, and `check` collects them all."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from contigua._base.errors import InputError


@dataclass(frozen=True)
class Refusals:
    collect: bool = False
    found: list[str] = field(default_factory=list)

    def add(self, reason: str) -> None:
        if not self.collect:
            raise InputError(reason)
        self.found.append(reason)

    @contextmanager
    def caught(self) -> Iterator[None]:
        """When collecting, a refusal ends only this block, so what it sets needs a value before."""
        try:
            yield
        except InputError as error:
            if not self.collect:
                raise
            self.found.append(str(error))
