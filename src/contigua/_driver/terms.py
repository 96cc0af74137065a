"""The problem's sites, old plan and wholes, as terms and caps over its units."""

import numpy as np
from scipy import sparse

from contigua._arrays.compiled import Ints
from contigua._problem.previous import Previous
from contigua._problem.problem import Problem
from contigua._problem.rules import FREE
from contigua._search import tuning
from contigua._search.terms.assignment import Assignment
from contigua._search.terms.caps import Cap
from contigua._search.terms.pieces import Pieces

_WEIGHTLESS = 1e-10  # Of the map's weight: an empty unit goes to a near site, but decides nothing.


def trips_of(problem: Problem) -> Assignment:
    """A pair that is not listed costs as much as the unit's dearest that is."""
    table = problem.trip_table(max(int(tuning.LISTED_TRIPS / problem.units), tuning.FEWEST_TRIPS))
    pairs = np.diff(table.indptr)
    mass = problem.dissimilarity.mass
    costs = table.data * np.repeat(np.where(mass > 0, mass, _WEIGHTLESS * mass.sum()), pairs)
    dearest = np.maximum.reduceat(costs, table.indptr[:-1])
    savings = np.repeat(dearest, pairs) - costs
    return Assignment(
        dearest, sparse.csr_array((savings, table.indices, table.indptr), table.shape)
    )


def reach_cap(travel: sparse.csr_array) -> Cap:
    """No unit may lie in a region whose site it cannot reach."""
    reached = sparse.csr_array((np.ones(travel.nnz), travel.indices, travel.indptr), travel.shape)
    return Cap(Assignment(np.ones(travel.shape[0]), reached), 0.0, 1 / tuning.RULE_UNITS, True)


def splits_cap(wholes: Ints, most: int | None) -> Cap:
    pieces = Pieces.of(wholes)
    return Cap(pieces, pieces.fewest + (most or 0), None)


def moves_of(previous: Previous, old: Ints) -> Assignment:
    """The share that moves, if each region continues the `old` one."""
    shares = (previous.codes != FREE) * previous.weights / (previous.weights.sum() or 1.0)
    heirs = heirs_of(previous, old)
    units = np.flatnonzero(heirs != FREE)
    staying = sparse.csr_array((shares[units], (units, heirs[units])), (len(shares), len(old)))
    return Assignment(shares, staying)


def heirs_of(previous: Previous, old: Ints) -> Ints:
    """For each unit, the region that continues its old one, or FREE."""
    heir = np.full(len(previous.names) + 1, FREE)
    heir[old[old != FREE]] = np.flatnonzero(old != FREE)
    return heir[previous.codes]
