"""The compiled cache, on a copy of the package in processes of their own."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import contigua
from contigua._arrays.code_cache import KERNEL_LAYERS
from contigua._arrays.compiled import implements
from contigua._search.terms import term

# The kernel behind this lies in one file, and calls `squared_gap` in another.
SCRIPT = """
import logging, sys, numpy as np
logging.basicConfig(level="INFO")
from contigua._arrays.space import SQUARES, Dissimilarity, Space
from contigua._search.pair_measures import sums_of_squares
points = np.array([[0.0], [3.0]], sys.argv[1])
print(sums_of_squares(Dissimilarity(Space(points, SQUARES, 0.5), True), np.zeros(2, int), 1)[0])
"""


@pytest.fixture(autouse=True)
def _package():
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(contigua.__file__).parent, "site/contigua", ignore=ignored)


def start(dtype="float64"):
    return subprocess.Popen(
        [sys.executable, "-c", SCRIPT, dtype],
        env=os.environ | {"PYTHONPATH": "site", "NUMBA_CACHE_DIR": ""},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def outcome(process):
    """The value, and whether it took a compilation."""
    shown, logged = process.communicate()
    assert process.returncode == 0, logged
    return float(shown), "Compiling" in logged


def entries():
    return list(Path("site").rglob("*.nbc"))


@pytest.mark.slow
def test_an_edit_compiles_afresh_if_and_only_if_it_can_reach_a_kernel():
    assert [outcome(start()), outcome(start())] == [(1.5, True), (1.5, False)]
    help_texts = Path("site/contigua/_options/declarations.py")
    help_texts.write_text(help_texts.read_text().replace("The key column", "The key"))
    assert outcome(start()) == (1.5, False)
    source = Path("site/contigua/_arrays/space.py")
    total = "(first + second) + (third + fourth)"
    source.write_text(source.read_text().replace(total, f"4 * ({total})"))
    assert outcome(start()) == (3.0, True)
    assert len(entries()) == 1


def test_kernels_stay_in_the_lowest_layers():
    settings = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())
    layers = settings["tool"]["importlinter"]["contracts"][0]["layers"]
    assert tuple(layers[::-1][: len(KERNEL_LAYERS)]) == KERNEL_LAYERS
    compiling = re.compile(r"^@(kernel|routine|inlined|implements)|^(import|from) numba", re.M)
    sources = Path("site/contigua").rglob("*.py")
    assert {one.parts[2] for one in sources if compiling.search(one.read_text())} <= {
        *KERNEL_LAYERS
    }
    with pytest.raises(RuntimeError, match="in the layer that declares it"):
        implements(term.change, tuple)(lambda *_: 0.0)


@pytest.mark.slow
def test_processes_compile_at_once_and_a_damaged_entry_is_replaced():
    kinds = ("float64", "float32", "float64")
    assert [outcome(process)[0] for process in [start(kind) for kind in kinds]] == [1.5] * 3
    assert [outcome(start(kind)) for kind in kinds[:2]] == [(1.5, False)] * 2
    for entry in entries():
        entry.write_bytes(entry.read_bytes()[:100])
    assert outcome(start()) == (1.5, True)
