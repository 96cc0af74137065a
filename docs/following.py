"""Follow a page of the manual as its reader would, in the current folder."""

import re
import runpy
import shlex
from pathlib import Path

from matplotlib import pyplot
from typer.testing import CliRunner

import contigua
from contigua._cli.main import app

ROOT = Path(__file__).parents[1]
BLOCKS = re.compile(r"^```(python|sh)\n(.*?)^```", re.DOTALL | re.MULTILINE)
# These install the project and start its tests, so no test can run them in turn.
_SETTING_UP = ("make ", "pip install ", "pytest ", "python -m venv ", ".venv")


def start() -> None:
    """Write what the pages take as given: the demo, and a plan as the editor saves it."""
    _run("contigua demo")
    counties = contigua.read_layer("contigua-demo/regions.gpkg")
    counties[["AreaKey", "region"]].to_csv("plan.csv", index=False)


def follow(page: Path) -> None:
    namespace = {}
    for language, code in BLOCKS.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            exec(code, namespace)
            continue
        for line in code.replace("\\\n", "").splitlines():
            if not line.startswith(_SETTING_UP):
                _run(line)
    pyplot.close("all")


def _run(line: str) -> None:
    program, *words = shlex.split(line, comments=True)
    if program == "python":
        (script,) = words
        runpy.run_path(str(ROOT / script))
    else:
        assert program == "contigua", f"Nothing runs this line: {line}"
        result = CliRunner().invoke(app, words, catch_exceptions=False)
        print(f"$ {line}\n{result.output}")
        assert result.exit_code == 0, line
