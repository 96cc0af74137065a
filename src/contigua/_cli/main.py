"""The commands. Each imports its work when it runs, so that --help is quick."""

import atexit
import gc
import sys
from collections.abc import Callable
from dataclasses import MISSING
from functools import partial, wraps
from pathlib import Path
from typing import Any

import typer

from contigua._base.version import __version__
from contigua._cli.help_page import GroupedCommand
from contigua._cli.library_flags import ReviewFlags, RunFlags, ScanFlags, TreeFlags
from contigua._cli.own_flags import (
    CommonFlags,
    OutputFlags,
    PlanOutputFlags,
    Source,
    TreeRequest,
    flag,
    spread_flags,
)
from contigua._cli.terminal import speaking

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode="rich" if sys.stdout.isatty() else None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
_folder = partial(flag, None, "The folder to write to.", "DIR")


def _examples(*lines: str) -> str:
    return "\n\n".join(("Examples:", *(f"contigua {line}" for line in lines)))


def _command(*examples: str) -> Callable[[Callable[..., None]], object]:
    """Make a function a command, whose notices and errors go to standard error."""

    def register(work: Callable[..., None]) -> object:
        @wraps(work)
        def spoken(**values: Any) -> None:
            with speaking(values["common"]):
                work(**values)

        return app.command(cls=GroupedCommand, epilog=_examples(*examples))(spread_flags(spoken))

    return register


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"contigua {__version__}")
        raise typer.Exit


@app.callback(
    epilog=_examples("demo", "run counties.shp -k 8 -c income,age --solid --map map.html")
)
def contigua(
    context: typer.Context,
    version: bool = typer.Option(
        False, "--version", help="Show the version.", callback=_show_version, is_eager=True
    ),
    quiet: bool = typer.Option(False, "--quiet", "-q", help="As --quiet after the command."),
) -> None:
    """Group map areas into k contiguous, homogeneous regions."""
    context.default_map = {str(context.invoked_subcommand): {"quiet": quiet}}


@_command("demo", "demo --out georgia --overwrite")
def demo(common: CommonFlags, out: Path = _folder(Path("contigua-demo"))) -> None:
    """Regionalize the counties of Georgia, and write a layer, a map and a report."""
    from contigua._cli.run import run_demo

    run_demo(out, common)


@_command(
    "run counties.shp -k 8 -c income,age --solid -o regions.gpkg --map map.html",
    "run tracts.gpkg -k 6 --join census.xlsx --id GEOID --solid --report report.html",
)
def run(
    source: Source,
    flags: RunFlags,
    outputs: OutputFlags,
    common: CommonFlags,
    k: str | None = flag(
        None,
        "The number of regions; or max or min, under bounds. By default that of the sites, "
        "seats or previous regions.",
        "N",
    ),
) -> None:
    """Group the areas into connected regions, districts or territories.

    \b
    Which areas are alike?
      -k 8 -c income,age --solid
    How many small areas can each reach a floor?
      -k max -c income --bound pop=20000: --solid
    Which districts are equal and compact, and split few counties?
      -k 7 --criterion polsby_popper --balance pop=1% --keep-whole county
    Which territory should each site serve?
      --sites schools.gpkg --criterion travel --bound pupils=:capacity

    Add -o FILE, --map FILE or --report FILE to keep the answer. To judge or edit
    a plan, see contigua review; for the whole hierarchy, contigua tree.
    """  # noqa: D301
    from contigua._cli.run import run_regions

    run_regions(source, k, flags, outputs, common)


@_command(
    "review tracts.gpkg --labels ward --balance POP=5% --report review.html",
    "review tracts.gpkg --labels ward --id GEOID --balance POP=5% --map edit.html --editable",
    "review tracts.gpkg --labels plan.csv --against ward --balance POP=5% --report both.html",
)
def review(
    source: Source,
    flags: ReviewFlags,
    outputs: PlanOutputFlags,
    common: CommonFlags,
    labels: str = flag(None, "The plan: a column, or a CSV of ids and regions.", "PLAN", MISSING),
) -> None:
    """Judge any plan by bounds and rules, and map, edit or compare it."""
    from contigua._cli.run import run_review

    run_review(source, labels, flags, outputs, common)


@_command(
    "tree counties.shp -c income,age --linkage complete --plot tree.png",
    "tree counties.shp -c income -k 5 --labels cut.csv -o merges.csv",
)
def tree(source: Source, flags: TreeFlags, common: CommonFlags, request: TreeRequest) -> None:
    """Build the whole hierarchy, and draw, cut or export it."""
    from contigua._cli.tree import run_tree

    run_tree(source, flags, request, common)


@_command(
    "scan counties.shp -c income,age", "scan counties.shp -k 4:20 --plot scan.png -o scan.csv"
)
def scan(
    source: Source,
    flags: ScanFlags,
    common: CommonFlags,
    k: str | None = flag(None, "The numbers of regions to try. By default 2:15.", "FIRST:LAST"),
    output: Path | None = flag("Output", "The table: .csv.", "FILE"),
    plot: Path | None = flag("Output", "The plot: .png, .svg or .pdf.", "FILE"),
) -> None:
    """Try a range of k, and suggest one."""
    from contigua._cli.scan import run_scan

    run_scan(source, k, flags, output, plot, common)


@_command(
    "check counties.shp",
    "check tracts.gpkg -k 4 --criterion border --balance POP=0.5%",
    "check counties.shp --link-islands --map links.html --save-weights queen.gal",
)
def check(
    source: Source,
    flags: RunFlags,
    common: CommonFlags,
    k: str | None = flag(None, "The number of regions that the run will have.", "N"),
    map: Path | None = flag("Output", "A map of the links: .html.", "FILE"),
    save_weights: Path | None = flag("Output", "The links: .gal, .gwt or .csv.", "FILE"),
) -> None:
    """Tell what to fix before a run: columns, missing values, shapes, islands and gaps."""
    from contigua._cli.check import run_check

    run_check(source, k, flags, map, save_weights, common)


@_command("europe", "europe --download --out europe")
def europe(
    common: CommonFlags,
    out: Path = _folder(Path("contigua-europe")),
    data: Path | None = flag(None, "The author's Europe.csv.", "FILE"),
    download: bool = flag(None, "Fetch that file from the author, once.", None, False),
) -> None:
    """Reproduce the European countries example of Ferligoj and Batagelj (1982)."""
    from contigua._cli.europe import run_europe

    run_europe(out, data, download, common)


@_command("qgis", "qgis --zip contigua_qgis.zip")
def qgis(
    common: CommonFlags,
    profile: Path | None = flag(
        None, "The folder of a QGIS user profile. By default the usual one.", "DIR"
    ),
    zip: Path | None = flag(None, 'Pack the plugin for "Install from ZIP" instead.', "FILE"),
) -> None:
    """Install the QGIS plugin, which will run contigua from this environment."""
    from contigua._cli.qgis.command import run_qgis

    run_qgis(profile, zip, common)


def main() -> None:
    # The libraries load very many lasting objects. Searching those for garbage, while they load
    # and again at exit, would take a quarter of a small job's time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    # On Windows typer would expand *, ~ and $ in every value, quoted or not.
    app(prog_name="contigua", windows_expand_args=False)
