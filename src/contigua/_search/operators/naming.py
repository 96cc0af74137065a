"""The assignment step: which row of the table each new region takes."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from contigua._arrays.compiled import Ints
from contigua._arrays.limits import excess
from contigua._search import tuning
from contigua._search.state.task import Task

_PRIORITY = 1e-4  # Each concern counts this much beside the one before.


def named(task: Task, labels: Ints) -> Ints:
    """Renumber the regions: each holds its site, then fits its bounds, and then suits the terms."""
    if (table := task.named) is None:
        return labels
    k, sited = task.k, table.sited
    rows = np.full(k, -1, np.int32)
    holders, first = np.unique(labels[task.sites], return_index=True)
    rows[holders] = sited[first]
    free, vacant = np.flatnonzero(rows < 0), np.setdiff1d(np.arange(k), rows)
    rows[free] = vacant
    if 1 < len(free) <= tuning.MOST_ASSIGNED:
        totals = task.limits.totals(labels, k)[free, None]
        misfits = excess(totals, table.low[vacant], table.high[vacant]) / task.limits.norm
        concerns = [np.square(misfits).sum(axis=2)]
        for term in (*(cap.term for cap in task.caps), *(term for _, term in task.terms)):
            if (by_row := term.costs_by_row(labels, k)) is not None:
                concerns.append(by_row[np.ix_(free, vacant)])
        costs = sum(_PRIORITY**at * one / (one.max() or 1.0) for at, one in enumerate(concerns))
        rows[free] = vacant[linear_sum_assignment(costs)[1]]
    return rows[labels]
