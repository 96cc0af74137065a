"""Finding a Python from which to make an environment."""

from __future__ import annotations

import os
import shutil
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, Iterator

from . import fitness
from .process import Failure, complaint_of

_MAC_FOLDERS = ("/opt/homebrew/bin", "/usr/local/bin")  # The Dock puts neither on the PATH.
_MAC_STUB = "/usr/bin/python3"  # It is too old, or else offers to install Apple's developer tools.


def fit_python(given: str | None, feedback: Any) -> str:
    script, advice = Path(fitness.__file__), where_to_get_python(sys.platform)
    for python in [given] if given else dict.fromkeys(_installed(sys.platform)):
        fault = complaint_of([python, str(script)], script.parent, feedback)
        if fault is None:
            return python
        if given:
            raise Failure(f"{given} will not do ({fault}). {advice}")
        feedback.pushInfo(f"{python} will not do ({fault}).")
    raise Failure(f"Found no Python that will do. {advice}")


def where_to_get_python(system: str) -> str:
    # The newest Python often lacks some of the libraries, and this one has them on every system.
    usual = f"Install Python {fitness.dotted(fitness.LAST_ON_INTEL_MAC)} from python.org"
    step = {"win32": f"{usual} (the 64-bit installer)", "darwin": usual}.get(
        system,
        f"Install Python {fitness.dotted(fitness.OLDEST)} or later with its module venv (on "
        "Debian and Ubuntu, the package python3-venv)",
    )
    return f"{step}, and run this tool again. You can name the Python to use under Advanced."


def _installed(system: str) -> Iterator[str]:
    """QGIS's own comes first. `sys.executable` will not do, as it may be QGIS itself."""
    own = [Path(sys.base_prefix, name) for name in ("python.exe", "bin/python3")]
    yield from (str(python) for python in own if python.is_file())
    if system == "win32":
        yield from _registered()
    path = os.pathsep.join([*os.get_exec_path(), *_MAC_FOLDERS])
    versions = [f"python3.{minor}" for minor in range(fitness.OLDEST[1], fitness.OLDEST[1] + 10)]
    for name in (*versions, "py", "python3", "python"):
        python = shutil.which(name, path=path)
        if python and (system, python) != ("darwin", _MAC_STUB):
            yield python


def _registered() -> Iterator[str]:
    """Those in Windows' registry (PEP 514). QGIS starts with a PATH that leaves them out."""
    registry: Any = import_module("winreg")  # Only Windows has it.
    for root in (registry.HKEY_CURRENT_USER, registry.HKEY_LOCAL_MACHINE):
        for company in _keys_under(registry, root, r"Software\Python"):
            for tag in _keys_under(registry, root, company):
                with suppress(OSError), registry.OpenKey(root, rf"{tag}\InstallPath") as key:
                    try:
                        yield registry.QueryValueEx(key, "ExecutablePath")[0]
                    except FileNotFoundError:
                        yield str(Path(registry.QueryValueEx(key, "")[0], "python.exe"))


def _keys_under(registry: Any, root: Any, path: str) -> list[str]:
    with suppress(OSError), registry.OpenKey(root, path) as key:
        count = registry.QueryInfoKey(key)[0]
        return [rf"{path}\{registry.EnumKey(key, at)}" for at in range(count)]
    return []
