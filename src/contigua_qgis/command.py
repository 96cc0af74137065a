"""Running contigua, and passing its progress and notices on to the dialog."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any

from .environment import SETUP_TOOL
from .process import Failure, run
from .wording import Wording

# This is about a scratch file. The plugin names the output's fields itself.
_NOT_FOR_USERS = re.compile(r"The data have a column '\w+' already")
# How many stages are to come is not known, so each takes a share of what is left of the bar.
_FIRST, _LAST = 5.0, 95.0
_STEP_SHARE, _MEASURED_SHARE = 0.03, 0.6


def run_contigua(
    python: str, words: list[str], folder: Path, feedback: Any, wording: Wording
) -> str:
    """Return what the command printed, or raise its error."""
    printed: list[str] = []
    listener = _Listener(feedback, wording)
    command = [python, "-m", "contigua", *words, "--progress=json", "--overwrite"]
    code = run(command, folder, feedback, printed.append, listener.hear)
    if code and listener.error:
        raise Failure(listener.error)
    if code and listener.others and not listener.stage:
        raise Failure(
            f"contigua could not start ({listener.others[-1]}). An upgrade of QGIS or Python can "
            f"cause that. Run {SETUP_TOOL} again."
        )
    if code:
        last = listener.others[-1] if listener.others else "it may have run out of memory"
        raise Failure(f"contigua stopped unexpectedly, with the code {code}: {last}")
    for line in listener.others:
        feedback.pushConsoleInfo(line)
    return "\n".join(printed)


class _Listener:
    """Reads the lines of `--progress json`."""

    def __init__(self, feedback: Any, wording: Wording) -> None:
        self.error, self.stage = "", ""
        self.others: list[str] = []  # what libraries print, or a crash
        self._feedback, self._wording = feedback, wording
        self._begun, self._reached = _FIRST, _FIRST

    def hear(self, line: str) -> None:
        if not line.startswith('{"stage"'):
            self.others += [line.strip()] if line.strip() else []
            return
        message = json.loads(line)
        self._advance(message["stage"], message["share"])
        if "remedy" in message:
            self._wording.learn(**message["remedy"])
        if "notice" in message and not _NOT_FOR_USERS.match(message["notice"]):
            self._feedback.pushInfo(self._wording.reworded(message["notice"]))
        if "warning" in message:
            self._feedback.pushWarning(self._wording.reworded(message["warning"]))
        if "error" in message:
            self.error = self._wording.reworded(message["error"])

    def _advance(self, stage: str, share: float | None) -> None:
        if stage != self.stage:
            self.stage = stage
            self._begun = self._reached + (_LAST - self._reached) * _STEP_SHARE
            self._feedback.setProgressText(stage)
        # A stage that is over at once tells no share but 1, and gets no more than its step.
        done = share if share is not None and share < 1 else 0.0
        self._reached = max(
            self._reached, self._begun + (_LAST - self._begun) * _MEASURED_SHARE * done
        )
        self._feedback.setProgress(self._reached)
