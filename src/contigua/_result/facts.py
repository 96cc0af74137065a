"""The facts of a run as plain data, for reports and programs."""

import math
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from contigua._base.version import __version__
from contigua._result.descriptions import descriptions
from contigua._result.measures import measure
from contigua._result.run import Run
from contigua._result.tables import particulars, split_wholes, transfers


def facts_of(run: Run, against: Any, stability: pd.Series | None) -> dict[str, Any]:
    partition, problem = run.partition, run.solver.problem
    measures, lines = measure(partition, against), descriptions(partition)
    names, added = [str(name) for name in problem.columns], particulars(partition)
    regions = [
        {
            "region": region,
            **({"name": partition.names[region]} if partition.names else {}),
            **row,
            "totals": {name: sums[region] for name, sums in partition.bounded_totals.items()},
            "deviations": {name: shares[region] for name, shares in partition.deviations.items()},
            "capacities": {name: most[region] for name, most in partition.capacities.items()},
            **{name: values[region] for name, values in added.items()},
            "commonest": {name: kinds[region] for name, (kinds, _) in partition.commonest.items()},
            "means": dict(zip(names, partition.means[region], strict=True)),
            "z_scores": dict(zip(names, partition.profiles[region], strict=True)),
            "description": lines[region],
        }
        for region, row in enumerate(measures.by_region.to_dict("records"))
    ]
    overall = {f.name: getattr(measures, f.name) for f in fields(measures) if f.repr}
    overall["r2_by_column"] = measures.r2_by_column.to_dict()
    if run.solver.criterion.shown_as == "mean_distance":
        overall["mean_distance"] = partition.mean_reach
        for region, reach in zip(regions, partition.reaches, strict=True):
            region["mean_distance"] = reach
    overall |= partition.trips.overall if partition.trips else {}
    if stability is not None:
        shares = run.per_unit(stability)
        overall["stability"] = shares.mean()
        means = np.bincount(partition.labels, shares) / partition.sizes
        for region, mean in zip(regions, means, strict=True):
            region["stability"] = mean
    facts = {
        "version": __version__,
        "command": run.command,
        "k": partition.k,
        "k_limit": run.outcome.k_limit,
        "units": problem.units,
        "dropped": len(problem.rows.frame) - partition.whole.units,
        "unassigned": len(partition.unassigned),
        "problems": run.problems,
        "columns": [str(one.name) for one in problem.attributes],
        "objective": run.outcome.objective,
        "initial_objective": run.outcome.initial_objective,
        "proven": run.outcome.proven,
        "lower_bound": run.outcome.lower_bound,
        "above_bound": run.above_bound,
        "r2": partition.r2,
        "deviation_ranges": {name: np.ptp(shares) for name, shares in partition.deviations.items()},
        "splits": partition.splits,
        "split": split_wholes(partition),
        "moved": partition.moved,
        "transfers": transfers(partition),
        "settings": run.settings,
        "measures": overall,
        "regions": regions,
        "notices": run.notices,
    }
    return plain(facts)


def plain(value: Any) -> Any:
    """Convert to what strict JSON can hold: no NumPy types, and null for NaN."""
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray | pd.Index):
        return [plain(item) for item in value]
    if isinstance(value, np.generic):
        return plain(value.item())
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if isinstance(value, str | int | None) else str(value)
