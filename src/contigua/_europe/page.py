"""The example's map and page."""

from dataclasses import replace

import geopandas as gpd
import numpy as np
from scipy.optimize import linear_sum_assignment

from contigua._api.options import PROBLEM_OPTIONS, Options
from contigua._base.notices import silenced
from contigua._base.version import __version__
from contigua._drawing.colours import PALETTE
from contigua._drawing.figures import data_uri, offscreen
from contigua._drawing.pages import render
from contigua._drawing.static_map import PrintMap
from contigua._drawing.web_map import region_map
from contigua._europe.data import URL
from contigua._europe.study import PRINTED, TITLES, VIEW, K, Study, relation
from contigua._result.labels import given_labels
from contigua._result.partition import Partition
from contigua._result.run import plain

NOT_RECOMPUTED = (
    "These are the four partitions printed in the paper's Table 4. They were not recomputed, "
    "since the indicators have no licence and are not shipped. To get them, run "
    f"`contigua europe --download`, or save {URL} and name it with --data."
)


def pages(layer: gpd.GeoDataFrame, study: Study | None) -> tuple[str, str]:
    """Return the interactive map and the whole page."""
    with silenced():
        # Only the shapes and links are wanted here, so the one column is set aside again.
        problem = Options.of(
            {"columns": "relational_local", **relation()}, PROBLEM_OPTIONS
        ).problem(layer)
    problem = replace(problem, columns=[], values=problem.values[:, :0])
    columns = {name: layer[name] for name in PRINTED}
    scores = {name: f"Printed partition, P = {value:.3f}" for name, value in PRINTED.items()}
    if study is not None:
        columns["optimum"] = study.results["optimum"].labels
        scores["optimum"] = f"Recomputed, P = {study.results['optimum'].objective:.3f}"
    partitions = {
        name: Partition(problem, given_labels(problem, labels, name)[0])
        for name, labels in columns.items()
    }
    reference = list(partitions.values())[-1]
    panels = []
    for name, partition in partitions.items():
        drawing = replace(
            PrintMap.of(partition, TITLES[name], VIEW),
            subtitle=scores[name],
            colours=_colours_like(partition, reference),
            legend=False,
        )
        groups = [
            sorted(layer["code"].iloc[problem.order[partition.labels == at]]) for at in range(K)
        ]
        image = data_uri(offscreen(drawing.draw, (3.2, 3.2)), "png")
        panels.append(
            {
                "title": TITLES[name],
                "image": image,
                "groups": zip(drawing.colours, groups, strict=True),
            }
        )
    if study is None:
        subtitle = "As printed in 1982 (P = 3.023); not recomputed"
        drawn = region_map(
            reference, title=TITLES["relational_local"], subtitle=subtitle, view=VIEW
        )
    else:
        drawn = study.results["optimum"].explore(title="Europe in six regions", view=VIEW)
    web_map = drawn.get_root().render()
    page = render(
        "europe.html",
        title="European countries, 1982",
        subtitle="From Ferligoj and Batagelj, Clustering with relational constraint, "
        "Psychometrika 47(4).",
        caveat=NOT_RECOMPUTED if study is None else None,
        panels=panels,
        web_map=web_map,
        titles=TITLES,
        table3=study and plain(study.table3.to_dict("index")),
        table4=study and plain(study.table4.to_dict("index")),
        version=__version__,
    )
    return web_map, page


def _colours_like(partition: Partition, reference: Partition) -> list[str]:
    """Give like groups like colours in all panels."""
    overlap = np.zeros((K, K))
    np.add.at(overlap, (partition.labels, reference.labels), 1)
    return [PALETTE[match] for match in linear_sum_assignment(overlap, maximize=True)[1]]
