"""The fit over a range of k, and its elbow."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np
import pandas as pd

from contigua._base.errors import InfeasibleError, InputError
from contigua._base.notices import notify, silenced, warn
from contigua._base.progress import stage
from contigua._base.wording import listing
from contigua._driver.counts import counts_for
from contigua._driver.feasibility import require_count
from contigua._driver.solver import Outcome, Solver
from contigua._result.pairs import SAMPLE, pair_measures
from contigua._result.partition import Partition

_ELBOW_RULE = (
    "The elbow: the k at which {} the straight line to the last k, drawn "
    "from one region fewer than the first k (or from the first k, if the map allows no fewer)."
)
_DEFAULT_COUNTS = 14


def scan_counts(solver: Solver, counts: Iterable[int] | None) -> tuple[pd.DataFrame, int, str]:
    """The table, the suggested k, and the rule that picked it."""
    problem = solver.problem
    if counts is None:
        # A balance moves with k, so only the other bounds limit it.
        possible = counts_for(problem, solver.settings, None)[1]
        counts = (possible[possible[0] == 1 :] or possible)[:_DEFAULT_COUNTS]
    if not isinstance(counts, Iterable) or not (wanted := list(counts)):
        raise InputError(
            f"k must be the numbers of regions to try, such as range(2, 13), not {counts!r}."
        )
    for k in wanted:
        require_count(problem, k)
    wanted = sorted(set(wanted))
    rows, fits, refusals = {}, {}, {}
    with stage("Scanning") as report:
        for done, k in enumerate(wanted):
            report(done / len(wanted))
            try:
                outcome = solver.solve(k)
            except InfeasibleError as error:
                refusals[k] = error
                continue
            partition = Partition(problem, outcome.labels)
            fits[k] = _fit(solver, outcome)
            rows[k] = {
                "objective": outcome.objective,
                "r2": partition.r2,
                "pseudo_f": partition.pseudo_f,
                "silhouette": pair_measures(problem, outcome.labels, SAMPLE).silhouette,
                "smallest": partition.sizes.min(),
                "largest": partition.sizes.max(),
            }
    if not rows:
        raise refusals[wanted[0]]
    if refusals:
        warn(f"The bounds were not met at k = {listing(refusals, 30)}.")
    if problem.units > SAMPLE and problem.has_values:
        notify(f"The silhouette is that of a sample of {SAMPLE:,} units.")
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("k")
    by_shape = not solver.criterion.compares_columns
    curve = "the criterion lies farthest below" if by_shape else "R² lies farthest above"
    return table, _elbow(solver, pd.Series(fits)), _ELBOW_RULE.format(curve)


def _fit(solver: Solver, outcome: Outcome) -> float:
    """What rises with k: R², or for a criterion of shape its value with the sign turned."""
    if not solver.criterion.compares_columns:
        return -outcome.objective
    return Partition(solver.problem, outcome.labels).r2


def _elbow(solver: Solver, r2: pd.Series) -> int:
    first = r2.index[0], r2.iloc[0]
    # Starting one lower lets the first k be the elbow too.
    if r2.index[0] > solver.problem.pieces.max() + 1:
        with suppress(InputError), silenced():
            first = r2.index[0] - 1, _fit(solver, solver.solve(int(r2.index[0]) - 1))
    line = np.interp(r2.index, (first[0], r2.index[-1]), (first[1], r2.iloc[-1]))
    return int((r2 - line).idxmax())
