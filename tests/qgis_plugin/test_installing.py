"""`contigua qgis`, which needs no QGIS."""

import configparser
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path, PureWindowsPath

import pytest
from support.command import cli, facts, refusal

import contigua
from contigua._cli.qgis.profiles import hidden_from_qgis

ROOT = Path(__file__).parents[2]
PLUGIN = Path("profile/python/plugins/contigua_qgis")
SETTINGS = Path("profile", "qgis.org" if sys.platform == "darwin" else "QGIS", "QGIS3.ini")


def write(path, data):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(data)


def contents(archive):
    with zipfile.ZipFile(archive) as opened:
        return {name: opened.read(name) for name in opened.namelist()}


def wheel_in(archive):
    with zipfile.ZipFile(archive) as opened:
        (name,) = (name for name in opened.namelist() if name.endswith(".whl"))
        return Path(opened.extract(name, Path(archive).stem))


def test_installing_points_the_plugin_here_and_switches_it_on():
    assert facts("qgis", "--profile", "profile")["files"] == [str(PLUGIN)]
    assert (PLUGIN / "python.txt").read_text() == sys.executable
    assert SETTINGS.read_bytes() == b"[PythonPlugins]\ncontigua_qgis=true\n"
    metadata = configparser.ConfigParser()
    metadata.read(PLUGIN / "metadata.txt")
    assert metadata["general"]["version"] == contigua.__version__


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            b"[A]\r\nx\\y=@ByteArray(\\0%;\xff)\r\n\r\n[PythonPlugins]\r\ncontigua_qgis=false\r\n"
            b"Other=true\r\n[Z]\r\ncontigua_qgis=3\r\n",
            b"[A]\r\nx\\y=@ByteArray(\\0%;\xff)\r\n\r\n[PythonPlugins]\r\ncontigua_qgis=true\r\n"
            b"Other=true\r\n[Z]\r\ncontigua_qgis=3\r\n",
        ),
        (b"[A]\nx=1", b"[A]\nx=1\n[PythonPlugins]\ncontigua_qgis=true\n"),
    ],
)
def test_other_settings_keep_every_byte(before, after):
    write(SETTINGS, before)
    for _ in range(2):
        cli("qgis", "--profile", "profile")
        assert SETTINGS.read_bytes() == after


def test_installing_again_replaces_only_our_files():
    cli("qgis", "--profile", "profile")
    kept = [PLUGIN / "notes.txt", PLUGIN.with_name("other") / "__init__.py"]
    for path in [*kept, PLUGIN / "tools.py", PLUGIN / "contigua-0.0.0-py3-none-any.whl"]:
        write(path, b"old")
    cli("qgis", "--profile", "profile")
    files = filter(Path.is_file, PLUGIN.parent.rglob("*"))
    assert {path for path in files if path.read_bytes() == b"old"} == set(kept)


def test_refusals_change_nothing():
    write(PLUGIN / "tools.py", b"mine")
    write("plugin.zip", b"mine")
    assert "Move it away" in refusal("qgis", "--profile", "profile")
    assert "is a file" in refusal("qgis", "--profile", "plugin.zip")
    assert "--overwrite" in refusal("qgis", "--zip", "plugin.zip")
    assert ".zip" in refusal("qgis", "--zip", "plugin.tar")
    assert [path.read_bytes() for path in Path().rglob("*") if path.is_file()] == [b"mine"] * 2


@pytest.mark.parametrize(
    ("platform", "settings"),
    [
        ("linux", ".local/share/QGIS/QGIS3/profiles/default/QGIS/QGIS3.ini"),
        ("darwin", "Library/Application Support/QGIS/QGIS3/profiles/default/qgis.org/QGIS3.ini"),
        ("win32", "AppData/Roaming/QGIS/QGIS3/profiles/default/QGIS/QGIS3.ini"),
    ],
)
def test_the_usual_profile(platform, settings, home, monkeypatch):
    monkeypatch.setattr("contigua._cli.qgis.profiles.sys", Platform(platform))
    cli("qgis")
    assert list(home.rglob("*.ini")) == [home / settings]


def test_the_chosen_profiles_of_qgis_3_and_4(home, monkeypatch):
    monkeypatch.setattr("contigua._cli.qgis.profiles.sys", Platform("linux"))
    top = home / ".local/share/QGIS"
    write(top / "QGIS3/profiles/profiles.ini", b"[core]\r\ndefaultProfile=Z\\xfcrich\r\n")
    write(top / "QGIS4/profiles/profiles.ini", b"[core]\ndefaultProfile=a\nlastProfile=work\n")
    cli("qgis")
    assert set(home.rglob("QGIS?.ini")) == {
        top / "QGIS3/profiles/Zürich/QGIS/QGIS3.ini",
        top / "QGIS4/profiles/work/QGIS/QGIS4.ini",
    }


def test_the_stores_python_is_told_to_pack_a_zip(home, monkeypatch):
    store = r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12_3.12.0_x64__qbz5"
    monkeypatch.setattr("contigua._cli.qgis.profiles.sys", Platform("win32", store))
    advice = re.search(r"Run contigua (.*?),", refusal("qgis"))[1]
    assert list(home.iterdir()) == []
    assert facts(*advice.split())["files"] == ["contigua_qgis.zip"]
    assert hidden_from_qgis(PureWindowsPath(r"c:\users\a\appdata\roaming\QGIS"), store)
    assert not hidden_from_qgis(PureWindowsPath(r"D:\profiles\default"), store)


class Platform:
    """Stands in for `sys` in one module."""

    def __init__(self, platform, base_prefix=sys.base_prefix):
        self.platform, self.executable, self.base_prefix = platform, sys.executable, base_prefix


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in ("XDG_DATA_HOME", "APPDATA", "QGIS_CUSTOM_CONFIG_PATH"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    return tmp_path


def test_the_zip_holds_the_wheel_that_a_build_gives_from_either_kind_of_install(home):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", home / "dist"]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    (built,) = Path("dist").iterdir()
    cli("qgis", "--zip", "here.zip")
    zipfile.ZipFile(built).extractall("site")
    subprocess.run(
        [sys.executable, "-m", "contigua", "qgis", "--zip", "installed.zip"],
        env=os.environ | {"PYTHONPATH": "site"},
        check=True,
    )

    def code(wheel):
        """The metadata of a checkout's install may be older than its README."""
        return {name: ".dist-info" in name or data for name, data in contents(wheel).items()}

    assert "contigua_qgis/metadata.txt" in code(built)
    for archive in ("here.zip", "installed.zip"):
        assert {name.split("/")[0] for name in contents(archive)} == {"contigua_qgis"}
        assert "contigua_qgis/python.txt" not in contents(archive)
        assert wheel_in(archive).name == built.name
        assert code(wheel_in(archive)) == code(built)
    assert not list(home.rglob("*.ini"))
