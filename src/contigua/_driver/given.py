"""Regions that were given, and not searched for. They may break any bound or rule."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from contigua._arrays.adjacency import link_matrix
from contigua._driver.solver import Outcome, Solver
from contigua._problem.problem import Problem


def outcome_of(solver: Solver, labels: np.ndarray, entries: np.ndarray) -> Outcome:
    """`entries` has each region's site, since the regions need not be in the order of those."""
    value = solver.objective.value(entries[labels] if solver.criterion.needs == "sites" else labels)
    return Outcome(labels, labels, value, value, 0.0, 0.0, None, False, None)


def with_parted_links(problem: Problem) -> Problem:
    """With the links that `within` took out: a region that breaks it is not thereby in pieces."""
    relation = problem.relation
    if relation is None or not relation.across.nnz:
        return problem
    none = sparse.csr_array(relation.across.shape, dtype=bool)
    relation = replace(relation, matrix=relation.matrix + relation.across, across=none)
    return replace(problem, relation=relation)


def among(problem: Problem, units: np.ndarray) -> Problem:
    """The problem on some of its units. Their values stay scaled as they are on the whole map."""
    if len(units) == problem.units:
        return problem
    order, relation, given = problem.order[units], problem.relation, problem.dissimilarity
    if relation is not None:
        links = np.array(relation.matrix.nonzero())
        heads, tails = links[:, np.isin(links, order).all(axis=0)]
        relation = replace(relation, matrix=link_matrix(heads, tails, len(problem.rows.frame)))
    weights = None if given.weights is None else given.weights[units]
    roster = problem.roster
    if roster is not None and roster.units is not None:
        roster = replace(roster, units=pd.Index(units).get_indexer(roster.units))
    return replace(
        problem,
        order=order,
        attributes=[one.among(units) for one in problem.attributes],
        dissimilarity=replace(given, space=given.space.among(units), weights=weights),
        relation=relation,
        loads=problem.loads[units],
        rules=problem.rules.among(units),
        keep_whole=problem.keep_whole and problem.keep_whole.among(units),
        previous=problem.previous and problem.previous.among(units),
        sites=problem.sites and problem.sites.among(units),
        travel=None if problem.travel is None else problem.travel[units],
        roster=roster,
    )
