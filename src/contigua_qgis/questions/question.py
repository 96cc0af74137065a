"""One parameter of a dialog."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from typing import Any

Kind = Enum(
    "Kind",
    "LAYER TABLE FIELD FIELDS SUMMED_FIELD SUMMED_FIELDS WHOLE NUMBER RANGE SWITCH CHOICE TEXT "
    "FILE FOLDER NEW_LAYER NEW_TABLE NEW_FILE",
)


@dataclass(frozen=True)
class Question:
    name: str  # of the Processing parameter
    kind: Any
    label: str
    help: str
    flag: str | None = ""  # by default the name: --site-id for SITE_ID
    default: Any = None
    required: bool = False
    preset: bool = False  # It is filled in when the dialog opens, and may be cleared.
    least: float | None = None
    most: float = 1e18  # With no maximum, the dialog silently cuts a number down to 999,999,999.
    layer: str = "INPUT"  # whose fields are offered
    # Saved models hold a choice by its place, so new ones go at the end.
    choices: dict[str, str] = field(default_factory=dict)  # the flag's word, and the dialog's
    files: str = ""  # a filter for the file dialog

    def __post_init__(self) -> None:
        if self.flag == "":
            object.__setattr__(self, "flag", "--" + self.name.lower().replace("_", "-"))

    @property
    def usual(self) -> Any:
        """The default, which for a choice is the first unless another is named."""
        return next(iter(self.choices), None) if self.default is None else self.default
