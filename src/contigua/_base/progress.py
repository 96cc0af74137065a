"""Telling the caller which stage the work is in, and how far it has come."""

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any

ProgressCallback = Callable[[str, float | None], object]
Report = Callable[[float | None], object]
Display = Callable[[str], AbstractContextManager[Report]]

# A stage that ends sooner than this is not worth a line in a log.
_QUIET_SECONDS = 1.0
_display: ContextVar[tuple[Display, threading.Thread] | None] = ContextVar("display", default=None)


@contextmanager
def showing(progress: bool | ProgressCallback) -> Iterator[None]:
    """Pass the stages of the block to a callable, or for True show them on standard error."""
    if not callable(progress) and (not progress or _display.get() is not None):
        yield
        return
    with _calling(progress) if callable(progress) else _on_standard_error() as display:
        token = _display.set((display, threading.current_thread()))
        try:
            yield
        finally:
            _display.reset(token)


@contextmanager
def stage(label: str) -> Iterator[Report]:
    """Announce a piece of work, and yield a function that takes the share done, if known."""
    display, thread = _display.get() or (None, None)
    if display is None or thread is not threading.current_thread():
        yield lambda share: None
        return
    with display(label) as report:
        yield report


@contextmanager
def _calling(callback: ProgressCallback) -> Iterator[Display]:
    @contextmanager
    def display(label: str) -> Iterator[Report]:
        callback(label, None)
        yield partial(callback, label)
        callback(label, 1.0)

    yield display


@contextmanager
def _on_standard_error() -> Iterator[Display]:
    """Bars on a terminal or in a notebook, and plain lines elsewhere."""
    from rich.console import Console  # slow to import
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    if not (console.is_terminal or console.is_jupyter):
        yield partial(_line, console, set())
        return
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bars:
        yield partial(_bar, bars)


@contextmanager
def _bar(bars: Any, label: str) -> Iterator[Report]:
    task = bars.add_task(label, total=None)
    try:
        yield lambda share: share is None or bars.update(task, completed=share, total=1.0)
    finally:
        bars.remove_task(task)
        bars.refresh()  # Results that are printed next would keep the bar on the screen.


@contextmanager
def _line(console: Any, said: set[str], label: str) -> Iterator[Report]:
    def say() -> None:
        if label not in said:  # One run can make several searches.
            said.add(label)
            console.out(f"{label} ...", highlight=False)

    line = threading.Timer(_QUIET_SECONDS, say)
    line.daemon = True
    line.start()
    try:
        yield lambda share: None
    finally:
        line.cancel()
