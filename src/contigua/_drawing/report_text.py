"""What was asked and what came out, in a planner's words."""

import numpy as np

from contigua._base.wording import amount, counted, in_words
from contigua._problem.bounds import Bound
from contigua._result.run import Run


def asked(run: Run) -> list[str]:
    problem, settings = run.recipe.problem, run.recipe.settings
    kind = "region" if problem.adjacency is None else "connected region"
    lines = [f"Group {counted(problem.units, 'unit')} into {counted(run.partition.k, kind)}."]
    alike = (
        f"alike in {in_words(problem.columns, 12)}"
        if problem.columns
        else "alike by the given distances"
    )
    if settings["criterion"] == "diameter":
        lines.append(f"Make the two most different units of any region {alike}, as far as can be.")
    else:
        lines.append(f"Make the units of each region {alike}.")
    lines += [f"Give every region {_band(bound)}." for bound in problem.bounds]
    if settings["solid"]:
        lines.append("Make the regions solid: held together by shared borders, and not frayed.")
    elif settings["compactness"]:
        lines.append("Keep the borders between regions short.")
    return lines


def _band(bound: Bound) -> str:
    low, high = amount(bound.low), amount(bound.high)
    if bound.high == np.inf:
        extent = f"at least {low}"
    else:
        extent = f"at most {high}" if bound.low == 0 else f"{low} to {high}"
    return f"{extent} units" if bound.column is None else f"a total {bound.column} of {extent}"


def came_out(run: Run) -> list[str]:
    partition, problem = run.partition, run.recipe.problem
    lines = [
        f"The regions have {_span(partition.sizes)} units each.",
        f"They account for {partition.r2:.0%} of the variation between units (R² = "
        f"{partition.r2:.3f}). The rest lies within them.",
    ]
    if problem.bounds:
        totals = [f"{name} is {_span(sums)}" for name, sums in partition.bounded_totals.items()]
        lines.append(
            "Every region is within its bounds" + (f": {in_words(totals)}." if totals else ".")
        )
    if problem.ground is not None and (pieces := partition.pieces.sum()) > partition.k:
        lines.append(
            f"On the ground they lie in {pieces:,} pieces"
            + (", which meet at corners or are linked across gaps." if problem.adjacency else ".")
        )
    if (links := problem.ground or problem.adjacency) and (free := run.without_shape):
        cost, cuts = (
            free.r2 - partition.r2,
            [links.cut_links(one.labels) for one in (free, partition)],
        )
        price = f"cost {cost:.3f} in R²" if round(cost, 3) > 0 else "cost nothing in R²"
        lines.append(
            f"The shape {price}. With no regard to shape the same search reaches {free.r2:.3f}, "
            f"and its borders part {cuts[0]:,} pairs of neighbours where these part {cuts[1]:,}."
        )
    if dropped := len(problem.rows.frame) - problem.units:
        lines.append(f"Left out: {counted(dropped, 'unit')}. The notes on the data say why.")
    return lines


def _span(values: np.ndarray) -> str:
    least, most = amount(values.min()), amount(values.max())
    return least if least == most else f"{least} to {most}"
