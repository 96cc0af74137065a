"""One parameter of a dialog."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from typing import Any

Kind = Enum(
    "Kind",
    "LAYER FIELD FIELDS SUMMED_FIELD SUMMED_FIELDS WHOLE NUMBER SWITCH CHOICE TEXT FILE FOLDER "
    "NEW_LAYER NEW_FILE",
)


@dataclass(frozen=True)
class Question:
    name: str  # of the Processing parameter
    kind: Any
    flag: str | None
    label: str
    help: str
    default: Any = None  # A choice has its first as the default.
    required: bool = False
    least: float | None = None
    # Saved models hold a choice by its place, so new ones go at the end.
    choices: dict[str, str] = field(default_factory=dict)  # the flag's word, and the dialog's
    files: str = ""  # a filter for the file dialog
