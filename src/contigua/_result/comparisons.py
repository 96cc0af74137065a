"""Further searches, which show the report what the shapes and the number of regions cost."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from contigua._base.errors import InfeasibleError, InputError
from contigua._base.notices import silenced
from contigua._driver.solver import Solver
from contigua._options.declarations import Count, Effort
from contigua._options.resolving import criterion_of
from contigua._result.partition import Partition

_SLACKS = (0.01, 0.03, 0.08, 0.2)  # shares of the number of regions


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
        free = Solver(
            problem.with_corners(),
            settings | {"solid": False, "compactness": 0.0, "effort": self._side_effort},
        )
        try:
            with silenced():
                return Partition(problem, free.solve(self.partition.k).labels)
        except InfeasibleError:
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
        solver, fits = (
            Solver(problem, self.solver.settings | {"effort": self._side_effort}),
            {k: self.partition.r2},
        )
        away = -1 if self.wanted == "max" else 1
        for step in {max(least, round(share * k)) for least, share in enumerate(_SLACKS, 1)}:
            with suppress(InputError), silenced():
                fits[k + away * step] = Partition(problem, solver.solve(k + away * step).labels).r2
        return dict(sorted(fits.items()))
