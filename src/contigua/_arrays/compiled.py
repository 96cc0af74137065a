"""How kernels are compiled.

Kernels allocate nothing: their callers hand them every array. That lets us turn off Numba's
reference counting, which otherwise dominates code that passes tuples of arrays around.

Under ``NUMBA_DISABLE_JIT=1`` the same functions run as plain Python, for pdb and coverage.
"""

from collections.abc import Callable
from functools import cache, singledispatch
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import cpu, event, types
from numba.core.typing.templates import infer_global
from numba.extending import overload
from numpy.typing import NDArray

from contigua._arrays.code_cache import keep_on_disk, layer_of
from contigua._base.notices import logger

F = TypeVar("F", bound=Callable[..., Any])
Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
# Kernels widen an index before they pass it on, so that the callee is compiled for one type.
wide: Callable[[Any], Any] = np.int64

# These are not in Numba's public interface. Without them, kernels are only slower.
_SAVINGS = {"_nrt": False, "no_cfunc_wrapper": True}
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    **{
        name: value
        for name, value in _SAVINGS.items()
        if hasattr(getattr(cpu, "CPUTargetOptions", None), name)
    },
}


def kernel(function: F) -> F:
    """Compile a function that Python calls, and cache it on disk."""
    if getattr(numba.config, "DISABLE_JIT", False):
        return np.errstate(all="ignore")(function)  # Compiled code overflows in silence too.
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    keep_on_disk(dispatcher)
    return dispatcher


def routine(function: F, inline: bool = False) -> F:
    """Let kernels call this function, which stays plain Python for other callers."""
    if not getattr(numba.config, "DISABLE_JIT", False):
        # Numba's `register_jitable` would compile it anew for each kind of caller.
        options = {"forceinline": inline, "no_cpython_wrapper": True, **_OPTIONS}
        dispatcher = vars(function)["dispatcher"] = numba.njit(**options)(function)
        infer_global(function, types.Dispatcher(dispatcher))  # The type does not keep it alive.
    return function


def inlined(function: F) -> F:
    """Let kernels call this small function at no cost."""
    return routine(function, inline=True)


def operation(declaration: F) -> F:
    """Declare a function whose body depends on the type of its first argument, a named tuple."""
    return cast(F, singledispatch(declaration))


def implements(declared: Any, owner: type) -> Callable[[F], F]:
    """Make a function the body of an `operation` whose first argument is an `owner` tuple."""

    def register(function: F) -> F:
        if layer_of(function) != layer_of(declared):  # Cached kernels would miss an edit to it.
            raise RuntimeError(f"Implement {declared.__name__} in the layer that declares it.")

        def choose(state: Any, *_: Any) -> F | None:
            return function if state.instance_class is owner else None

        options: Any = {"forceinline": True, **_OPTIONS}
        overload(declared, jit_options=options, strict=False)(choose)
        declared.register(owner, function)
        return function

    return register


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
