"""A problem as the search takes it, and the way back from the search's labels."""

from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np

from contigua._arrays.compiled import Ints
from contigua._base.parallel import Workers
from contigua._driver.feasibility import Feasibility
from contigua._driver.grouping import in_blocks
from contigua._driver.misses import miss_error
from contigua._driver.proofs import decided, optimum
from contigua._driver.terms import reach_cap, splits_cap
from contigua._options.declarations import Settings
from contigua._options.resolving import criterion_of
from contigua._problem.labels import largest_first
from contigua._problem.problem import Problem
from contigua._search import tuning
from contigua._search.context import Context
from contigua._search.entry import REFINING, meet_count, search
from contigua._search.operators.naming import named
from contigua._search.state.regions import Regions
from contigua._search.state.task import Solution, Task, of_blocks
from contigua._search.terms.term import Blocks, Part, Term, Weighted

T = TypeVar("T", bound=Term)


@dataclass(frozen=True, eq=False)
class Found:
    solution: Solution
    start: Ints
    gap: float = np.inf  # By so much at most have any other regions a lower energy.
    old: Ints | None = None  # the old region that each continues


@dataclass(frozen=True, eq=False)
class Posed:
    feasibility: Feasibility
    settings: Settings
    task: Task  # on blocks, with the caps
    blocks: Ints  # each unit's
    rows: Ints | None  # The table's, in the roster. The order of the sites must not matter.
    context: Context
    packed: Ints | None = None  # regions within the bounds, from the search for their number

    @classmethod
    def of(
        cls, feasibility: Feasibility, settings: Settings, terms: list[Weighted], k: int
    ) -> "Posed":
        problem, rows = feasibility.problem, None
        task = Task.of(terms, problem.adjacency, feasibility.limits, k)
        if problem.travel is not None:
            task = replace(task, caps=(reach_cap(problem.travel),))
        if problem.keep_whole is not None:
            splits = splits_cap(problem.keep_whole.codes, settings["max_splits"])
            task = replace(task, caps=(*task.caps, splits))
        if roster := problem.roster:
            table = Regions.under(feasibility.limits_by_region or feasibility.limits, k)
            given = {"seats": roster.seats, "site": roster.units}
            table = table._replace(**{name: one for name, one in given.items() if one is not None})
            rows = np.argsort(table.site, kind="stable")
            task = replace(task, named=table).among(np.arange(task.units), rows)
        context = Context(np.random.default_rng(settings["seed"]), Workers(settings["n_jobs"]))
        return cls(feasibility, settings, *in_blocks(task, problem), rows, context)

    @property
    def problem(self) -> Problem:
        return self.feasibility.problem

    def on_blocks(self, term: T) -> T:
        """A term over the problem's units and the roster, as one of the task."""
        if self.rows is not None:
            term = term.among(Part(np.arange(len(self.blocks)), self.rows, self.task.links))
        return term.contracted(Blocks(self.blocks, self.task.units, self.task.links))

    def start_from(self, labels: Ints) -> Ints:
        return named(self.task, of_blocks(largest_first(labels), self.blocks))

    def by_unit(self, labels: Ints) -> Ints:
        """Numbered as the roster or the old plan is, or else with the largest region first."""
        if self.rows is not None:
            return self.rows[labels[self.blocks]].astype(np.int32)
        return labels[self.blocks] if self.problem.previous else largest_first(labels[self.blocks])

    def refined(
        self, task: Task, start: Ints | None, share: float = 1.0, stage: str = REFINING
    ) -> Found:
        """The best from this start; where the bounds are missed, from any that a proof finds."""
        effort, context, found = self.settings["effort"], self.context, None
        share *= criterion_of(self.settings).steps if task.units <= tuning.CACHED_UNITS else 1
        if start is not None:
            found = search(task, start, effort, context, partial(self._counted, task), share, stage)
        if found is None or found.score.violation:
            met = decided(task, None, range(task.k, task.k + 1), effort, False)
            if met.labels is None:
                nearest = found and self.by_unit(found.labels)
                raise miss_error(self.feasibility, nearest, self.settings, met.certain)
            found = search(task, met.labels, effort, context)
        start = found.labels if start is None else start
        if effort != "exact":
            return Found(found, start)
        labels, gap = optimum(task, found.labels)
        return Found(task.solution(labels), start, gap)

    def _counted(self, task: Task) -> Ints | None:
        labels, settings = self.packed, self.settings
        if labels is None and self.rows is None:
            ranges, plain = self.feasibility.count_ranges, replace(self.task, caps=())
            labels = meet_count(plain, ranges, settings["effort"], settings["seed"])
        return None if labels is None else named(task, labels.copy())
