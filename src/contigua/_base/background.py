"""Long work on a thread of its own, while the calling thread shows progress and can cancel it.

Python takes no signal inside a compiled call. So the calling thread only waits, and when Ctrl-C
or the caller's progress function raises an exception there, it sets a flag that the work watches.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import ContextVar, copy_context
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from contigua._base.notices import relaying
from contigua._base.progress import stage

T = TypeVar("T")
# Two integers that a kernel shares with the waiting thread, at these places.
Signals = NDArray[np.int64]
CANCELLED, DONE = 0, 1

_POLL_SECONDS = 0.1
_SLICE = 20_000  # Shapely takes a fraction of a second for this many shapes.
_signals: ContextVar[Signals | None] = ContextVar("signals", default=None)


class Cancelled(BaseException):
    """Unwinds work for which nobody waits any more."""


def current_signals() -> Signals:
    """Those of the work that this thread is part of; on the calling thread, new ones."""
    signals = _signals.get()
    return np.zeros(2, np.int64) if signals is None else signals


def stop_if_cancelled() -> None:
    if (signals := _signals.get()) is not None and signals[CANCELLED]:
        raise Cancelled


def in_slices(
    function: Callable[..., np.ndarray], *arrays: np.ndarray, threads: int = 1
) -> np.ndarray:
    """Apply a function to equally long arrays by slices, which notice a cancel and share cores."""
    signals, firsts = current_signals(), range(0, max(len(arrays[0]), 1), _SLICE)

    def apply(first: int) -> np.ndarray:
        return obeying(signals, lambda: function(*(one[first : first + _SLICE] for one in arrays)))

    with ThreadPoolExecutor(threads) as pool:
        return np.concatenate([*(pool.map if threads > 1 else map)(apply, firsts)])


def obeying(signals: Signals, work: Callable[[], T]) -> T:
    """Do work as part of that to which the signals belong. A cancelled result is never used."""
    token = _signals.set(signals)
    try:
        stop_if_cancelled()
        result = work()
        stop_if_cancelled()
        return result
    finally:
        _signals.reset(token)


def wait_for(label: str, work: Callable[[], T], share: Callable[[], float] | None = None) -> T:
    """Do `work` as a stage, of which `share` tells how much is done."""
    return _wait(label, work, current_signals(), share)


def watch(label: str, work: Callable[[Signals], T], total: float) -> T:
    """Run a kernel that counts to `total` in its signals, and returns early if cancelled."""
    signals = current_signals()
    return _wait(label, lambda: work(signals), signals, lambda: signals[DONE] / max(total, 1))


def _wait(
    label: str, work: Callable[[], T], signals: Signals, share: Callable[[], float] | None
) -> T:
    if _signals.get() is not None:  # The calling thread is waiting already.
        return obeying(signals, work)
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(obeying(signals, work))
        except BaseException as error:
            outcome.set_exception(error)

    with stage(label) as report, relaying():
        thread = threading.Thread(target=copy_context().run, args=(run,), daemon=True)
        try:
            thread.start()
            while not wait([outcome], _POLL_SECONDS).done:
                report(None if share is None else min(float(share()), 1.0))
        finally:
            signals[CANCELLED] = not outcome.done()
        return outcome.result()
