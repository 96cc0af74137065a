"""What we tell users about their data: logged or warned now, and kept for the report."""

import logging
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

logger = logging.getLogger("contigua")
_collectors: ContextVar[tuple[list[str], ...]] = ContextVar("collectors", default=())
_silent: ContextVar[bool] = ContextVar("silent", default=False)
_relay: ContextVar[list[Warning] | None] = ContextVar("relay", default=None)
_OUR_FRAMES = ("contigua", "contextlib", "functools")


class DataWarning(UserWarning):
    """The data were usable only after a change that may affect the result."""


@contextmanager
def collecting() -> Iterator[list[str]]:
    """Collect the notices given in the block, after those of any enclosing block."""
    outer = _collectors.get()
    notices = list(outer[-1]) if outer else []
    token = _collectors.set((*outer, notices))
    try:
        yield notices
    finally:
        _collectors.reset(token)


@contextmanager
def silenced() -> Iterator[None]:
    """Drop the notices of side runs, which are not about the user's result."""
    token = _silent.set(True)
    try:
        yield
    finally:
        _silent.reset(token)


def gathered() -> list[str]:
    """The notices of the innermost `collecting` block so far."""
    return list(_collectors.get()[-1])


def notify(text: str) -> None:
    """Log something that was asked for, or that leaves the result as expected."""
    if _keep(text):
        logger.info(text)


def warn(text: str) -> None:
    """Warn of something that the user may not expect."""
    if _keep(text):
        warn_caller(DataWarning(text))


def warn_caller(warning: Warning) -> None:
    """Warn from the line of the caller's own code that led here."""
    if (relay := _relay.get()) is not None:
        relay.append(warning)
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] in _OUR_FRAMES:
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


@contextmanager
def relaying() -> Iterator[None]:
    """Hold the warnings of the block until its end, since another thread has no caller's line."""
    held: list[Warning] = []
    token = _relay.set(held)
    try:
        yield
    finally:
        _relay.reset(token)
        for warning in held:
            warn_caller(warning)


def _keep(text: str) -> bool:
    collectors = _collectors.get()
    if _silent.get() or (collectors and text in collectors[-1]):
        return False
    for notices in collectors:
        notices.append(text)
    return True
