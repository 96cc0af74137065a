"""Keeping compilation short, and announcing it.

Little of this is in Numba's public interface. Without the private options and methods that are
used here, kernels are only slower.
"""

import gc
from functools import cache
from typing import Any

from numba.core import codegen, compiler, cpu, event

from contigua._base.notices import logger


class _LinkedOnly(codegen.JITCodeLibrary):
    """A routine is optimized within each kernel that calls it, and needs no machine code."""

    _final_module: Any

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        whole, self._final_module = self._final_module, self._final_module.clone()
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"
        super()._finalize_final_module()
        self._final_module = whole


class _RoutineCompiler(compiler.Compiler):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        library = _LinkedOnly(self.state.targetctx.codegen(), "routine")
        self.state.library = library if hasattr(library, "_final_module") else None


_SHARED: dict[str, Any] = {"error_model": "numpy"} | {
    name: value
    for name, value in {"_nrt": False, "no_cfunc_wrapper": True}.items()
    if hasattr(getattr(cpu, "CPUTargetOptions", None), name)
}
KERNEL_OPTIONS: dict[str, Any] = _SHARED | {"nogil": True}
ROUTINE_OPTIONS: dict[str, Any] = _SHARED | {
    "no_cpython_wrapper": True,
    "pipeline_class": _RoutineCompiler,
}


@cache
def _announce_compilation() -> None:
    logger.info("Compiling the numerical code for this machine. It is kept for later runs.")


class _Listener(event.Listener):
    """The garbage collector rests meanwhile, since it would take an eighth of the time."""

    paused_for: object = None

    def on_start(self, started: event.Event) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith("contigua."):
            _announce_compilation()
            if gc.isenabled():
                self.paused_for = started.data
                gc.disable()

    def on_end(self, ended: event.Event) -> None:
        if ended.data is self.paused_for:
            gc.enable()


event.register("numba:compile", _Listener())
