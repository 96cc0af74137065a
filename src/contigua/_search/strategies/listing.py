"""The optimum under any sum of terms, on a map so small that all its regions can be listed.

An integer programme gives each row of the table one of them: first for each cap, then for the
energy.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, milp

from contigua._arrays.compiled import Flags, Floats
from contigua._arrays.limits import excess
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.enumeration import SmallMap, cheapest_regions
from contigua._search.state.regions import NO_SITE
from contigua._search.state.task import Task
from contigua._search.strategies.exact import INFEASIBLE, OPTIMAL, Decision
from contigua._search.terms.term import Term


def best_listed(task: Task, context: Context) -> Decision:
    small = SmallMap.of(replace(task, terms=(), space=None))
    most, n, table = tuning.PROGRAMME_REGIONS[-1], task.units, task.regions
    members, _, complete_below = cheapest_regions(small, np.zeros(n), np.inf, most, context)
    if complete_below < np.inf:
        return Decision(None, certain=False)
    rows = task.k if task.named else 1  # Regions that are all alike need only one.
    totals = (members @ task.limits.load)[:, None]
    fits = ~excess(totals, table.low[:rows], table.high[:rows]).any(axis=2)
    held = members[:, task.sites].sum(axis=1, keepdims=True)
    sites = table.site[:rows]
    fits &= np.where(sites == NO_SITE, held == 0, members[:, sites] & (held == 1))
    members, fits = members[fits.any(axis=1)], fits[fits.any(axis=1)]
    region, row = fits.nonzero()
    if len(region) == 0:
        return Decision(None, certain=True)
    cover = sparse.csr_array(np.vstack((members[region].T, row == np.arange(rows)[:, None])))
    needed = np.append(np.ones(n), np.full(rows, task.k / rows))
    constraints = [LinearConstraint(cover, needed, needed)]

    def costs_of(term: Term) -> Floats:
        return np.array([_costs(term, one, rows, context) for one in members])[region, row]

    energy = sum((weight * costs_of(term) for weight, term in task.terms), np.zeros(len(row)))
    for costs, cap in [*((costs_of(cap.term), cap.most) for cap in task.caps), (energy, 0.0)]:
        scale = tuning.PROGRAMME_SIZE / (np.median(costs) or costs.max() or 1.0)
        found = milp(
            costs * scale,
            integrality=1,
            bounds=(0, 1),
            constraints=constraints,
            options={"presolve": False, "mip_rel_gap": 0.0, "time_limit": tuning.PROGRAMME_SECONDS},
        )
        if found.status != OPTIMAL:
            return Decision(None, found.status == INFEASIBLE and len(constraints) == 1)
        chosen = found.x > 0.5
        allowed = max(cap, costs[chosen].sum()) * scale + tuning.PROOF_TOLERANCE
        constraints.append(LinearConstraint(costs * scale, ub=allowed))
    labels = row[chosen] if task.named else np.arange(task.k)
    return Decision(labels[members[region[chosen]].argmax(axis=0)].astype(np.int32), certain=True)


def _costs(term: Term, members: Flags, rows: int, context: Context) -> Floats:
    """Those of one region in each row."""
    context.spend(tuning.STEPS_PER_COLUMN)
    labels = (~members).astype(np.int32)
    by_row = term.costs_by_row(labels, 2)
    return np.full(rows, term.costs(labels, 2)[0]) if by_row is None else by_row[0]
