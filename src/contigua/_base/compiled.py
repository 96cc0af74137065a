"""How kernels are compiled.

Kernels allocate nothing: their callers hand them every array. That lets us turn off Numba's
reference counting, which otherwise dominates code that passes tuples of arrays around.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import event
from numba.extending import overload, register_jitable
from numpy.typing import NDArray

from contigua._base.code_cache import keep_on_disk
from contigua._base.notices import logger
from contigua._base.progress import wait_for

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")
Floats = NDArray[np.float64]
Ints = NDArray[Any]
Flags = NDArray[np.bool_]
# Kernels widen an index before they pass it on, so that the callee is compiled for one type.
wide: Callable[[Any], Any] = np.int64

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

# A pulse is two integers shared with a long kernel: a request to stop, and the work done.
STOP, DONE = 0, 1


def kernel(function: F) -> F:
    """Compile a function that Python calls, and cache it on disk."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    keep_on_disk(dispatcher)
    return dispatcher


def routine(function: F) -> F:
    """Let kernels call this function."""
    return register_jitable(**_OPTIONS)(function)


def inlined(function: F) -> F:
    """Let kernels call this small function at no cost."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)


def implements(operation: Callable[..., Any], owner: type) -> Callable[[F], F]:
    """Make a function the body of `operation` when its first argument is an `owner` tuple."""

    def register(function: F) -> F:
        def choose(state: Any, *_: Any) -> F | None:
            return function if state.instance_class is owner else None

        options: Any = {"forceinline": True, **_OPTIONS}
        overload(operation, jit_options=options, strict=False)(choose)
        return function

    return register


def new_pulse() -> Ints:
    return np.zeros(2, np.int64)


def watch(label: str, work: Callable[[Ints], T], total: float) -> T:
    """Run `work(pulse)` with progress; on Ctrl-C return at once and tell the kernel to stop."""
    pulse = new_pulse()
    try:
        return wait_for(label, lambda: work(pulse), lambda: pulse[DONE] / max(total, 1))
    finally:
        pulse[STOP] = 1


@cache
def _announce_compilation() -> None:
    logger.info("Compiling the numerical code for this machine. It is kept for later runs.")


class _Announcer(event.Listener):
    def on_start(self, started: event.Event) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith("contigua."):
            _announce_compilation()

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _Announcer())
