"""The report: one page that needs no network, and prints."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import to_hex

from contigua._base.wording import amounts
from contigua._drawing.colours import region_colours
from contigua._drawing.figures import data_uri, offscreen
from contigua._drawing.pages import render
from contigua._drawing.scene import default_heading
from contigua._drawing.static_map import PrintMap
from contigua._drawing.tree_plot import Cut, draw_tree, tree_size
from contigua._drawing.web_map import region_map
from contigua._result.hierarchy import Hierarchy
from contigua._result.run import Run

_HEAT_COLUMNS = 8  # per table, so that each fits a printed page


def report_page(
    run: Run,
    hierarchy: Hierarchy | None,
    title: str | None,
    view: Any,
    against: Any,
    stability: pd.Series | None,
) -> str:
    """`hierarchy` is the tree that the search started from, if it did."""
    partition, problem = run.partition, run.recipe.problem
    facts, colours = run.facts(against, stability), region_colours(partition)
    heading, subtitle = default_heading(partition)
    web = still = tree = None
    if problem.rows.geometry is not None:
        shares = None if stability is None else run.per_unit(stability)
        web = region_map(partition, view=view, stability=shares).get_root().render()
        drawing = replace(PrintMap.of(partition, "", view), subtitle="")
        still = data_uri(offscreen(drawing.draw, drawing.size), "png")
    if hierarchy is not None:
        start = run.outcome.start
        heirs = pd.Series(partition.labels).groupby(start).agg(lambda labels: labels.mode()[0])
        cut, leaves = (
            Cut(start, [colours[heir] for heir in heirs]),
            int(np.clip(2 * partition.k, 30, 60)),
        )
        figure = offscreen(
            lambda ax: draw_tree(ax, hierarchy, leaves, cut), tree_size(problem.units, leaves)
        )
        tree = data_uri(figure, "svg")
    columns = facts["columns"]
    return render(
        "report.html",
        title=heading if title is None else title,
        subtitle=subtitle,
        facts=facts,
        colours=colours,
        web_map=web,
        still_map=still,
        tree=tree,
        column_groups=[
            columns[at : at + _HEAT_COLUMNS] for at in range(0, len(columns), _HEAT_COLUMNS)
        ],
        means={name: amounts(partition.means[:, at]) for at, name in enumerate(columns)},
        spreads=amounts(partition.within / partition.sizes),
        shade=_shade,
    )


def _shade(score: float) -> str:
    """A tint that stays light enough to write on."""
    return to_hex(colormaps["RdBu_r"](0.5 + 0.14 * float(np.clip(score, -2, 2))))
