"""What was released keeps working, and what is public is documented."""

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
import typer
from numpydoc.validate import validate
from support.command import facts
from support.maps import grid

import contigua
from contigua._cli.main import app
from contigua._options.declarations import Settings
from contigua._options.option import options_in
from contigua._plugins.accessor import Accessor

RELEASED = json.loads(Path(__file__).with_name("released_interface.json").read_text())


def found(name):
    owner, _, member = name.partition(".")
    return getattr(getattr(contigua, owner), member) if member else getattr(contigua, owner)


@pytest.mark.parametrize(("name", "released"), RELEASED["python"].items())
def test_released_parameters_keep_their_places_and_defaults(name, released):
    """In the record, a star marks a keyword-only parameter."""
    if not released:
        assert name in contigua.__all__
        return
    now = [
        "*" * (one.kind is one.KEYWORD_ONLY)
        + one.name
        + ("" if one.default is one.empty else f"={one.default!r}".replace(" ", ""))
        for one in inspect.signature(found(name)).parameters.values()
        if one.name != "self" and one.kind is not one.VAR_KEYWORD
    ]
    positional = [word for word in released.split() if word[0] != "*"]
    assert now[: len(positional)] == positional
    assert set(released.split()) <= set(now)
    assert all("=" in word for word in set(now) - set(released.split()))


@pytest.mark.parametrize(("name", "members"), RELEASED["members"].items())
def test_released_members(name, members):
    owner = found(name)
    assert set(members.split()) <= {*dir(owner), *getattr(owner, "__dataclass_fields__", ())}


@pytest.mark.parametrize(("name", "released"), RELEASED["commands"].items())
def test_released_flags_and_their_defaults(name, released):
    options = typer.main.get_command(app).commands[name].params
    now = {spelling: option for option in options for spelling in option.opts}
    for word in released.split():
        spellings, _, default = word.partition("=")
        for spelling in spellings.split("/"):
            assert (
                str(now[spelling].default or "") == default or str(now[spelling].default) == default
            )


def test_released_keys_of_json():
    grid(crs=3857).to_file("in.gpkg")
    run = facts("run", "in.gpkg", "-k", 2, "--effort", "none")
    released = {
        "version command k units dropped columns objective initial_objective r2 settings measures "
        "regions notices files": run,
        "id columns scale metric missing weights snap islands add_links remove_links linkage "
        "digits size bounds criterion effort init compactness seed": run["settings"],
        "total_ss within_ss between_ss r2 pseudo_f silhouette sample_size diameter spanning_tree "
        "separation cut_links adjusted_rand r2_by_column": run["measures"],
        "region size within_ss diameter separation silhouette connected compactness totals means "
        "z_scores description": run["regions"][0],
        "units crs usable_columns unusable_columns missing empty_shapes invalid_shapes links "
        "pieces islands near_misses notices files": facts("check", "in.gpkg"),
        "table suggested rule notices files": facts("scan", "in.gpkg", "-k", "2:3"),
        "merges roots counts sizes notices files": facts("tree", "in.gpkg"),
    }
    for keys, given in released.items():
        assert set(keys.split()) <= set(given)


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


def test_the_objective_in_the_architecture_page_works():
    page = (Path(__file__).parents[2] / "docs" / "architecture.md").read_text(encoding="utf-8")
    path, code = re.search(r'```python title="(.*?)"\n(.*?)```', page, re.DOTALL).groups()
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(contigua.__file__).parent, "src/contigua", ignore=ignored)
    Path(path).write_text(code)
    declarations = Path("src/contigua/_options/declarations.py")
    line = "Criterion = Literal["
    declarations.write_text(declarations.read_text().replace(line, line + '"level", '))
    script = (
        "import contigua, networkx; from contigua._search import tuning;"
        "tuning.SMALL_MAP_STEPS = 2e5;"
        "print(contigua.regionalize([[9], [1], [2], [3], [3], [4], [5]], 3, scale=None,"
        "weights=networkx.path_graph(7), criterion='level').labels.tolist())"
    )
    environment = os.environ | {"PYTHONPATH": "src", "NUMBA_DISABLE_JIT": "1"}
    shown = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert json.loads(shown) == [2, 0, 0, 0, 0, 1, 1]
