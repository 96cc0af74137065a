"""How firmly each unit belongs to its region."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from contigua._arrays.space import Dissimilarity
from contigua._base.background import wait_for
from contigua._base.errors import InfeasibleError, require_number, require_whole
from contigua._base.notices import silenced, warn
from contigua._base.parallel import Workers
from contigua._base.wording import counted
from contigua._driver.solver import Solver
from contigua._options.declarations import Count
from contigua._options.resolving import PRECOMPUTED
from contigua._problem.pairing import partners
from contigua._problem.problem import Problem
from contigua._problem.values import metrics
from contigua._problem.values.scaling import counting


def stability_of(
    solver: Solver, wanted: Count, labels: np.ndarray, runs: int, noise: float, n_jobs: int
) -> np.ndarray:
    """Per unit, the share of repeated runs that put it in the region matched with its own."""
    require_whole("runs", runs, 1)
    require_number("noise", noise, 0.0)
    seeds = np.random.SeedSequence(solver.settings["seed"]).generate_state(runs).tolist()
    jobs = [partial(_repeat, solver, wanted, seed, noise) for seed in seeds]
    workers = Workers(n_jobs)
    stayed, met_bounds = np.zeros(len(labels)), list[bool]()

    def repeat() -> None:
        for other in workers.results(jobs):
            met_bounds.append(other is not None)
            if other is not None:
                stayed[:] += partners(labels, other)[labels] == other

    wait_for("Repeating the search", repeat, lambda: len(met_bounds) / runs)
    finished = sum(met_bounds)
    if finished == 0:
        raise InfeasibleError(
            "The bounds are so tight that no repeat with another seed met them. Widen them.", False
        )
    if finished < runs:
        warn(f"Stability leaves out {counted(runs - finished, 'run')} that missed the bounds.")
    return stayed / finished


def _repeat(solver: Solver, wanted: Count, seed: int, noise: float) -> np.ndarray | None:
    disturbed = _disturbed(solver.problem, noise, np.random.default_rng([seed, 1]))
    problem = replace(solver.problem, dissimilarity=disturbed)
    again = Solver(problem, solver.settings | {"seed": seed, "n_jobs": 1})
    with suppress(InfeasibleError), silenced():
        return again.solve(wanted).labels
    return None


def _disturbed(problem: Problem, noise: float, rng: np.random.Generator) -> Dissimilarity:
    """Add noise of a kind that the metric can take."""
    if not problem.has_values:
        return problem.dissimilarity
    if problem.metric in PRECOMPUTED:
        space = problem.dissimilarity.space
        draws = np.triu(rng.normal(0.0, noise, space.points.shape))
        return replace(
            problem.dissimilarity,
            space=space._replace(points=space.points * np.exp(draws + draws.T)),
        )
    weights = problem.dissimilarity.weights
    table = metrics.table_of(
        problem.attributes, problem.metric, problem.scale, problem.rows, problem.order, weights
    )
    values, spread = table.values, counting(table.values, weights).std(axis=0)
    if problem.metric in ("matching", "jaccard"):
        # A flip with this chance adds about the same variance as the noise on other data.
        values = np.abs(values - (rng.random(values.shape) < noise**2 * spread**2))
    elif problem.metric in ("canberra", "chisquare"):
        values = values * np.exp(rng.normal(0.0, noise, values.shape))
    else:
        values = values + rng.normal(0.0, noise * spread, values.shape)
    return metrics.dissimilarity_of(replace(table, values=values), problem.metric)
