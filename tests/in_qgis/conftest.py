"""A real QGIS, with a profile of its own and no screen."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest
from support.command import cli

collect_ignore = ["inside"]  # QGIS's own Python runs those.
INSIDE = Path(__file__).with_name("inside")
SYSTEM_PATH = "/usr/bin:/bin"  # QGIS takes the first Python on the PATH for its own.


class Qgis:
    def __init__(self, home):
        self.home, self.profile = home, home / "QGIS/QGIS3/profiles/default"
        self.variables = {
            "PATH": SYSTEM_PATH,
            "LANG": "C.UTF-8",
            "QT_QPA_PLATFORM": "offscreen",
            "PYTHONDONTWRITEBYTECODE": "1",
            **dict.fromkeys(("HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"), str(home)),
        }

    def start(self, *words, code=0, **variables):
        done = subprocess.run(
            [str(word) for word in words],
            env=self.variables | variables,
            capture_output=True,
            text=True,
            timeout=900,
        )
        assert done.returncode == code, done.stdout + done.stderr
        return done

    def process(self, *words, **options):
        # Debian's wrapper of this program is broken.
        program = shutil.which("qgis_process.bin", path=SYSTEM_PATH) or "qgis_process"
        return self.start(program, *words, **options)

    def results(self, algorithm, **inputs):
        words = [f"{name}={value}" for name, value in inputs.items()]
        printed = self.process("--json", "run", f"contigua:{algorithm}", "--", *words).stdout
        return json.loads(printed)["results"]

    def refusal(self, algorithm, **inputs):
        words = [f"{name}={value}" for name, value in inputs.items()]
        done = self.process("run", f"contigua:{algorithm}", "--", *words, code=1)
        assert "Traceback" not in done.stdout + done.stderr
        return done.stderr

    def scenario(self, name):
        plugins = self.profile / "python" / "plugins"
        self.start("python3", INSIDE / "scenarios.py", name, PYTHONPATH=str(plugins))

    def desktop(self, script):
        if not shutil.which("xvfb-run", path=SYSTEM_PATH):
            pytest.skip("Xvfb is not installed (on Debian: xvfb and xauth)")
        settings = self.home / "offline.ini"
        settings.write_text("[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n")
        self.start(
            *("xvfb-run", "--auto-servernum", "--server-args=-screen 0 1440x900x24"),
            *("qgis", "--nologo", "--noversioncheck"),
            *("--globalsettingsfile", settings, "--code", INSIDE / script),
            QT_QPA_PLATFORM="xcb",
        )


@pytest.fixture
def bare_qgis(tmp_path):
    if not shutil.which("qgis_process", path=SYSTEM_PATH):
        pytest.skip("QGIS is not installed (on Debian: qgis and python3-qgis)")
    (tmp_path / "home").mkdir(0o700)
    return Qgis(tmp_path / "home")


@pytest.fixture
def qgis(bare_qgis):
    """With the plugin installed by `contigua qgis`."""
    cli("qgis", "--profile", bare_qgis.profile)
    return bare_qgis


@pytest.fixture
def counties(georgia):
    georgia.to_file("counties.gpkg")
    return georgia
