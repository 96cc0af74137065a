"""What a release promises: its interface, and the files that it writes.

`python -m support.release FOLDER` records both, from whichever contigua it imports.
"""

import inspect
import json
import sys
import tempfile
import zipfile
from contextlib import chdir
from pathlib import Path

import typer

import contigua
from contigua._cli.main import app
from contigua_qgis import tools
from support.command import cli, facts
from support.maps import halves

_VALUES = "-c income --id GEOID"
_QUESTIONS = (
    f"run in.gpkg -k 2 {_VALUES} --effort none",
    f"run in.gpkg -k 2 {_VALUES} --effort cludia --balance UID=20% --names A,B --against side "
    "--stability 2",
    "check in.gpkg",
    f"scan in.gpkg -k 2:3 {_VALUES}",
    f"tree in.gpkg -k 2 {_VALUES}",
    "qgis --profile profile",
)


def _classes():
    public = {name: getattr(contigua, name) for name in contigua.__all__}
    public["gdf.contigua"] = type(halves().contigua)
    return {name: one for name, one in public.items() if inspect.isclass(one)}


def _own_members(owner):
    ours = [one for one in owner.__mro__ if one.__module__.startswith("contigua")]
    names = {name for one in ours for name in (*vars(one), *inspect.get_annotations(one))}
    return sorted(name for name in names if name[0] != "_")


def members():
    """The public names of the package and of its classes."""
    found = {name: " ".join(_own_members(owner)) for name, owner in _classes().items()}
    return {"contigua": " ".join(contigua.__all__)} | found


def signatures():
    """A star marks a keyword-only parameter, and two stars any further keywords."""
    results = ("Regionalization", "Tree", "Merge", "Scan", "Measures", "gdf.contigua")
    found = {name: getattr(contigua, name) for name in contigua.__all__ if name not in results}
    for name, owner in _classes().items():
        found |= {f"{name}.{one}": getattr(owner, one, None) for one in _own_members(owner)}
    return {
        name: " ".join(
            {one.KEYWORD_ONLY: "*", one.VAR_KEYWORD: "**"}.get(one.kind, "")
            + one.name
            + ("" if one.default is one.empty else f"={one.default!r}".replace(" ", ""))
            for one in inspect.signature(function).parameters.values()
            if one.name != "self"
        )
        for name, function in found.items()
        if inspect.isfunction(function.__init__ if inspect.isclass(function) else function)
    }


def commands():
    """Each spelling of each flag, with its default unless it must be given."""
    top = typer.main.get_command(app)
    return {
        name: " ".join(
            spelling + ("" if option.required else f"={option.default}")
            for option in command.params
            for spelling in option.opts
        )
        for name, command in {"contigua": top, **top.commands}.items()
    }


def qgis_tools():
    """Each parameter's kind; then its choices, or its default unless it must be given."""

    def described(one):
        if one.choices:
            return " ".join([one.kind.name, *one.choices])
        return one.kind.name + ("" if one.required and one.default is None else f" {one.default}")

    declared = [one for one in vars(tools).values() if isinstance(one, tools.Tool)]
    return {tool.name: {one.name: described(one) for one in tool.questions} for tool in declared}


def json_keys(question):
    """The keys that a command prints, by the path to their object. Writes to the working folder."""
    layer = halves()
    layer.assign(side=layer["income"] > 60_000).to_file("in.gpkg")
    return dict(_keys_in(facts(*question.split()), ""))


def _keys_in(value, path):
    if isinstance(value, list) and value:
        yield from _keys_in(value[0], path)
    elif isinstance(value, dict) and value:
        yield path or ".", " ".join(value)
        for key, inner in value.items():
            yield from _keys_in(inner, f"{path}.{key}")


def write_files():
    """Every stored format, in the working folder."""
    halves().to_file("in.gpkg")
    run = ["run", "in.gpkg", "-k", 2, *_VALUES.split(), "--effort", "none"]
    for ending in ("gpkg", "shp", "geojson", "fgb", "parquet", "csv", "tsv"):
        cli(*run, "-o", f"plain.{ending}")
        cli(*run, "--names", "A,B", "-o", f"named.{ending}", "--regions", f"regions.{ending}")
    for ending in ("gal", "gwt", "csv"):
        cli("check", "in.gpkg", "--id", "GEOID", "--save-weights", f"links.{ending}")
    Path("in.gpkg").unlink()


def record(folder):
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        write_files()
        with zipfile.ZipFile(folder / "released_files.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for path in sorted(Path().iterdir()):
                archive.write(path)
        interface = {
            "members": members(),
            "python": signatures(),
            "commands": commands(),
            "json": {question: json_keys(question) for question in _QUESTIONS},
            "qgis": qgis_tools(),
        }
    (folder / "released_interface.json").write_text(json.dumps(interface, indent=1) + "\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]).absolute())
