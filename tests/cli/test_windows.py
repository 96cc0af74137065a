"""The command line on Windows, as far as that can be forced elsewhere."""

import json
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest
from support.command import facts
from support.maps import halves

from contigua._cli import main
from contigua._cli.quoting import quoted

RUN = ["run", "my map.gpkg", "-k", "2", "-c", "income", "--effort", "none"]


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr("contigua._cli.quoting.sys", SimpleNamespace(platform="win32"))


def test_values_are_taken_as_typed(monkeypatch, capsys):
    halves().to_file("my map.gpkg")
    monkeypatch.setenv("TOWN", "expanded")
    words = [*RUN, "--na-values", "*", "--names", "$TOWN,$$", "--json"]
    monkeypatch.setattr(sys, "argv", ["contigua", *words])
    monkeypatch.setattr(main, "gc", SimpleNamespace(set_threshold=int, freeze=int))
    for module in ("typer.core", "click.core"):  # Older versions of typer leave this to click.
        if hasattr(sys.modules.get(module), "os"):
            monkeypatch.setattr(f"{module}.os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    with pytest.raises(SystemExit, match="0"):
        main.main()
    found = json.loads(capsys.readouterr().out)
    assert found["settings"]["na_values"] == ["*"]
    assert [region["name"] for region in found["regions"]] == ["$TOWN", "$$"]


@pytest.mark.parametrize(
    "word", ["", "-k", "-9999", r"C:\maps\Zürich.shp", "pop=5:", "it's mine", "C:\\my maps\\"]
)
def test_ordinary_words_are_quoted_as_python_quotes_them(word, windows):
    assert quoted(word) == subprocess.list2cmdline([word])


@pytest.mark.parametrize(
    ("word", "typed"),
    [
        ("R&D|<x>^", '"R&D|<x>^"'),
        ("a,b", '"a,b"'),
        ("pop=5%", '"pop=5%"'),
        ('"a&b",c', '"""a&b"",c"'),
        (r"a\"b", r'"a\\""b"'),
        ("%PATH% x", '"%PATH"^%" x"'),
    ],
)
def test_the_shell_reads_nothing_into_a_value(word, typed, windows):
    assert quoted(word) == typed


def test_the_reports_command(windows):
    halves().to_file("my map.gpkg")
    command = facts(*RUN, "--names", "R&D,Sales")["command"]
    assert command.startswith('contigua run "my map.gpkg" -k 2 ')
    assert '--names "R&D,Sales"' in command
