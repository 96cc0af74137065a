"""What we tell users about their data: logged or warned now, and kept for the report."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

logger = logging.getLogger("contigua")
_collectors: ContextVar[tuple[list[str], ...]] = ContextVar("collectors", default=())
_silent: ContextVar[bool] = ContextVar("silent", default=False)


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
        warnings.warn(text, DataWarning, stacklevel=2)


def _keep(text: str) -> bool:
    collectors = _collectors.get()
    if _silent.get() or (collectors and text in collectors[-1]):
        return False
    for notices in collectors:
        notices.append(text)
    return True
