"""What was asked and what came out, in a planner's words."""

from dataclasses import replace

import numpy as np

from contigua._base.wording import amount, counted, in_words, length
from contigua._problem.bounds import Bound
from contigua._problem.labels import broken_regions
from contigua._problem.shapes import length_unit
from contigua._result.run import Run
from contigua._result.side_by_side import span


def asked(run: Run) -> list[str]:
    problem, settings = run.partition.whole, run.solver.settings
    kind = "region" if problem.adjacency is None else "connected region"
    count = {
        "max": f"as many {kind}s as the bounds allow",
        "min": f"as few {kind}s as the bounds allow",
    }
    wanted = count.get(str(run.wanted), counted(run.partition.k, kind))
    lines = [f"Group {counted(problem.units, 'unit')} into {wanted}.", _aim(run)]
    if run.reviewed:
        lines[0] = f"Review a plan that should put {counted(problem.units, 'unit')} into {wanted}."
    lines += [f"Give every region {_band(bound)}." for bound in problem.bounds]
    if settings["sample_weight"] is not None:
        by = run.settings["sample_weight"]
        lines.append(f"Let each unit count by its {'weight' if str(by).startswith('<') else by}.")
    rules = problem.rules
    for coding, rule in (
        (rules.within, "Let no region cross from one {} to another."),
        (rules.together, "Keep the units of each {} in one region."),
        (rules.fixed, "Give each {} a region of its own."),
    ):
        lines += [rule.format(coding.column)] if coding else []
    if settings["solid"]:
        lines.append("Make the regions solid: held together by shared borders, and not frayed.")
    elif settings["compactness"]:
        lines.append("Keep the borders between regions short.")
    return lines


def _aim(run: Run) -> str:
    names = [
        str(one.name) + (f" (weight {one.weight:g})" if one.weight != 1 else "")
        for one in run.solver.problem.attributes
    ]
    alike = f"alike in {in_words(names, 12)}" if names else "alike by the given distances"
    return run.solver.criterion.aim.format(alike=alike)


def _band(bound: Bound) -> str:
    if bound.tolerance is not None:
        share = f"a total {bound.column} within {100 * bound.tolerance:g}% of an equal share"
        also = bound.low > 0 or bound.high < np.inf
        return f"{share}, and {_band(replace(bound, tolerance=None))}" if also else share
    low, high = amount(bound.low), amount(bound.high)
    if bound.high == np.inf:
        extent = f"at least {low}"
    elif bound.low == bound.high:
        extent = f"exactly {low}"
    else:
        extent = f"at most {high}" if bound.low == 0 else f"{low} to {high}"
    return _of_units(extent) if bound.column is None else f"a total {bound.column} of {extent}"


def came_out(run: Run) -> list[str]:
    partition, problem = run.partition, run.solver.problem
    lines, shown = [], run.solver.criterion.shown_as
    if (limit := run.outcome.k_limit) is not None:
        beyond = "more" if run.wanted == "max" else "fewer"
        verdict = (
            f"No {beyond} are possible"
            if limit == partition.k
            else f"No {beyond} than {limit:,} could be possible"
        )
        lines.append(f"The search found {counted(partition.k, 'region')}. {verdict}.")
    lines.append(f"The regions have {_of_units(span(partition.sizes))} each.")
    if problem.has_values:
        lines.append(
            f"They account for {partition.r2:.0%} of the variation between units "
            f"(R²\xa0=\xa0{partition.r2:.3f}). The rest lies within them."
        )
    if problem.bounds:
        totals = [f"{name} is {span(sums)}" for name, sums in partition.bounded_totals.items()]
        missed = np.any([band.missed for band in partition.bands], axis=0).sum()
        verdict = (
            f"The bounds are missed in {counted(missed, 'region')}"
            if missed
            else "Every region is within its bounds"
        )
        lines.append(verdict + (f": {in_words(totals)}." if totals else "."))
    for name, shares in partition.deviations.items():
        lines.append(
            f"No region's {name} is more than {np.abs(shares).max():.2%} from an equal share."
        )
    if shown == "cut_links":
        lines.append(_borders(run))
    if shown == "mean_distance":
        reach = length(
            np.average(partition.reaches, weights=partition.masses),
            length_unit(problem.rows.geometry),
        )
        lines.append(f"The mean distance to a region's centre is {reach}, in a straight line.")
    lines += [run.verdict] if run.verdict else []
    if problem.ground is not None and (pieces := partition.pieces.sum()) > partition.k:
        joined = problem.adjacency and not len(broken_regions(problem, partition.labels))
        lines.append(
            f"On the ground they lie in {pieces:,} pieces"
            + (", which meet at corners or are linked across gaps." if joined else ".")
        )
    if free := run.comparisons.without_shape:
        cost = free.r2 - partition.r2
        price = f"cost {cost:.3f} in R²" if round(cost, 3) > 0 else "cost nothing in R²"
        lines.append(
            f"The shape {price}. {_borders(run)} With no regard to shape they would separate "
            f"{problem.cut_links(free.labels):,}, and R² would be {free.r2:.3f}."
        )
    if dropped := len(problem.rows.frame) - partition.whole.units:
        lines.append(f"Left out: {counted(dropped, 'unit')}. The notes on the data say why.")
    return lines


def _borders(run: Run) -> str:
    cut = run.solver.problem.cut_links(run.partition.labels) or 0
    return f"The borders separate {counted(cut, 'pair')} of neighbours."


def _of_units(extent: str) -> str:
    return f"{extent} unit{'' if extent.split()[-1] == '1' else 's'}"
