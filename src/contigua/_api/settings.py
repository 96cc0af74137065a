"""Writing down the settings of a run."""

import os
from typing import Any

from contigua._options.declarations import RegionOptions, Settings, WorkerOptions
from contigua._options.option import options_in
from contigua._options.proximity import proximity_rule
from contigua._options.resolving import DEFAULTS
from contigua._options.starts import RandomStart
from contigua._problem.problem import Problem
from contigua._result.facts import plain

# Any other value of these options is a large object, which is named by its type.
_WRITABLE: dict[str, Any] = {
    "weights": str | os.PathLike | None,
    "init": str | RandomStart,
    "sample_weight": str | int | None,
    "exclude": tuple | None,
    "previous": str | int | os.PathLike | None,
    "sites": str | os.PathLike | None,
    "travel": str | os.PathLike | None,
}


def recorded(settings: Settings, problem: Problem, group: type = RegionOptions) -> dict[str, Any]:
    """Every option that bears on the result, as plain data."""
    weights = {one.name: one.weight for one in problem.attributes}
    columns = list(weights) if set(weights.values()) == {1} else weights
    chosen = {**settings, "columns": columns or None, "scale": problem.scale}
    if problem.relation and proximity_rule(problem.relation.method):
        chosen["weights"] = problem.relation.method
    for name, writable in _WRITABLE.items():
        if not isinstance(chosen[name], writable):
            chosen[name] = f"<{type(chosen[name]).__name__}>"
    names = options_in(group)
    return plain({name: chosen[name] for name in names if name not in options_in(WorkerOptions)})


def python_call(settings: Settings, record: dict[str, Any], function: str, *own: str) -> str:
    """The call that repeats a run, with a variable's name for each large object."""
    words = ["data", *own]
    for name, value in record.items():
        given = settings.get(name)
        if (name == "scale" and given == "auto") or value == plain(DEFAULTS[name]):
            continue
        if name in _WRITABLE and str(value).startswith("<"):
            words.append(f"{name}={name}")
        elif name in ("linkage", "init") and not isinstance(given, str):
            words.append(f"{name}=contigua.{value}")
        else:
            words.append(f"{name}={value!r}")
    return f"contigua.{function}({', '.join(words)})"
