"""Compiled kernels on disk, valid for one exact source of the whole package.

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


@cache
def _edition() -> str:
    """A digest of everything that decides the machine code, apart from the processor."""
    package = Path(__file__).parents[1]
    digest = hashlib.sha256(f"{numba.__version__} {np.__version__} {sys.version}".encode())
    for source in sorted(package.rglob("*.py")):
        digest.update(source.relative_to(package).as_posix().encode() + source.read_bytes())
    return digest.hexdigest()[:16]


class _Entries:
    """One kernel's entries, behind the interface of Numba's `IndexDataCacheFile`."""

    def __init__(self, folder: Path, name: str) -> None:
        self._folder, self._name = folder, name

    def _path(self, key: Any) -> Path:
        checked = getattr(numba.config, "BOUNDSCHECK", None)
        variant = hashlib.sha256(f"{key} {checked}".encode()).hexdigest()[:16]
        return self._folder / f"{self._name}.{_edition()}.{variant}.nbc"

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
                if _edition() not in entry.name:
                    entry.unlink()


def keep_on_disk(dispatcher: Any) -> None:
    """Cache a kernel where Numba would. If that cannot be done, each process compiles it."""
    # RuntimeError means that no folder is writable; the others, that Numba's internals moved.
    with suppress(RuntimeError, ImportError, AttributeError):
        from numba.core.caching import FunctionCache

        function = dispatcher.py_func
        store = FunctionCache(function)
        if hasattr(store, "_cache_file"):
            module, python = function.__module__.rpartition(".")[2], sys.implementation.cache_tag
            name = f"{module}.{function.__name__}.{python}"
            store._cache_file = _Entries(Path(store.cache_path), name)
            dispatcher._cache = store
