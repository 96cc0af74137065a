"""Results to standard output; progress, notices and errors to standard error."""

import json
import logging
import os
import re
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar

import typer
from rich.cells import cell_len

from contigua._base.errors import InputError, require_choice
from contigua._base.notices import DataWarning, collecting, logger
from contigua._base.progress import showing
from contigua._cli.own_flags import CommonFlags
from contigua._cli.remedies import as_flag
from contigua._options.remedies import wordings

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def _inert(text: str) -> str:
    """Names from a file must not steer the terminal."""
    return _CONTROLS.sub("\ufffd", text)


def say(text: str = "") -> None:
    sys.stdout.write(_inert(text) + "\n")


class _Messages(logging.Handler):
    """Standard error, for people."""

    _PREFIXES: ClassVar = {"warning": "Warning: ", "error": "Error: "}

    def emit(self, record: logging.LogRecord) -> None:
        self.mention("notice", record.getMessage())

    def mention(self, kind: str, text: str) -> None:
        sys.stderr.write(_inert(self._PREFIXES.get(kind, "") + text) + "\n")

    def worded(self, option: str, value: Any) -> str:
        return as_flag(option, value)["text"]


class _JsonMessages(_Messages):
    """Standard error, for programs. Every line has the stage and its share done."""

    def __init__(self) -> None:
        super().__init__()
        self._now: dict[str, Any] = {"stage": "Starting", "share": None}

    def progress(self, stage: str, share: float | None) -> None:
        now = {"stage": stage, "share": share and round(share, 3)}
        if now != self._now:
            self._now = now
            self._write(now)

    def mention(self, kind: str, text: str) -> None:
        self._write(self._now | {kind: text})

    def worded(self, option: str, value: Any) -> str:
        self._write(self._now | {"remedy": (remedy := as_flag(option, value))})
        return remedy["text"]

    def _write(self, line: dict[str, Any]) -> None:
        sys.stderr.write(json.dumps(line) + "\n")
        sys.stderr.flush()


@contextmanager
def speaking(common: CommonFlags) -> Iterator[None]:
    """Run a command: bad input ends it with 2, and Ctrl-C with 130."""
    messages = _JsonMessages() if common.progress == "json" else _Messages()
    level = logger.level
    logger.addHandler(messages)
    wordings.append(messages.worded)
    logger.setLevel(logging.WARNING if common.quiet else logging.INFO)
    progress = messages.progress if isinstance(messages, _JsonMessages) else not common.quiet
    try:
        require_choice("--progress", common.progress or "json", ("json",))
        with warnings.catch_warnings(), collecting(), showing(progress):
            warnings.simplefilter("always", DataWarning)
            warnings.showwarning = lambda text, *_, **__: messages.mention("warning", str(text))
            yield
    except InputError as error:
        messages.mention("error", str(error))
        raise typer.Exit(2) from None
    except KeyboardInterrupt:
        messages.mention("notice", "Interrupted.")
        sys.stderr.flush()
        os._exit(130)  # A thread may still be inside a library's call; do not wait for it.
    finally:
        wordings.pop()
        logger.removeHandler(messages)
        logger.setLevel(level)


def say_table(heading: Sequence[str], rows: Iterable[Sequence[str]], left: int = 0) -> None:
    """Print aligned columns: the first `left` of them to the left, the rest to the right."""
    lines = [[" ".join(cell.split()) for cell in line] for line in (heading, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        pads = [" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True)]
        cells = [
            cell + pad if at < left else pad + cell
            for at, (cell, pad) in enumerate(zip(line, pads, strict=True))
        ]
        say("  ".join(cells).rstrip())


def say_json(facts: dict[str, Any], written: Sequence[Path]) -> None:
    say(json.dumps(facts | {"files": [str(path) for path in written]}, indent=2, allow_nan=False))


def say_written(written: Sequence[Path]) -> None:
    for path in written:
        say(f"Wrote {path}")
