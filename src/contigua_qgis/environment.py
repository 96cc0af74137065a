"""The Python environment that holds contigua: remembering it, adopting one and making one."""

from __future__ import annotations

import os
import shutil
import sys
import threading
import uuid
from pathlib import Path
from typing import Any

from .process import Failure, complaint_of
from .pythons import fit_python, where_to_get_python
from .tools import SETUP
from .trial import fault_in_a_run
from .venvs import add_osgeo4w_libraries, lost_base

POINTER = "python.txt"  # in the plugin's folder; it holds the path of the environment's Python
WHEELS = "contigua-*.whl"
SETUP_TOOL = f"the tool “{SETUP.title}” (contigua:setup)"
_PLUGIN = Path(__file__).parent
_PYTHONS = ("bin/python", "Scripts/python.exe", "python.exe", "python", "bin/python3")
_USUAL_PACKAGES = 60  # about as many as pip will fetch
_PACKAGE_LINES = ("Collecting", "Processing", "Requirement")  # It prints one of these for each.


def current_python() -> str:
    pointer = _PLUGIN / POINTER
    if not pointer.is_file():
        raise Failure(f"contigua is not set up yet. Run {SETUP_TOOL}.")
    python = os.fsdecode(pointer.read_bytes()).strip()
    if not Path(python).is_file():
        raise Failure(
            f"The environment of contigua has gone: there is no {python}. Run {SETUP_TOOL} again."
        )
    if base := lost_base(Path(python)):
        raise Failure(
            f"The environment of contigua was made from {base}, which has gone, as when QGIS is "
            f"upgraded. Run {SETUP_TOOL} again."
        )
    return python


def adopt(place: Path, feedback: Any) -> None:
    """Use the environment of this folder, or of this program in it, if its contigua works."""
    python = place if place.is_file() and place.name.startswith("python") else _python_in(place)
    remedy = "Install it there afresh, or name no environment, so that a private one is made."
    # The command `qgis` came with all else that the plugin needs.
    if fault := complaint_of([str(python), "-m", "contigua", "qgis", "--help"], _PLUGIN, feedback):
        raise Failure(f"{python} has no contigua that this plugin can use ({fault}). {remedy}")
    _take_into_use(python, remedy, feedback)


def _python_in(place: Path) -> Path:
    folder = place.parent if place.is_file() else place
    for name in _PYTHONS:
        if (folder / name).is_file():
            return folder / name
    raise Failure(
        f"There is no Python in {folder}. Name the folder of a venv or conda environment."
    )


def make_private(home: Path, base: str | None, feedback: Any) -> None:
    """Make a new environment under `home`. An earlier one serves until this one is whole."""
    wheel = next(_PLUGIN.glob(WHEELS), None)
    if wheel is None:
        raise Failure("The plugin lacks its copy of contigua. Pack it with: contigua qgis --zip")
    feedback.setProgressText("Looking for Python")
    python = fit_python(base, feedback)
    remedy = f"Another Python than {python} may work. {where_to_get_python(sys.platform)}"
    folder = home / f"env-{uuid.uuid4().hex[:6]}"
    try:
        feedback.setProgressText(f"Making an environment in {folder}")
        feedback.setProgress(3)
        command = [python, "-m", "venv", str(folder)]
        if fault := complaint_of(command, _PLUGIN, feedback, feedback.pushConsoleInfo):
            raise Failure(f"{python} could not make an environment ({fault}). {remedy}")
        add_osgeo4w_libraries(folder)
        _install(wheel, _python_in(folder), feedback)
        _take_into_use(_python_in(folder), remedy, feedback)
    except BaseException:
        # So many files take longer to remove than Cancel may.
        threading.Thread(target=shutil.rmtree, args=(folder, True)).start()
        raise
    for earlier in home.glob("env-??????"):
        if earlier != folder and (earlier / "pyvenv.cfg").is_file():
            shutil.rmtree(earlier, ignore_errors=True)


def _install(wheel: Path, python: Path, feedback: Any) -> None:
    fetched = 0

    def show(line: str) -> None:
        nonlocal fetched
        feedback.pushConsoleInfo(line)
        fetched += line.startswith(_PACKAGE_LINES)
        feedback.setProgress(10 + 60 * min(fetched / _USUAL_PACKAGES, 1))

    feedback.setProgressText("Installing contigua and the libraries that it needs")
    pip = [str(python), "-m", "pip", "install", "--no-input", "--prefer-binary"]
    pip += ["--disable-pip-version-check", "--progress-bar=off", str(wheel)]
    if fault := complaint_of(pip, _PLUGIN, feedback, show):
        raise Failure(f"The libraries could not be installed ({fault}). {_after_pip(sys.platform)}")


def _after_pip(system: str) -> str:
    remedy = "Check the network and the free disk space, and try again."
    if system == "darwin":
        return f"They need macOS 14 or later, or 12 on an Intel Mac. {remedy}"
    return remedy


def _take_into_use(python: Path, remedy: str, feedback: Any) -> None:
    feedback.setProgressText("Trying a small run, for which contigua compiles itself")
    feedback.setProgress(80)
    if fault := fault_in_a_run(python, feedback):
        raise Failure(f"A small run of contigua failed ({fault}). {remedy}")
    (_PLUGIN / POINTER).write_bytes(os.fsencode(python))
