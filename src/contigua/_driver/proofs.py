"""When a question is settled exactly: on request, or because a search missed the bounds."""

from dataclasses import replace
from functools import partial

import numpy as np

from contigua._arrays.compiled import Ints
from contigua._base.errors import InputError
from contigua._options.remedies import worded
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.operators.enumeration import MOST_UNITS
from contigua._search.state.task import Task
from contigua._search.strategies.exact import Decision, decide, prove
from contigua._search.strategies.listing import best_listed
from contigua._search.terms.borders import Borders


def require_provable(task: Task) -> None:
    if task.units > MOST_UNITS:
        raise InputError(
            f"{worded('effort', 'exact')} is limited to {MOST_UNITS} units, and this map has "
            f"{task.units:,}. Use {worded('effort', 'thorough')}."
        )


def decided(task: Task, labels: Ints | None, counts: range, effort: str, exact: bool) -> Decision:
    """Regions of the last count that is shown to be possible. `labels` are the best so far."""
    missed = labels is None and effort not in ("none", "cludia") and task.units <= MOST_UNITS
    if not exact and not missed:
        return Decision(labels, certain=False)
    better = counts if labels is None else counts[counts.index(int(labels.max()) + 1) + 1 :]

    regions_differ = len(task.sites) > 0 or np.ptp(task.regions.seats) > 0

    def work(context: Context) -> Decision:
        certain = True
        for k in reversed(better):
            plain = replace(task, k=k, terms=(), caps=task.rules)
            decision = best_listed(plain, context) if regions_differ else decide(plain, context)
            if decision.labels is not None:
                return Decision(decision.labels, certain)
            certain &= decision.certain
        return Decision(labels, certain)

    share = 1 if effort == "exact" else 1 / tuning.THOROUGH_FACTOR
    return _proving(share).as_stage("Deciding whether the bounds can be met", work)


def optimum(task: Task, labels: Ints) -> tuple[Ints, float]:
    """The best labels, and by how much at most any others have a lower energy."""
    squares = all(isinstance(term, Borders) or term is task.space for _, term in task.terms)
    if squares and not (task.named or task.caps):
        return _proving().as_stage("Proving the optimum", partial(prove, task, labels))
    best = _proving().as_stage("Proving the optimum", partial(best_listed, task)).labels
    return (labels, np.inf) if best is None else (best, 0.0)


def _proving(share: float = 1.0) -> Context:
    return Context(np.random.default_rng(0)).with_budget(share * tuning.PROOF_STEPS, 1.0)
