"""The Python environment that holds contigua: remembering it, adopting one and making one."""

from __future__ import annotations

import os
import shutil
import sys
import threading
import uuid
from pathlib import Path
from typing import Any, Iterator

from .process import Failure, run
from .tools import SETUP

POINTER = "python.txt"  # in the plugin's folder; it holds the path of the environment's Python
WHEELS = "contigua-*.whl"
_PLUGIN = Path(__file__).parent
_PYTHONS = ("bin/python", "Scripts/python.exe", "python.exe", "python", "bin/python3")
_OLDEST = (3, 11)
_USUAL_PACKAGES = 60  # about as many as pip will fetch
_PACKAGE_LINES = ("Collecting", "Processing", "Requirement")  # It prints one of these for each.


def current_python() -> str:
    pointer, remedy = _PLUGIN / POINTER, f"Run “{SETUP.title}” (contigua:setup) in the toolbox."
    if not pointer.is_file():
        raise Failure(f"contigua is not set up yet. {remedy}")
    python = os.fsdecode(pointer.read_bytes()).strip()
    if not Path(python).is_file():
        raise Failure(f"The environment of contigua has gone: there is no {python}. {remedy}")
    return python


def adopt(place: Path, feedback: Any) -> None:
    """Use the environment of this folder, or of this program in it, if its contigua is fit."""
    python = place if place.is_file() and place.name.startswith("python") else _python_in(place)
    # The command `qgis` came with all else that the plugin needs.
    if run([str(python), "-m", "contigua", "qgis", "--help"], _PLUGIN, feedback):
        raise Failure(
            f"{python} has no contigua, or one too old for this plugin. Install it there, or name "
            "no environment, so that a private one is made."
        )
    (_PLUGIN / POINTER).write_bytes(os.fsencode(python))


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
    python = _fit_python(base, feedback)
    folder = home / f"env-{uuid.uuid4().hex[:6]}"
    try:
        feedback.setProgressText(f"Making an environment in {folder}")
        feedback.setProgress(3)
        _step([python, "-m", "venv", str(folder)], feedback, "Choose another Python")
        feedback.setProgressText("Installing contigua and the libraries that it needs")
        pip = [str(_python_in(folder)), "-m", "pip", "install", "--no-input", "--prefer-binary"]
        pip += ["--disable-pip-version-check", "--progress-bar=off", str(wheel)]
        _step(pip, feedback, "Check the network and the free disk space, and try again")
        feedback.setProgress(95)
        adopt(folder, feedback)
    except BaseException:
        # So many files take longer to remove than Cancel may.
        threading.Thread(target=shutil.rmtree, args=(folder, True)).start()
        raise
    for earlier in home.glob("env-??????"):
        if earlier != folder and (earlier / "pyvenv.cfg").is_file():
            shutil.rmtree(earlier, ignore_errors=True)


def _fit_python(given: str | None, feedback: Any) -> str:
    trial = f"import ensurepip, ssl, sys; sys.exit(sys.version_info < {_OLDEST})"
    for python in [given] if given else _installed_pythons():
        if run([python, "-c", trial], _PLUGIN, feedback) == 0:
            return python
    wanted = f"Python {_OLDEST[0]}.{_OLDEST[1]} or later, with its module venv"
    raise Failure(
        (f"{given} is not {wanted}." if given else f"Found no {wanted}.")
        + " Install that (on Debian and Ubuntu, the package python3-venv), and if need be name it "
        "under Advanced."
    )


def _installed_pythons() -> Iterator[str]:
    """QGIS's own comes first. `sys.executable` will not do, as it may be QGIS itself."""
    own = [Path(sys.base_prefix, name) for name in ("python.exe", "bin/python3")]
    yield from (str(python) for python in own if python.is_file())
    # A program started from the macOS Dock has neither of these folders on its PATH.
    path = os.pathsep.join([*os.get_exec_path(), "/opt/homebrew/bin", "/usr/local/bin"])
    versions = [f"python3.{minor}" for minor in range(_OLDEST[1], _OLDEST[1] + 10)]
    names = [*versions, "py", "python3", "python"]
    yield from filter(None, (shutil.which(name, path=path) for name in names))


def _step(command: list[str], feedback: Any, remedy: str) -> None:
    said: list[str] = []

    def show(line: str) -> None:
        feedback.pushConsoleInfo(line)
        said.append(line)
        fetched = sum(earlier.startswith(_PACKAGE_LINES) for earlier in said)
        feedback.setProgress(10 + 60 * min(fetched / _USUAL_PACKAGES, 1))

    if run(command, _PLUGIN, feedback, show, show):
        cause = next((line.strip() for line in reversed(said) if line.strip()), "no reason given")
        raise Failure(f"Setting up failed ({cause}). {remedy}.")
