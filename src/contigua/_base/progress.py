"""Progress on standard error, and waiting for long calls so that Ctrl-C still works."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import TypeVar

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

T = TypeVar("T")

# A stage that ends sooner than this is not worth a line in a log.
_QUIET_SECONDS = 1.0
_display: ContextVar[Progress | None] = ContextVar("display", default=None)


@contextmanager
def showing(wanted: bool) -> Iterator[None]:
    """Show the stages of the block: bars on a terminal, plain lines elsewhere."""
    if not wanted or _display.get() is not None:
        yield
        return
    console = Console(stderr=True)
    bars = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TimeElapsedColumn(),
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not (console.is_terminal or console.is_jupyter),
    )
    token = _display.set(bars)
    try:
        if not bars.disable:
            bars.start()
        yield
    finally:
        if not bars.disable:
            bars.stop()
        _display.reset(token)


@contextmanager
def stage(label: str) -> Iterator[Callable[[float], None]]:
    """Announce a piece of work, and yield a function that takes the share done."""
    bars = _display.get()
    if bars is None:
        yield lambda share: None
        return
    task = bars.add_task(label, total=None)
    line = threading.Timer(_QUIET_SECONDS, bars.console.out, [f"{label} ..."], {"highlight": False})
    line.daemon = True
    if bars.disable:
        line.start()
    try:
        yield lambda share: bars.update(task, completed=share, total=1.0)
    finally:
        line.cancel()
        bars.remove_task(task)


def wait_for(label: str, work: Callable[[], T], share: Callable[[], float] | None = None) -> T:
    """Run `work` on a thread of its own, since Python takes no signal inside a compiled call."""
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    with stage(label) as report:
        threading.Thread(target=copy_context().run, args=(run,), daemon=True).start()
        while not wait([outcome], timeout=0.1).done:
            if share is not None:
                report(share())
    return outcome.result()
