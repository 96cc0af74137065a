"""The plugin's set-up, with no QGIS. What Windows and macOS would do is forced."""

import os
import site
import sys
import threading
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

import contigua
from contigua_qgis import environment, fitness, pythons
from contigua_qgis.command import run_contigua
from contigua_qgis.process import Failure
from contigua_qgis.tools import CHECK
from contigua_qgis.wording import Wording

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="its Pythons are shell scripts")
OURS = f'PYTHONPATH="{Path(contigua.__file__).parents[1]}:$PYTHONPATH" exec "{sys.executable}" "$@"'
HALVES = "printf 'region\\n0\\n0\\n0\\n1\\n1\\n1\\n' > labels.csv; touch regions.gpkg report.html"


def write(path, text=""):
    path = Path(path).absolute()
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def program(path, script):
    path = write(path, f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return path


def without(module):
    """Our Python, in which this module does not load."""
    write(f"blocked/{module}.py", f"raise ImportError('DLL load failed while importing {module}')")
    return program("python", f'PYTHONPATH="{Path("blocked").absolute()}"; {OURS}')


@pytest.fixture
def feedback():
    return Mock(isCanceled=lambda: False)


@pytest.fixture
def pointer(monkeypatch):
    """In a plugin of the test's own."""
    plugin = write("plugin/contigua-1-py3-none-any.whl").parent
    monkeypatch.setattr(environment, "_PLUGIN", plugin)
    return write(plugin / environment.POINTER, "earlier")


def set_up(feedback, base="Python312", pip="", run=HALVES):
    """From a made-up Python, whose environments are laid out as on Windows."""
    inner = program("inner", f"case $2 in pip) {pip};; contigua) {run};; esac")
    settings = write("settings", f"home = {Path(base).absolute()}\nversion = 3.12.4\n")
    python = program(
        Path(base, "python.exe"),
        '[ "$2" = venv ] || exit 0\nmkdir -p "$3/Scripts" "$3/Lib/site-packages"\n'
        f'cp "{inner}" "$3/Scripts/python.exe"; cp "{settings}" "$3/pyvenv.cfg"',
    )
    environment.make_private(Path("home").absolute(), str(python), feedback)
    return Path(environment.current_python())


@pytest.mark.slow
def test_a_real_run_passes_the_trial(pointer, feedback):
    python = program("python", OURS)
    environment.adopt(python, feedback)
    assert environment.current_python() == str(python)


def test_a_library_that_does_not_load_is_named(pointer, feedback):
    with pytest.raises(Failure, match=r"small run.*\(ImportError: DLL load failed.*sqlite3\)"):
        environment.adopt(without("sqlite3"), feedback)
    assert pointer.read_text() == "earlier"


@pytest.mark.parametrize(
    ("faults", "message"),
    [
        (
            {"pip": "echo ERROR: No pyproj; echo hint; exit 1"},
            r"installed \(ERROR: No pyproj\)",
        ),
        ({"run": "exit 3"}, r"run of contigua failed \(it ended with the code 3\)"),
        ({"run": ""}, "cannot see the file labels.csv"),
        ({"run": HALVES.replace("1", "0")}, "the wrong regions"),
    ],
)
def test_a_failed_setup_says_why_and_keeps_the_earlier_one(faults, message, pointer, feedback):
    earlier, threads = set_up(feedback), set(threading.enumerate())
    with pytest.raises(Failure, match=message):
        set_up(feedback, **faults)
    for thread in set(threading.enumerate()) - threads:
        thread.join()
    assert environment.current_python() == str(earlier)
    assert list(Path("home").absolute().iterdir()) == [earlier.parents[1]]


@pytest.mark.parametrize("osgeo4w", [True, False])
def test_the_environment_finds_osgeo4ws_libraries(osgeo4w, pointer, feedback, monkeypatch):
    libraries = write(f"Zoë's QGIS 3.40/bin/{'o4w_env' if osgeo4w else 'other'}.bat").parent
    python, added = set_up(feedback, "Zoë's QGIS 3.40/apps/Python312"), []
    monkeypatch.setattr(os, "add_dll_directory", added.append, raising=False)
    monkeypatch.setattr(sys, "path", list(sys.path))
    site.addsitedir(python.parents[1] / "Lib" / "site-packages")
    assert added == [str(libraries)] * osgeo4w


def test_an_environment_whose_qgis_was_removed(pointer, feedback):
    set_up(feedback, "QGIS 3.34/apps/Python312")
    Path("QGIS 3.34/apps/Python312/python.exe").unlink()
    with pytest.raises(Failure, match=r"QGIS 3.34.*has gone.*Set up contigua.*again"):
        environment.current_python()


@pytest.mark.parametrize(
    ("before", "message"),
    [
        (":", r"could not start \(No module named contigua\).*Set up contigua.*again"),
        ("""echo '{"stage": "Reading", "share": null}' >&2""", "stopped unexpectedly"),
    ],
)
def test_only_a_run_that_never_began_is_blamed_on_the_setup(before, message, feedback):
    python = program("python", f"{before}; echo No module named contigua >&2; exit 1")
    with pytest.raises(Failure, match=message):
        run_contigua(str(python), [], Path(), feedback, Wording(CHECK, []))


class Registry:
    """Stands in for `winreg`. A key is its whole path."""

    HKEY_CURRENT_USER, HKEY_LOCAL_MACHINE = "user", "machine"

    def __init__(self, keys):
        self.keys = keys

    def _under(self, key):
        inside = [one[len(key) + 1 :] for one in self.keys if one.startswith(key + "\\")]
        return sorted({one.split("\\")[0] for one in inside})

    def OpenKey(self, root, path):
        key = f"{root}\\{path}"
        if key not in self.keys and not self._under(key):
            raise FileNotFoundError
        return nullcontext(key)

    def QueryInfoKey(self, key):
        return len(self._under(key)), 0, 0

    def EnumKey(self, key, at):
        return self._under(key)[at]

    def QueryValueEx(self, key, name):
        if name not in self.keys[key]:
            raise FileNotFoundError
        return str(self.keys[key][name]), 1


def only_qgis(monkeypatch, system, on_path=None):
    monkeypatch.setattr(pythons, "sys", SimpleNamespace(platform=system, base_prefix="nowhere"))
    which = SimpleNamespace(which=lambda name, path: (on_path or {}).get(name))
    monkeypatch.setattr(pythons, "shutil", which)


@pytest.mark.parametrize("root", ["user", "machine"])
@pytest.mark.parametrize("value", ["ExecutablePath", ""])
def test_a_python_off_the_path_is_found_in_the_registry(root, value, feedback, monkeypatch):
    good, top = program("good/python.exe", "exit 0"), rf"{root}\Software\Python"
    keys = {
        rf"{top}\Other\Removed\InstallPath": {"ExecutablePath": Path("gone.exe").absolute()},
        rf"{top}\Other\Unfinished\Help": {},
        rf"{top}\PythonCore\3.10\InstallPath": {"ExecutablePath": program("old", "exit 1")},
        rf"{top}\PythonCore\3.12\InstallPath": {value: good if value else good.parent},
    }
    monkeypatch.setitem(sys.modules, "winreg", Registry(keys))
    only_qgis(monkeypatch, "win32")
    assert pythons.fit_python(None, feedback) == str(good)


@pytest.mark.parametrize(
    ("system", "advice"),
    [("darwin", "python.org"), ("win32", "python.org"), ("linux", "python3-venv")],
)
def test_with_only_qgis_each_system_is_told_where_to_get_a_python(
    system, advice, feedback, monkeypatch
):
    monkeypatch.setitem(sys.modules, "winreg", Registry({}))
    only_qgis(monkeypatch, system, {"python3": "/usr/bin/python3"} if system == "darwin" else {})
    with pytest.raises(Failure, match=advice) as failure:
        pythons.fit_python(None, feedback)
    assert ("Debian" in str(failure.value)) == (system == "linux")
    feedback.pushInfo.assert_not_called()  # Apple's stub was not started.


def test_a_mac_is_told_of_the_oldest_system(pointer, feedback, monkeypatch):
    monkeypatch.setattr(environment, "sys", SimpleNamespace(platform="darwin"))
    with pytest.raises(Failure, match="macOS 14"):
        set_up(feedback, pip="exit 1")


@pytest.mark.parametrize(
    ("version", "build", "machine", "prefix", "fault"),
    [
        ((3, 11), "win-amd64", "ARM64", r"C:\OSGeo4W\apps\Python311", None),
        ((3, 9), "win-amd64", "AMD64", r"C:\OSGeo4W\apps\Python39", "3.9"),
        ((3, 12), "win32", "AMD64", r"C:\Python312-32", "64-bit"),
        ((3, 12), "win-arm64", "ARM64", r"C:\Python312-arm64", "x64"),
        ((3, 12), "win-amd64", "AMD64", r"C:\PythonSoftwareFoundation.Python.3.12_x", "Store"),
        ((3, 13), "macosx-10.13-universal2", "x86_64", "/Library", None),
        ((3, 14), "macosx-10.15-universal2", "x86_64", "/Library", "Intel"),
        ((3, 14), "macosx-10.15-universal2", "arm64", "/Library", None),
        ((3, 14), "linux-x86_64", "x86_64", "/usr", None),
    ],
)
def test_which_pythons_will_do(version, build, machine, prefix, fault):
    found = fitness.fault_of(version, build, machine, prefix)
    assert fault in found if fault else found is None


def test_a_python_is_tried_before_anything_is_downloaded(feedback):
    assert pythons.fit_python(sys.executable, feedback) == sys.executable
    with pytest.raises(Failure, match="will not do.*importing sqlite3"):
        pythons.fit_python(str(without("sqlite3")), feedback)
