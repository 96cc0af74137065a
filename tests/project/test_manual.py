"""The manual's code runs, and the manual covers the interface."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
import typer
from matplotlib import pyplot
from support.maps import outside

import contigua
from contigua._cli.main import app
from docs.following import BLOCKS, ROOT, follow, start

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCKS.search(text_of(page))], ids=lambda page: page.name
)
def test_code_in_the_manual_runs(page, short_searches):
    start()
    follow(page)


def test_no_code_is_in_a_block_that_no_test_runs():
    """The tests in QGIS run its page's blocks, and those of the interface the architecture's."""
    kinds = {
        (page.name, kind)
        for page in PAGES
        for kind in re.findall(r"(?m)^ *```(.*)", text_of(page))[::2]
        if kind not in ("python", "sh")
    }
    assert {name for name, _ in kinds} <= {"qgis.md", "architecture.md"}, kinds


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r'(?:\]\(|src=")([\w./-]*)#?([\w-]*)', text_of(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", text_of(target).lower())
            assert anchor in [re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings]


def test_pictures_are_small_and_all_shown():
    shown = "".join(map(text_of, PAGES))
    for picture in (ROOT / "docs" / "images").iterdir():
        assert f"images/{picture.name}" in shown
        assert picture.stat().st_size < 150_000, picture.name


def test_the_citation_is_of_this_version():
    assert f"\nversion: {contigua.__version__}\n" in text_of(ROOT / "CITATION.cff")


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
