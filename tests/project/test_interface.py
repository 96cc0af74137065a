"""What is public is documented."""

import inspect
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import get_args

import pytest
from numpydoc.validate import validate

import contigua
from contigua._adapters.geopandas_accessor import Accessor
from contigua._options.declarations import Settings
from contigua._options.option import options_in


def public_callables():
    """Functions, classes that users make, and methods, each under a name that can be imported."""
    public = [getattr(contigua, name) for name in contigua.__all__ if name != "__version__"]
    results = ("Regionalization", "Tree", "Merge", "Scan", "Measures", "Accessor")
    for one in [*public, Accessor]:
        name = f"{one.__module__}.{one.__name__}"
        if not inspect.isclass(one) or not (one.__name__ in results or issubclass(one, Exception)):
            yield name, one
        for member, value in vars(one).items() if inspect.isclass(one) else ():
            if inspect.isfunction(value) and member[0] != "_":
                yield f"{name}.{member}", value


PUBLIC = dict(public_callables())
# Missing docstrings, sections, parameters, descriptions and examples; not matters of taste.
CHECKS = re.compile(r"GL0[5-8]|SS0[13]|PR0[1-47]|RT0[13]|EX01")


@pytest.mark.parametrize("name", PUBLIC)
def test_docstrings_pass_numpydoc(name):
    assert [error for error in validate(name)["errors"] if CHECKS.fullmatch(error[0])] == []


@pytest.mark.parametrize("name", PUBLIC)
def test_editors_and_help_show_the_declared_options(name):
    function = PUBLIC[name]
    if not hasattr(function, "__wrapped__"):
        assert "options" not in inspect.signature(function).parameters or name.endswith(
            ("Cludia", "MaxP", "save_map")
        )
        return
    unpacked = function.__annotations__["options"]
    if isinstance(unpacked, str):
        unpacked = eval(unpacked, vars(sys.modules[function.__module__]))
    shown = inspect.signature(function).parameters
    for option in options_in(*get_args(unpacked)).values():
        assert shown[option.name].default == options_in(Settings)[option.name].default
    with pytest.raises(TypeError, match="Unexpected option 'colums'"):
        function(None, colums=[])


def test_the_criterion_in_the_architecture_page_works():
    page = (Path(__file__).parents[2] / "docs" / "architecture.md").read_text(encoding="utf-8")
    path, code = re.search(r'```python title="(.*?)"\n(.*?)```', page, re.DOTALL).groups()
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(contigua.__file__).parent, "src/contigua", ignore=ignored)
    Path(path).write_text(code)
    declarations = Path("src/contigua/_options/declarations.py")
    line = "Criterion = Literal["
    declarations.write_text(declarations.read_text().replace(line, line + '"even", '))
    script = (
        "import contigua, json, networkx; from contigua._search import tuning;"
        "tuning.SMALL_MAP_STEPS = 2e5;"
        "found = contigua.regionalize([[0]] * 9, 3, weights=networkx.path_graph(9), "
        "criterion='even', init=[0] * 7 + [1, 2]);"
        "from contigua._drawing.report_text import asked;"
        "print(json.dumps([found.objective, asked(found._run)[1]]))"
    )
    environment = os.environ | {"PYTHONPATH": "src", "NUMBA_DISABLE_JIT": "1"}
    shown = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert json.loads(shown) == [27, "Give the regions equal numbers of units."]
