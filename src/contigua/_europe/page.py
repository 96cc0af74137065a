"""The example's map and page."""

from dataclasses import replace
from typing import Any

import geopandas as gpd

from contigua._base.notices import silenced
from contigua._base.version import __version__
from contigua._drawing.colours import region_colours
from contigua._drawing.figures import figure_uri, offscreen
from contigua._drawing.pages import render
from contigua._drawing.static_map import PrintMap
from contigua._drawing.web_map import region_map
from contigua._europe.data import URL
from contigua._europe.study import PRINTED, TITLES, VIEW, Study, relation
from contigua._options.resolving import resolve_options
from contigua._problem.building import build_problem
from contigua._problem.labels import given_labels
from contigua._problem.pairing import partners
from contigua._result.facts import plain
from contigua._result.partition import Partition

NOT_RECOMPUTED = (
    "These are the four partitions printed in the paper's Table 4. They were not recomputed, "
    "since the indicators have no licence and are not shipped. To get them, run "
    f"`contigua europe --download`, or save {URL} and name it with --data."
)


def pages(layer: gpd.GeoDataFrame, study: Study | None) -> tuple[str, str]:
    """Return the interactive map and the whole page."""
    with silenced():
        # Only the shapes and links are wanted here, so the one column is set aside again.
        problem = build_problem(layer, resolve_options(relation(), columns="relational_local"))
    problem = replace(problem, attributes=[])
    partitions = {
        name: Partition(problem, given_labels(problem, name, name)[0]) for name in PRINTED
    }
    captions = {name: f"Printed partition, P = {value:.3f}" for name, value in PRINTED.items()}
    if study is not None:
        partitions["optimum"] = study.optimum._partition
        captions["optimum"] = f"Recomputed, P = {study.optimum.objective:.3f}"
    name, main = list(partitions.items())[-1]
    drawn = region_map(main, title=TITLES[name], subtitle=captions[name], view=VIEW)
    web_map = drawn.get_root().render()
    page = render(
        "europe.html",
        title="European countries, 1982",
        subtitle="From Ferligoj and Batagelj, Clustering with relational constraint, "
        "Psychometrika 47(4).",
        caveat=NOT_RECOMPUTED if study is None else None,
        panels=[
            _panel(partitions[name], main, TITLES[name], captions[name]) for name in partitions
        ],
        web_map=web_map,
        titles=TITLES,
        verdict=study and study.optimum._run.verdict,
        table3=study and plain(study.table3.to_dict("index")),
        table4=study and plain(study.table4.to_dict("index")),
        version=__version__,
    )
    return web_map, page


def _panel(partition: Partition, main: Partition, title: str, caption: str) -> dict[str, Any]:
    """A small map in which each group has the colour of its likeness in the main partition."""
    labels, palette = partition.row_labels, region_colours(main)
    colours = [palette[match] for match in partners(labels, main.row_labels)]
    drawing = replace(PrintMap.of(partition, title, VIEW, colours), subtitle=caption, bare=True)
    codes = partition.problem.rows.frame["code"]
    return {
        "title": title,
        "image": figure_uri(offscreen(drawing.draw, (3.4, 3.4)), "png"),
        "groups": [(colour, codes[labels == at].tolist()) for at, colour in enumerate(colours)],
    }
