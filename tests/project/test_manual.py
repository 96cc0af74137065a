"""The manual's code runs, and the manual covers the interface."""

import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer
from matplotlib import pyplot
from support.command import cli
from support.maps import outside

import contigua
from contigua._cli.main import app

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCKS = re.compile(r"^```(python|sh)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def text_of(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCKS.search(text_of(page))], ids=lambda page: page.name
)
def test_code_in_the_manual_runs(page):
    cli("demo")
    namespace = {}
    for language, code in BLOCKS.findall(text_of(page)):
        if language == "python":
            exec(code, namespace)
        for line in code.replace("\\\n", "").splitlines():
            if line.startswith("python examples/"):
                runpy.run_path(str(ROOT / line.split()[1]))
            if line.startswith("contigua "):
                cli(*shlex.split(line)[1:])
    pyplot.close("all")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r'(?:\]\(|src=")([\w./-]+)', text_of(page))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_public_name_is_in_the_reference_with_a_docstring():
    public = {name: getattr(contigua, name) for name in contigua.__all__ if name != "__version__"}
    for owner in (contigua.Regionalization, contigua.Tree, contigua.Merge, contigua.Scan):
        public |= {name: member for name, member in vars(owner).items() if name[0] != "_"}
    for name, member in public.items():
        assert re.search(rf"`{name}\b", text_of("reference.md")), name
        assert member.__doc__, name


def test_every_flag_is_on_the_command_line_page():
    commands = typer.main.get_command(app).commands.values()
    flags = {flag for command in commands for option in command.params for flag in option.opts}
    assert {
        flag for flag in flags if flag[0] == "-" and f"`{flag}" not in text_of("command-line.md")
    } == set()


@pytest.mark.parametrize(
    ("name", "shown", "written"),
    [
        ("shapefile_to_report", "8 regions of 159 units", "georgia.html"),
        ("balanced_districts", r"from the mean is (\d\.\d|10\.0)%", "districts.png"),
        ("ties", r"\['ab \| cd', 'abc \| d'\]\n.*: \['abc \| d'\]", "multidendrogram.png"),
        ("europe", "2.896532.*\n.*2.801164.*\n.*3.030907.*\n.*2.956118", "europe.html"),
    ],
)
@pytest.mark.slow
def test_examples(name, shown, written, capsys, monkeypatch):
    arguments = [str(outside("europe/Europe.csv"))] if name == "europe" else []
    monkeypatch.setattr(sys, "argv", [name, *arguments])
    runpy.run_path(str(ROOT / "examples" / f"{name}.py"))
    pyplot.close("all")
    assert re.search(shown, capsys.readouterr().out)
    assert Path(written).exists()


@pytest.mark.slow
def test_the_europe_example_without_a_file():
    subprocess.run(
        [sys.executable, ROOT / "examples" / "europe.py"], check=True, capture_output=True
    )
    assert Path("contigua-europe/map.html").exists()
