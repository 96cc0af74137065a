"""How kernels are compiled.

Kernels allocate nothing: their callers hand them every array. That lets us turn off Numba's
reference counting, which otherwise dominates code that passes tuples of arrays around.

Under ``NUMBA_DISABLE_JIT=1`` the same functions run as plain Python, for pdb and coverage.
"""

from collections.abc import Callable
from functools import singledispatch
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import types
from numba.core.typing.templates import infer_global
from numba.extending import overload
from numpy.typing import NDArray

from contigua._arrays.code_cache import keep_on_disk, layer_of
from contigua._arrays.compiler import KERNEL_OPTIONS, ROUTINE_OPTIONS

F = TypeVar("F", bound=Callable[..., Any])
Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
# Kernels widen an index before they pass it on, so that the callee is compiled for one type.
wide: Callable[[Any], Any] = np.int64


def kernel(function: F) -> F:
    """Compile a function that Python calls, and cache it on disk."""
    if getattr(numba.config, "DISABLE_JIT", False):
        return np.errstate(all="ignore")(function)  # Compiled code overflows in silence too.
    dispatcher = numba.njit(**KERNEL_OPTIONS)(function)
    keep_on_disk(dispatcher)
    return dispatcher


def routine(function: F, inline: bool = False) -> F:
    """Let kernels call this function, which stays plain Python for other callers."""
    if not getattr(numba.config, "DISABLE_JIT", False):
        # Numba's `register_jitable` would compile it anew for each kind of caller.
        options = {"forceinline": inline, **ROUTINE_OPTIONS}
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

        options: Any = {"forceinline": True, **ROUTINE_OPTIONS}
        overload(declared, jit_options=options, strict=False)(choose)
        declared.register(owner, function)
        return function

    return register
