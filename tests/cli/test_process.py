"""What shows only in a process of its own."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support.maps import grid

import contigua

COMMAND = [sys.executable, "-m", "contigua"]


def test_help_is_plain_when_piped_and_loads_nothing_heavy():
    shown = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "run", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert shown.stdout.isascii()
    assert "\x1b" not in shown.stdout
    loaded = {line.split("|")[-1].strip() for line in shown.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numba", "libpysal", "geopandas", "matplotlib", "scipy"}


def test_an_ascii_terminal_gets_the_result_too():
    grid(crs=3857).to_file("in.gpkg")
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    words = ["run", "in.gpkg", "-k", "2", "--effort", "none"]
    assert (
        b"R\\xb2 = "
        in subprocess.run(
            [*COMMAND, *words], env=environment, capture_output=True, check=True
        ).stdout
    )


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.slow
def test_ctrl_c_ends_a_search_and_writes_nothing():
    grid(150, 150, crs=3857).to_file("in.gpkg")
    words = ["run", "in.gpkg", "-k", "9", "--effort", "thorough", "-o", "out.gpkg"]

    def listen():  # a test runner in the background may have been told to ignore the signal
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(
        [*COMMAND, *words], stderr=subprocess.PIPE, text=True, preexec_fn=listen
    ) as process:
        next(line for line in process.stderr if line.startswith("Refining"))
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == 130
    assert [path.name for path in Path().iterdir()] == ["in.gpkg"]


@pytest.mark.parametrize("home_is_writable", [True, False])
@pytest.mark.slow
def test_compiles_once_and_says_so_where_the_install_folder_is_closed(home_is_writable):
    """A plain file in the place of each cache folder closes it, even to the superuser."""
    shutil.copytree(
        Path(contigua.__file__).parent,
        "site/contigua",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    for package in Path("site").rglob("__init__.py"):
        package.with_name("__pycache__").touch()
    home = Path("home").resolve()
    home.mkdir() if home_is_writable else home.touch()
    environment = os.environ | {
        "PYTHONPATH": "site",
        "HOME": str(home),
        "XDG_CACHE_HOME": str(home / "cache"),
        "NUMBA_CACHE_DIR": "",
    }
    Path("in.csv").write_text("v\n1\n2\n4\n")
    for first in [True, False] if home_is_writable else [True]:
        shown = subprocess.run(
            [*COMMAND, "tree", "in.csv", "--weights", "none"],
            env=environment,
            capture_output=True,
            text=True,
            check=True,
        )
        assert shown.stderr.count("Compiling") == first
        assert "2 merges" in shown.stdout
