"""What came of a plan's balance, wholes, old regions and sites, for the terminal and the report."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from contigua._base.wording import amount, counted, in_words
from contigua._result.run import Run
from contigua._result.tables import split_wholes
from contigua._result.trips import Trips


def findings(run: Run) -> Iterator[str]:
    partition, problem = run.partition, run.partition.problem
    for name, shares in partition.deviations.items():
        yield (
            f"The deviations of {name} run from {shares.min():+z.2%} to {shares.max():+z.2%}, an "
            f"overall range of {np.ptp(shares):.2%}."
        )
    if areas := problem.keep_whole:
        split = split_wholes(partition)
        yield (
            f"The plan has {counted(partition.splits or 0, 'split')}, in {len(split):,} of the "
            f"{counted(len(areas.texts), 'area')} of {areas.column}: {in_words(split, 12)}."
            if split
            else f"No {areas.column} is split."
        )
    if previous := problem.previous:
        moves, by = partition.moves, previous.weighed_by
        size = counted(moves.sum(), "unit")
        size = size if by is None else f"{amount(previous.weights[moves].sum())}, in {size}"
        yield f"{partition.moved:.2%} of {counted_by(by)} moved to another region ({size})."
        if closed := [name for at, name in enumerate(previous.names) if at not in partition.old]:  # type: ignore[operator]
            yield f"No region continues the old {in_words(closed)}."
    if partition.trips:
        yield from _trips(run, partition.trips)


def counted_by(column: Any) -> str:
    """What a share is of. Weights that came as an array are recorded as <its type>."""
    if column is None:
        return "the units"
    return "the weight" if str(column).startswith("<") else str(column)


def _trips(run: Run, trips: Trips) -> Iterator[str]:
    overall, whom = trips.overall, counted_by(run.settings["sample_weight"])
    mean, longest = (trips.text(overall[name]) for name in ("mean_trip", "longest_trip"))
    yield (
        f"The mean trip to a site is {mean} and the longest {longest}, "
        f"{'in a straight line' if trips.unit else 'by the given costs'}."
    )
    yield f"The site is not the nearest one for {overall['not_nearest']:.1%} of {whom}."
    if (above := run.above_bound) is not None and run.solver.criterion.needs == "sites":
        least = trips.text(overall["mean_trip"] / (1 + above))
        yield f"The mean trip is {above:.2%} above {least}, which no plan for this task can beat."
