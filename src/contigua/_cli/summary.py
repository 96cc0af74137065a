"""What `run` and `review` print of their regions."""

from itertools import islice
from typing import Any

import pandas as pd

from contigua._api.regions_result import Regionalization
from contigua._base.notices import gathered
from contigua._base.wording import amount, amounts, counted
from contigua._cli.terminal import say, say_table
from contigua._drawing.colours import BORDER, NO_REGION, region_colours
from contigua._result.descriptions import headline, mean_distance, particulars_written, written
from contigua._result.findings import findings

_MOST_ROWS, _MOST_COLUMNS = 50, 7


def json_facts(
    result: Regionalization, command: str, stability: pd.Series | None = None
) -> dict[str, Any]:
    facts = result.to_dict(stability=stability)
    return facts | {"command": command, "notices": gathered(), "legend": _legend(result)}


def _legend(result: Regionalization) -> dict[str, Any]:
    """What another program needs to draw the regions as the maps and the report do."""
    return {
        "titles": result._partition.titles,
        "colours": region_colours(result._partition),
        "dropped_colour": NO_REGION,
        "border_colour": BORDER,
    }


def say_regions(result: Regionalization) -> None:
    partition, k, criterion = result._partition, result.k, result._run.solver.criterion
    table, reviewed = {"region": partition.tags}, partition.reviewed
    table |= (
        {"name": list(partition.names)} if partition.names and not partition.goes_by_names else {}
    )
    left = 1 if partition.goes_by_names else 2 * bool(partition.names)
    table["units"] = amounts(partition.sizes)
    for name, totals in partition.bounded_totals.items():
        table[f"{name}_total"] = amounts(totals)
        if name in partition.deviations:
            table[f"{name}_deviation"] = [f"{share:+z.2%}" for share in partition.deviations[name]]
        if name in partition.capacities:
            table[f"{name}_capacity"] = written(partition.capacities[name])
    table |= particulars_written(partition)
    described = dict(zip(partition.problem.columns, map(amounts, partition.means.T), strict=True))
    described |= {name: kinds for name, (kinds, _) in partition.commonest.items()}
    columns = [*table.items(), *islice(described.items(), _MOST_COLUMNS)]
    rows = zip(*(cells[:_MOST_ROWS] for _, cells in columns), strict=True)
    say_table([str(name) for name, _ in columns], rows, left=left)
    if k > _MOST_ROWS or len(described) > _MOST_COLUMNS:
        say("The table is cut short; --json and --report give every region and column.")
    figures = [f"R² = {result.r2:.4f}"] if partition.problem.has_values else [headline(partition)]
    if criterion.shown_as == "mean_distance":
        figures.append(f"mean distance to the centre = {mean_distance(partition)}")
    elif criterion.shown_as == "cut_links":
        figures.append(f"cut links = {result.objective:,.0f} (neighbours in different regions)")
    else:
        reached, initial = amount(result.objective), amount(result.initial_objective)
        # A start can be lower, if it broke a bound or a cap.
        gained = not reviewed and result.objective <= result.initial_objective
        before = f" (before the search {initial})" if gained else ""
        figures.append(f"{criterion.quantity} = {reached}{before}")
    say("\n" + "   ".join(figures))
    for line in findings(result._run):
        say(line)
    if result._run.verdict:
        say(result._run.verdict)
    if result.k_limit is not None:
        beyond = "more" if result._run.wanted == "max" else "fewer"
        say(f"Found {counted(k, 'region')}; there cannot be {beyond} than {result.k_limit:,}.")
    if (against := result._run.against) is not None:
        rand = result.measures().adjusted_rand
        say(f"Adjusted Rand index against {against.name} = {rand:.3f} (1 is the same, 0 is chance)")
