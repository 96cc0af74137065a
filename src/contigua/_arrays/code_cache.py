"""Compiled kernels on disk, valid for one exact source of their layer and those below it.

Numba's own cache looks only at the file that defines a kernel, so it goes on running old code
from the files that the kernel calls into. It also numbers its entries in a shared index, in which
two processes can take the same number. Here each entry is one file, named after what it holds.
"""

import hashlib
import pickle
import sys
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np

# The lowest layers of the import contract, so nothing outside them can reach into a kernel.
KERNEL_LAYERS = ("_base", "_arrays", "_hierarchy", "_search")


def layer_of(function: Any) -> str | None:
    """Which of the kernel layers defines the function, if any does."""
    home = function.__module__
    return next((layer for layer in KERNEL_LAYERS if home.startswith(f"contigua.{layer}.")), None)


@cache
def _edition(layer: str) -> str:
    """A digest of everything that decides a layer's machine code, apart from the processor."""
    package = Path(__file__).parents[1]
    digest = hashlib.sha256(f"{numba.__version__} {np.__version__} {sys.version}".encode())
    for feeding in KERNEL_LAYERS[: KERNEL_LAYERS.index(layer) + 1]:
        for source in sorted((package / feeding).rglob("*.py")):
            digest.update(source.relative_to(package).as_posix().encode() + source.read_bytes())
    return digest.hexdigest()[:16]


class _Entries:
    """One kernel's entries, behind the interface of Numba's `IndexDataCacheFile`."""

    def __init__(self, folder: Path, name: str, edition: str) -> None:
        self._folder, self._name, self._edition = folder, name, edition

    def _path(self, key: Any) -> Path:
        checked = getattr(numba.config, "BOUNDSCHECK", None)
        variant = hashlib.sha256(f"{key} {checked}".encode()).hexdigest()[:16]
        return self._folder / f"{self._name}.{self._edition}.{variant}.nbc"

    def load(self, key: Any) -> Any:
        try:
            stored_key, code = pickle.loads(self._path(key).read_bytes())
        except (OSError, EOFError, pickle.UnpicklingError):
            return None
        return code if stored_key == key else None

    def save(self, key: Any, code: Any) -> None:
        from numba.core.serialize import dumps

        draft = self._folder / f"{uuid.uuid4().hex}.tmp"
        with suppress(OSError):  # A full disk costs only the next compilation.
            try:
                draft.write_bytes(dumps((key, code)))
                draft.replace(self._path(key))
            finally:
                draft.unlink(missing_ok=True)
            for entry in self._folder.glob(f"{self._name}.*.nbc"):
                if self._edition not in entry.name:
                    entry.unlink()


def keep_on_disk(dispatcher: Any) -> None:
    """Cache a kernel where Numba would. If that cannot be done, each process compiles it."""
    function = dispatcher.py_func
    if (layer := layer_of(function)) is None:  # No digest would notice an edit to it.
        return
    # RuntimeError means that no folder is writable; the others, that Numba's internals moved.
    with suppress(RuntimeError, ImportError, AttributeError):
        from numba.core.caching import FunctionCache

        store = FunctionCache(function)
        if hasattr(store, "_cache_file"):
            module, python = function.__module__.rpartition(".")[2], sys.implementation.cache_tag
            name = f"{module}.{function.__name__}.{python}"
            store._cache_file = _Entries(Path(store.cache_path), name, _edition(layer))
            dispatcher._cache = store
