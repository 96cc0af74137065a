"""Sorting keyword options to the stages that take them, and writing them down again."""

import os
from collections.abc import Collection
from dataclasses import dataclass, fields
from typing import Any

from contigua._base.wording import suggestion
from contigua._driver.recipe import Recipe, SearchOptions, TreeOptions
from contigua._problem.bounds import read_bounds
from contigua._problem.problem import Problem, ValueOptions, build_problem
from contigua._problem.relation import RelationOptions
from contigua._result.run import plain
from contigua._search.operators.random_starts import RandomStart


def _names(group: type) -> tuple[str, ...]:
    return tuple(field.name for field in fields(group))


VALUE_OPTIONS = ("id", *_names(ValueOptions))
PROBLEM_OPTIONS = (*VALUE_OPTIONS, *_names(RelationOptions))
REGION_OPTIONS = (*PROBLEM_OPTIONS, "linkage", "digits", "size", "bounds", *_names(SearchOptions))


@dataclass(frozen=True)
class Options:
    """Checked as far as can be without the data."""

    given: dict[str, Any]
    values: ValueOptions
    relation: RelationOptions
    tree: TreeOptions
    search: SearchOptions

    @classmethod
    def of(cls, given: dict[str, Any], allowed: Collection[str]) -> "Options":
        for name in given:
            if name not in allowed:
                raise TypeError(f"Unexpected option {name!r}.{suggestion(name, allowed)}")
        groups = (ValueOptions, RelationOptions, TreeOptions, SearchOptions)
        made: list[Any] = [
            group(**{name: given[name] for name in _names(group) if name in given})
            for group in groups
        ]
        return cls(given, *made)

    def problem(self, data: Any, reserved: Collection[str] = ()) -> Problem:
        rows = self.values.rows_of(data, self.given.get("id"))
        bounds = read_bounds(rows.frame, self.given.get("size"), self.given.get("bounds"))
        return build_problem(rows, self.values, self.relation, bounds, reserved)

    def recipe(self, data: Any) -> Recipe:
        return Recipe(self.problem(data), self.tree, self.search)

    def settings(self, problem: Problem) -> dict[str, Any]:
        """Every option that bears on the result, as plain data."""
        chosen = self.given | vars(self.values) | vars(self.relation) | vars(self.search)
        chosen |= {"columns": problem.columns or None, "scale": problem.scale}
        for name, readable in (("weights", str | os.PathLike | None), ("init", str | RandomStart)):
            if not isinstance(chosen[name], readable):
                chosen[name] = f"<{type(chosen[name]).__name__}>"
        return plain({name: chosen.get(name) for name in REGION_OPTIONS if name != "n_jobs"})

    def call(self, problem: Problem, k: int, defaults: dict[str, Any]) -> str:
        """The Python call that repeats a run, with a variable's name for each large object."""
        settings, words = self.settings(problem), ["data", str(k)]
        for name, value in settings.items():
            given = self.given.get(name)
            if (name == "scale" and given == "auto") or value == plain(defaults[name]):
                continue
            if name in ("weights", "init") and str(value).startswith("<"):
                words.append(f"{name}={name}")
            elif name in ("linkage", "init") and not isinstance(given, str):
                words.append(f"{name}=contigua.{value}")
            else:
                words.append(f"{name}={value!r}")
        return f"contigua.regionalize({', '.join(words)})"
