"""What was asked and what came out, in a planner's words."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from contigua._base.wording import amount, counted, in_words
from contigua._options.starts import RandomStart
from contigua._problem.bounds import Bound
from contigua._problem.labels import broken_regions
from contigua._result.descriptions import mean_distance, of_units, span
from contigua._result.findings import counted_by, findings
from contigua._result.run import Run


def asked(run: Run) -> list[str]:
    problem, settings = run.partition.whole, run.solver.settings
    kind = "region" if problem.adjacency is None else "connected region"
    count = {
        "max": f"as many {kind}s as the bounds allow",
        "min": f"as few {kind}s as the bounds allow",
    }
    wanted = count.get(str(run.wanted), counted(run.partition.k, kind))
    lines = [f"Group {counted(problem.units, 'unit')} into {wanted}.", _aim(run)]
    if run.partition.reviewed:
        lines[0] = f"Review a plan that should put {counted(problem.units, 'unit')} into {wanted}."
    share = "an equal share" if run.partition.seats is None else "its share by seats"
    lines += [f"Give every region {_band(bound, share)}." for bound in problem.bounds]
    lines += _wishes(run)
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


def _wishes(run: Run) -> Iterator[str]:
    problem, settings = run.partition.whole, run.solver.settings
    if problem.roster and problem.roster.seats is not None:
        yield f"Give the regions {in_words([amount(n) for n in problem.roster.seats], 12)} seats."
    if problem.sites:
        costs = "as straight lines" if problem.travel is None else "by the given table of costs"
        yield f"Let each region hold its own site, and measure the trips {costs}."
    if problem.keep_whole:
        most = settings["max_splits"]
        limit = "as few splits as possible" if most is None else f"at most {counted(most, 'split')}"
        yield f"Keep each {problem.keep_whole.column} whole where it can be, with {limit}."
    if previous := problem.previous:
        share, whom = settings["max_moved"], counted_by(previous.weighed_by)
        limit = f"at most {100 * (share or 0):g}% of {whom}"
        limit = f"little more of {whom} than is needed" if share is None else limit
        source = "" if previous.column is None else f" ({previous.column})"
        yield f"Stay close to the {counted(len(previous.names), 'old region')}{source}."
        yield f"Move {limit}."
    if share := settings["nearness"]:
        yield f"Let nearness on the ground count for {100 * share:g}%, and likeness for the rest."


def _aim(run: Run) -> str:
    names = [
        str(one.name) + (f" (weight {one.weight:g})" if one.weight != 1 else "")
        for one in run.solver.problem.attributes
    ]
    alike = f"alike in {in_words(names, 12)}" if names else "alike by the given distances"
    return run.solver.criterion.aim.format(alike=alike)


def _band(bound: Bound, share: str) -> str:
    has_floor = bound.low_column or bound.low > 0
    has_ceiling = bound.high_column or bound.high < np.inf
    if bound.tolerance is not None:
        near = f"a total {bound.column} within {100 * bound.tolerance:g}% of {share}"
        also = has_floor or has_ceiling
        return f"{near}, and {_band(replace(bound, tolerance=None), share)}" if also else near
    low, high = (
        amount(end) if column is None else f"its site's {column}"
        for end, column in ((bound.low, bound.low_column), (bound.high, bound.high_column))
    )
    if not has_ceiling:
        extent = f"at least {low}"
    elif (bound.low, bound.low_column) == (bound.high, bound.high_column):
        extent = f"exactly {low}"
    else:
        extent = f"{low} to {high}" if has_floor else f"at most {high}"
    return of_units(extent) if bound.column is None else f"a total {bound.column} of {extent}"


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
    lines.append(f"The regions have {of_units(span(partition.sizes))} each.")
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
    lines += findings(run)
    if shown == "cut_links":
        lines.append(_borders(run))
    if shown == "mean_distance":
        reach = mean_distance(partition)
        lines.append(f"The mean distance to a region's centre is {reach}, in a straight line.")
    lines += [run.verdict] if run.verdict else []
    if problem.ground is not None and (pieces := partition.pieces.sum()) > partition.k:
        joined = problem.adjacency and not len(broken_regions(problem, partition.labels))
        lines.append(
            f"On the ground they lie in {pieces:,} pieces"
            + (", which meet at corners or are linked across gaps." if joined else ".")
        )
    if free := run.comparisons.without_shape:
        lines.append(
            f"The shape {_cost(free.r2 - partition.r2)}. {_borders(run)} With no regard to shape "
            f"they would separate {problem.cut_links(free.labels):,}, and R² would be "
            f"{free.r2:.3f}."
        )
    if free := run.comparisons.without_nearness:
        lines.append(
            f"Nearness {_cost(free.r2 - partition.r2)}, which would be {free.r2:.3f} without it."
        )
    if dropped := len(problem.rows.frame) - partition.whole.units:
        lines.append(f"Left out: {counted(dropped, 'unit')}. The notes on the data say why.")
    return lines


def _cost(loss: float) -> str:
    return f"cost {loss:.3f} in R²" if round(loss, 3) > 0 else "cost nothing in R²"


def start(run: Run) -> str:
    """How the first regions were made."""
    problem, settings = run.solver.problem, run.solver.settings
    init, ways = settings["init"], []
    drawn = isinstance(init, str | RandomStart)
    if problem.previous:
        ways.append("the old plan, with each region made one piece")
    elif problem.sites and drawn:
        ways.append(
            "the cheapest assignment of units to sites within the bounds (a transportation "
            "problem), with each region then made one piece"
        )
    if problem.keep_whole and not problem.sites and settings["effort"] != "none":
        ways.append(
            f"clusters of whole areas of {problem.keep_whole.column}, each cut into its regions "
            "with few splits"
        )
    usual = not ways or (
        settings["max_splits"] is not None and not (problem.previous or problem.sites)
    )
    if not drawn or (usual and init != "tree"):
        ways.append("the regions named under init below")
    elif usual:
        groups = "" if problem.groups is None else ", and groups that must stay together,"
        ways.append(f"neighbouring units{groups} that were merged step by step")
    return f"The search started from {'; and from '.join(ways)}."


def _borders(run: Run) -> str:
    cut = run.solver.problem.cut_links(run.partition.labels) or 0
    return f"The borders separate {counted(cut, 'pair')} of neighbours."
