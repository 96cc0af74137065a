"""The report: one page that needs no network, and prints."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import to_hex

from contigua._base.wording import amount, amounts, counted, lengths
from contigua._drawing import report_text
from contigua._drawing.bounds_plot import bounds_size, draw_bounds
from contigua._drawing.colours import region_colours
from contigua._drawing.figures import data_uri, figure_uri, offscreen
from contigua._drawing.pages import render
from contigua._drawing.scan_plot import COUNTS_SIZE, draw_counts
from contigua._drawing.scene import heading_of
from contigua._drawing.static_map import PrintMap
from contigua._drawing.tree_plot import Cut, draw_tree, tree_size
from contigua._drawing.web_map import region_map
from contigua._files.writing.output import table_bytes
from contigua._problem.pairing import partners
from contigua._problem.shapes import length_unit
from contigua._result.descriptions import particulars_written
from contigua._result.facts import facts_of
from contigua._result.given_plan import given_plan
from contigua._result.hierarchy import Hierarchy
from contigua._result.run import Run
from contigua._result.side_by_side import side_by_side

_HEAT_COLUMNS = 8  # per table, so that each fits a printed page
_FURTHER_COLUMNS = (
    *("seats", "continues", "site", "mean_trip", "longest_trip", "not_nearest", "mean_distance"),
    *("compactness", "reock", "pieces", "stability", "description"),
)
_PANEL_SIZE = 4.6, 4.4  # inches, for each of two maps side by side


def report_page(
    run: Run,
    hierarchy: Hierarchy | None,
    title: str | None,
    view: Any,
    against: Any,
    stability: pd.Series | None,
) -> str:
    """`hierarchy` is the tree that the search started from, if it did."""
    partition, problem = run.partition, run.solver.problem
    facts, colours = facts_of(run, against, stability), region_colours(partition)
    maps = None
    if problem.rows.geometry is not None:
        shares = None if stability is None else run.per_unit(stability)
        web = region_map(partition, title="", view=view, stability=shares, colours=colours)
        drawing = replace(PrintMap.of(partition, "", view, colours), subtitle="")
        figure = offscreen(drawing.draw, drawing.size)
        maps = {
            "web": web.get_root().render(),
            **{kind: figure_uri(figure, kind) for kind in ("png", "svg")},
        }
    columns = [str(name) for name in problem.columns]
    return render(
        "report.html",
        title=heading_of(partition, title)[0],
        asked=report_text.asked(run),
        came_out=report_text.came_out(run),
        facts=facts,
        titles=partition.titles,
        colours=colours,
        maps=maps,
        reviewed=partition.reviewed,
        start=report_text.start(run),
        districts=bool(partition.deviations or problem.keep_whole or problem.previous)
        or run.solver.criterion.of_outlines,
        particulars=particulars_written(partition),
        weighed_by=problem.previous and problem.previous.weighed_by,
        more_room=_more_room(run),
        missed={str(band.bound.column): band.missed for band in partition.bands},
        other=None if against is None else _other_plan(run, against, view, colours),
        bands=_bands(run, colours),
        counts=_counts(run),
        has_values=problem.has_values,
        quantity=run.solver.criterion.quantity,
        distances="mean_distance" in facts["measures"]
        and lengths(partition.reaches, length_unit(problem.rows.geometry)),
        tree=hierarchy and _tree(run, hierarchy, colours),
        column_groups=[
            columns[at : at + _HEAT_COLUMNS] for at in range(0, len(columns), _HEAT_COLUMNS)
        ],
        means={name: amounts(partition.means[:, at]) for at, name in enumerate(columns)},
        downloads={
            name: data_uri(table_bytes(table, ","), "text/csv")
            for name, table in _tables(facts).items()
        },
        shade=_shade,
    )


def _other_plan(run: Run, against: Any, view: Any, colours: list[str]) -> dict[str, Any]:
    ours = run.partition
    theirs = given_plan(ours.whole, run.solver.settings, against, "against")
    name = getattr(against, "name", None)
    paired, maps = partners(theirs.row_labels, ours.row_labels), []
    if ours.problem.rows.geometry is not None:
        # A region takes the colour of its counterpart, so that only the changes strike the eye.
        alike = [colours[at] for at in paired] if paired.min() >= 0 else None
        for plan, fills in ((ours, colours), (theirs, alike)):
            drawing = replace(PrintMap.of(plan, "", view, fills), subtitle="", keyed=False)
            maps.append(figure_uri(offscreen(drawing.draw, _PANEL_SIZE), "png"))
    # The two plans agree on a unit that is in counterparts, or that has no region in either.
    expected = np.append(np.where(paired < 0, ours.k, paired), -1)[theirs.row_labels]
    return {
        "name": "The other plan" if name is None else str(name),
        "figures": side_by_side(ours, theirs),
        "changed": counted((expected != ours.row_labels).sum(), "unit"),
        "maps": maps,
    }


def _bands(run: Run, colours: list[str]) -> list[str]:
    partition = run.partition
    draw = partial(draw_bounds, titles=partition.titles, colours=colours)
    return [
        figure_uri(offscreen(partial(draw, band=band), bounds_size(partition.k)), "svg")
        for band in partition.bands
    ]


def _more_room(run: Run) -> list[dict[str, str]]:
    """A row for this plan, and one for each that a higher cap allowed."""
    plans = [("This plan", run.partition)]
    for option, cap, plan in run.comparisons.with_more_room:
        plans.append(
            (f"Up to {cap:,} splits" if option == "max_splits" else f"Up to {cap:.0%} moved", plan)
        )
    rows, quantity = list[dict[str, str]](), run.solver.criterion.quantity
    for title, plan in plans:
        value, row = run.solver.objective.value(plan.labels), {"": title}
        row |= {} if plan.splits is None else {"Splits": f"{plan.splits:,}"}
        row |= {} if plan.moved is None else {"Moved": f"{plan.moved:.2%}"}
        row[quantity[0].upper() + quantity[1:]] = amount(value)
        change = value / run.outcome.objective - 1 if run.outcome.objective else 0.0
        rows.append(row | {"Change": f"{change:+z.1%}" if rows else ""})
    return rows if len(rows) > 1 else []


def _counts(run: Run) -> str | None:
    fits = run.comparisons.fit_by_count
    if run.outcome.k_limit is None or len(fits) < 2:
        return None
    draw = partial(draw_counts, fits=fits, found=run.partition.k, limit=run.outcome.k_limit)
    return figure_uri(offscreen(draw, COUNTS_SIZE), "svg")


def _tree(run: Run, hierarchy: Hierarchy, colours: list[str]) -> str:
    start, partition = run.outcome.start, run.partition
    heirs = pd.Series(partition.labels).groupby(start).agg(lambda labels: labels.mode()[0])
    cut = Cut(start, [colours[heir] for heir in heirs])
    leaves = int(np.clip(2 * partition.k, 30, 60))
    size = tree_size(len(start), leaves)
    return figure_uri(offscreen(lambda ax: draw_tree(ax, hierarchy, leaves, cut), size), "svg")


def _tables(facts: dict[str, Any]) -> dict[str, pd.DataFrame]:
    """The page's tables, with all their digits."""
    regions = pd.DataFrame(facts["regions"]).rename(columns={"name": "region_name"})
    keys = regions.filter(["region", "region_name"])

    def spread(part: str, suffix: str) -> pd.DataFrame:
        return pd.DataFrame(regions[part].tolist()).add_suffix(suffix)

    totals, deviations = spread("totals", "_total"), spread("deviations", "_deviation")
    capacities = spread("capacities", "_capacity")
    means, commonest = spread("means", "_mean"), spread("commonest", "_commonest")
    others = regions.filter(_FURTHER_COLUMNS)
    overall = {name: value for name, value in facts["measures"].items() if name != "r2_by_column"}
    overall |= {f"r2_{name}": r2 for name, r2 in facts["measures"]["r2_by_column"].items()}
    return {
        "regions": pd.concat(
            [keys, regions["size"], totals, deviations, capacities, others], axis=1
        ),
        "transfers": pd.DataFrame(facts["transfers"]),
        "profiles": pd.concat([keys, means, commonest], axis=1),
        "measures": pd.DataFrame(overall.items(), columns=["measure", "value"]).dropna(),
    }


def _shade(score: float) -> str:
    """A tint that stays light enough to write on."""
    return to_hex(colormaps["RdBu_r"](0.5 + 0.14 * float(np.clip(score, -2, 2))))
