"""When a question is settled exactly: on request, or because a search missed the bounds."""

from dataclasses import replace
from functools import partial

import numpy as np

from contigua._arrays.compiled import Ints
from contigua._base.background import wait_for
from contigua._base.errors import InputError
from contigua._search import tuning
from contigua._search.context import Context, Meter
from contigua._search.entry import search
from contigua._search.operators.enumeration import MOST_UNITS
from contigua._search.state.task import Task
from contigua._search.strategies.exact import Proof, prove


def require_provable(task: Task) -> None:
    if task.units > MOST_UNITS:
        raise InputError(
            f"effort='exact' is limited to {MOST_UNITS} units, and this map has {task.units:,}. "
            "Use --effort thorough."
        )


def settled(task: Task, labels: Ints | None, counts: range, effort: str, context: Context) -> Proof:
    """What can be shown about the best of these counts. `labels` is None if the search failed."""
    exact = effort == "exact"
    missed = labels is None and effort in ("normal", "thorough") and task.units <= MOST_UNITS
    if not exact and not missed:
        return Proof(labels, np.inf)
    steps = tuning.PROOF_STEPS if exact else tuning.DECISION_STEPS
    proving = replace(context, meter=Meter()).with_budget(steps, 1.0)
    return wait_for(
        "Proving the optimum" if exact else "Deciding whether the bounds can be met",
        partial(_settle, task, labels, counts, effort, proving),
        lambda: proving.meter.done,
    )


def _settle(task: Task, labels: Ints | None, counts: range, effort: str, context: Context) -> Proof:
    better = counts if labels is None else counts[counts.index(int(labels.max()) + 1) + 1 :]
    none_better = True
    for k in reversed(better):
        sized = replace(task, k=k)
        decided = prove(sized, None, context, any_will_do=True)
        if decided.labels is not None:
            labels = search(sized, decided.labels, effort, replace(context, meter=Meter())).labels
            break
        none_better &= decided.gap == 0
    if labels is None or effort != "exact":
        return Proof(labels, 0.0 if labels is None and none_better else np.inf)
    proof = prove(replace(task, k=int(labels.max()) + 1), labels, context)
    return proof if none_better else proof._replace(gap=np.inf)
