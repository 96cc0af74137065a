"""Whether a Python can hold contigua. Each candidate runs this file, and ends with its fault."""

from __future__ import annotations

import importlib
import platform
import sys
import sysconfig
from pathlib import PureWindowsPath

OLDEST = (3, 11)
LAST_ON_INTEL_MAC = (3, 13)  # Numba made no wheels for later ones.


def is_from_the_store(base_prefix: str) -> bool:
    """Windows keeps what the Microsoft Store's Python writes under AppData from other programs."""
    folders = PureWindowsPath(base_prefix).parts
    return any(name.lower().startswith("pythonsoftwarefoundation.python.") for name in folders)


def fault_of(version: tuple[int, int], build: str, machine: str, base_prefix: str) -> str | None:
    """`build` is as `sysconfig` names it, such as win-amd64."""
    if version < OLDEST:
        return f"it is Python {dotted(version)}"
    if build in ("win32", "win-arm64"):
        return "the libraries are made only for its 64-bit (x64) edition"
    if build.startswith("macosx") and machine == "x86_64" and version > LAST_ON_INTEL_MAC:
        return f"on an Intel Mac the libraries stop at Python {dotted(LAST_ON_INTEL_MAC)}"
    if is_from_the_store(base_prefix):
        return "it is from the Microsoft Store, and QGIS would not see what it writes"
    return None


def dotted(version: tuple[int, int]) -> str:
    return f"{version[0]}.{version[1]}"


if __name__ == "__main__":
    for module in ("ensurepip", "sqlite3", "ssl", "venv"):
        importlib.import_module(module)
    build = sysconfig.get_platform()
    sys.exit(fault_of(sys.version_info[:2], build, platform.machine(), sys.base_prefix))
