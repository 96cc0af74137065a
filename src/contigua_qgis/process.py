"""Running another program, with no shell and no window, so that it can be stopped at any time."""

from __future__ import annotations

import os
import queue
import re
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, Callable, Sequence

_POLL_SECONDS = 0.1
# QGIS sets these for its own Python and libraries, and they would mislead any others.
_QGIS_VARIABLES = ("PYTHON", "__PYVENV", "PROJ_", "GDAL_", "GEOTIFF_")
_ERROR = re.compile(r"[\w.]*error: *\S", re.IGNORECASE)
_APART: dict[str, Any]
if sys.platform == "win32":
    _APART = {"creationflags": subprocess.CREATE_NO_WINDOW}
else:
    _APART = {"start_new_session": True}


class Failure(Exception):
    """The message is for the user, and names the cause and the remedy."""


class Cancelled(Exception):
    """The user has pressed Cancel."""


def stop_if_cancelled(feedback: Any) -> None:
    if feedback.isCanceled():
        raise Cancelled


def run(
    command: Sequence[str],
    folder: Path,
    feedback: Any,
    on_output: Callable[[str], object] = str,
    on_error: Callable[[str], object] = str,
) -> int:
    """Pass on each line of the two streams, on the calling thread, and return the exit code."""
    try:
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=_variables(Path(command[0]).parent),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            **_APART,
        )
    except OSError as error:
        raise Failure(f"Cannot start {command[0]}: {error.strerror}.") from None
    lines: queue.Queue = queue.Queue()
    for stream, handler in ((process.stdout, on_output), (process.stderr, on_error)):
        threading.Thread(target=_read, args=(stream, handler, lines), daemon=True).start()
    try:
        open_streams = 2
        while open_streams or process.poll() is None:
            stop_if_cancelled(feedback)
            with suppress(queue.Empty):
                take, line = lines.get(timeout=_POLL_SECONDS)
                if line is None:
                    open_streams -= 1
                else:
                    take(line)
        return process.returncode
    finally:
        if process.poll() is None:
            _end(process)


def complaint_of(
    command: Sequence[str], folder: Path, feedback: Any, show: Callable[[str], object] = str
) -> str | None:
    """Run it, and return None if it succeeds, or else the line that best says why it did not."""
    said: list[str] = []

    def hear(line: str) -> None:
        show(line)
        said.extend(filter(None, [line.strip()]))

    try:
        code = run(command, folder, feedback, hear, hear)
    except Failure as failure:
        return str(failure).rstrip(".")
    if code == 0:
        return None
    # Notes and hints often follow the error itself.
    errors = [line for line in said if _ERROR.match(line)]
    return (errors or said or [f"it ended with the code {code}"])[-1].rstrip(".")


def _variables(home: Path) -> dict[str, str]:
    kept = {name: text for name, text in os.environ.items() if not name.startswith(_QGIS_VARIABLES)}
    # A conda environment on Windows finds its libraries by the PATH, where QGIS's come first.
    if (home / "Library" / "bin").is_dir():
        kept["PATH"] = os.pathsep.join([str(home / "Library" / "bin"), kept.get("PATH", "")])
    return {**kept, "PYTHONIOENCODING": "utf-8", "PYTHONUNBUFFERED": "1"}


def _read(stream: IO[bytes], handler: object, lines: queue.Queue) -> None:
    with stream:
        for line in stream:
            lines.put((handler, line.decode("utf-8", "replace").rstrip("\r\n")))
    lines.put((handler, None))


def _end(process: subprocess.Popen) -> None:
    """End it and whatever it started. Asking would not do, as a compilation takes no signal."""
    with suppress(OSError):
        if sys.platform == "win32":
            taskkill = ["taskkill", "/F", "/T", "/PID", str(process.pid)]
            subprocess.run(taskkill, stdin=subprocess.DEVNULL, capture_output=True, **_APART)
        else:
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()
