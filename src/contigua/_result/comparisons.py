"""Further searches, which show the report what each wish cost."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from contigua._base.errors import InfeasibleError, InputError
from contigua._base.notices import silenced
from contigua._driver.solver import Solver
from contigua._options.declarations import Count, Effort
from contigua._options.resolving import criterion_of
from contigua._problem.problem import Problem
from contigua._result.partition import Partition

_SLACKS = (0.01, 0.03, 0.08, 0.2)  # shares of the number of regions
_MORE_SPLITS, _MORE_MOVED = (2, 5), (0.05, 0.1)


@dataclass(frozen=True, eq=False)
class Comparisons:
    solver: Solver
    wanted: Count
    partition: Partition

    @cached_property
    def without_shape(self) -> Partition | None:
        """The same search with corner links and no price on borders; None if this was that one."""
        problem, settings = self.solver.problem, self.solver.settings
        shaped = (settings["solid"] or settings["compactness"]) and not self.partition.reviewed
        if problem.relation is None or not shaped or not criterion_of(settings).compares_columns:
            return None
        return self._again(problem.with_corners(), solid=False, compactness=0.0)

    @cached_property
    def without_nearness(self) -> Partition | None:
        searched = self.solver.settings["nearness"] and not self.partition.reviewed
        return self._again(self.solver.problem, nearness=0.0) if searched else None

    @cached_property
    def with_more_room(self) -> list[tuple[str, float, Partition]]:
        """At most two searches from these regions, each with a higher cap: its option and value."""
        plan, settings = self.partition, self.solver.settings
        if plan.reviewed or settings["effort"] == "none":
            return []
        caps: list[tuple[str, float]] = []
        for splits, share in zip(_MORE_SPLITS, _MORE_MOVED, strict=True):
            if plan.splits is not None:
                caps.append(("max_splits", (settings["max_splits"] or plan.splits) + splits))
            if plan.moved is not None and (most := settings["max_moved"] or plan.moved) < 1:
                caps.append(("max_moved", min(round(most + share, 2), 1.0)))
        return [
            (option, cap, found)
            for option, cap in caps[:2]
            if (found := self._again(plan.problem, init=plan.row_labels, **{option: cap}))
        ]

    def _again(self, problem: Problem, **changes: Any) -> Partition | None:
        settings: Any = {**self.solver.settings, "effort": self._side_effort, **changes}
        with suppress(InfeasibleError), silenced():
            outcome = Solver(problem, settings).solve(self.partition.k)
            return Partition(self.solver.problem, outcome.labels, old=outcome.old)
        return None

    @property
    def _side_effort(self) -> Effort:
        effort = self.solver.settings["effort"]
        return "normal" if effort in ("thorough", "exact") else effort

    @cached_property
    def fit_by_count(self) -> dict[int, float]:
        """R² at this number of regions and at a few with more slack, if the number was sought."""
        k, problem = self.partition.k, self.solver.problem
        if self.wanted not in ("max", "min") or not self.solver.criterion.compares_columns:
            return {}
        solver = Solver(problem, self.solver.settings | {"effort": self._side_effort})
        fits = {k: self.partition.r2}
        away = -1 if self.wanted == "max" else 1
        for step in {max(least, round(share * k)) for least, share in enumerate(_SLACKS, 1)}:
            with suppress(InputError), silenced():
                fits[k + away * step] = Partition(problem, solver.solve(k + away * step).labels).r2
        return dict(sorted(fits.items()))
