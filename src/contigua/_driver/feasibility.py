"""What arithmetic says about the bounds and rules before any search, and wording a miss after."""

from dataclasses import dataclass
from functools import cached_property
from typing import NoReturn

import numpy as np

from contigua._arrays.limits import Limits
from contigua._base.errors import InfeasibleError, InputError, require_whole
from contigua._base.wording import counted, exact, in_words, listing, rounded_outwards
from contigua._options.declarations import Settings
from contigua._problem.bounds import Bound, limits_of
from contigua._problem.labels import as_series, largest_first
from contigua._problem.problem import Problem
from contigua._problem.rules import FREE


def require_count(problem: Problem, k: int) -> None:
    """Refuse a number of regions that this map cannot have."""
    if require_whole("k", k, 1) > problem.units:
        raise InputError(f"k is {k}, but there are only {counted(problem.units, 'unit')}. Lower k.")
    if k <= problem.pieces.max():
        within = problem.rules.within
        cause = (
            "the map is in"
            if within is None
            else f"the values of {within.column!r} part the map into"
        )
        raise InputError(
            f"k is {k}, but {cause} {problem.describe_pieces()}. No region can span two pieces: "
            f"raise k to {problem.pieces.max() + 1} or more{_or_link(problem)}."
        )


def _or_link(problem: Problem) -> str:
    """The advice to link the islands, where that could help."""
    within, pieces = problem.rules.within, problem.pieces.max() + 1
    needed = 1 if within is None else len(np.unique(within.codes))
    if pieces <= needed:
        return ""
    by_shapes = problem.rows.geometry is not None and not (
        problem.relation and problem.relation.past_linking
    )
    return (
        ", or link the islands (--link-islands, islands='link')"
        if by_shapes
        else ", or add links (--add-link, add_links=)"
    )


def _refuse(reason: str) -> NoReturn:
    raise InfeasibleError(f"The bounds cannot be met: {reason}")


@dataclass(frozen=True, eq=False)
class Arithmetic:
    """Sums over the pieces of the map, and over the groups of units that must stay together."""

    problem: Problem
    bounds: list[Bound]

    @cached_property
    def limits(self) -> Limits:
        return limits_of(self.bounds, self.problem.loads)

    @cached_property
    def _groups(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each unit's group; and each group's loads and piece."""
        groups = (
            np.arange(self.problem.units) if self.problem.groups is None else self.problem.groups
        )
        pieces = np.empty(groups.max() + 1, int)
        pieces[groups] = self.problem.pieces
        return groups, self.limits.totals(groups, len(pieces)), pieces

    @cached_property
    def per_piece(self) -> tuple[np.ndarray, np.ndarray]:
        """The fewest and the most regions that each piece can form."""
        problem, (_, loads, pieces) = self.problem, self._groups
        counts = np.bincount(pieces)
        fewest = self.limits.region_range(self.limits.totals(problem.pieces, len(counts)), counts)[
            0
        ]
        # What a group has beyond a floor cannot help another region to reach it.
        useful = self.limits._replace(load=np.minimum(loads, [bound.low for bound in self.bounds]))
        most = self.limits.region_range(useful.totals(pieces, len(counts)), counts)[1]
        if fixed := problem.rules.fixed:
            codes, first = np.unique(fixed.codes, return_index=True)
            depots = np.bincount(problem.pieces[first[codes != FREE]], minlength=len(counts))
            fewest = np.maximum(fewest, depots)
        return fewest, most

    @property
    def count_range(self) -> tuple[int, int]:
        fewest, most = self.per_piece
        return int(fewest.sum()), int(most.sum())

    def refuse_impossible(self, k: int | None) -> None:
        """Raise, with the arithmetic, where no search is needed to see a failure. None is any k."""
        problem = self.problem
        if problem.groups is not None:
            problem.rules.refuse_contradictions(problem.pieces, problem.names)
            if k is not None:
                self._check_rules(k)
        for at in range(len(self.bounds)):
            self._check_total(at, k or 1, ceiling=k is not None)
            self._check_parts(at)
        fewest, most = self.per_piece
        if (fewest > most).any():
            inside = problem.pieces == (piece := (fewest > most).argmax())
            totals = problem.loads[inside].sum(axis=0)
            sums = listing(
                [f"{b.subject} {exact(t)}" for b, t in zip(self.bounds, totals, strict=True)]
            )
            _refuse(
                f"the piece with {listing(problem.names[inside], 4)} ({sums}) needs at least "
                f"{counted(fewest[piece], 'region')}, and has room for at most {most[piece]}. "
                "Widen the bounds."
            )
        if k is not None and not fewest.sum() <= k <= most.sum():
            where = f"the {counted(len(most), 'piece')} of the map" if len(most) > 1 else "the map"
            _refuse(
                f"within them {where} can form from {fewest.sum()} to {most.sum()} regions, not "
                f"{k}. Change k, or widen the bounds."
            )

    def _check_rules(self, k: int) -> None:
        problem, (groups, _, pieces) = self.problem, self._groups
        if k > len(pieces):
            largest = listing(problem.names[groups == np.bincount(groups).argmax()], 4)
            raise InfeasibleError(
                f"k is {k}, but rows such as {largest} must stay together, which leaves room for "
                f"{counted(len(pieces), 'region')} at most. Lower k, or empty some cells."
            )
        if fixed := problem.rules.fixed:
            codes, first = np.unique(fixed.codes, return_index=True)
            depots = first[codes != FREE]
            others = problem.pieces.max() + 1 - len(np.unique(problem.pieces[depots]))
            if len(depots) + others > k:
                beside = f", and {counted(others, 'piece')} of the map have none" if others else ""
                raise InfeasibleError(
                    f"k is {k}, but {fixed.column!r} fixes {counted(len(depots), 'region')} (rows "
                    f"{listing(problem.names[depots])}){beside}. Raise k to {len(depots) + others}."
                )

    def _check_total(self, at: int, k: int, ceiling: bool) -> None:
        bound, load = self.bounds[at], self.problem.loads[:, at]
        subject, total, mean = bound.subject, exact(load.sum()), load.sum() / k
        if (load < 0).any():
            raise InputError(
                f"Bounds need values of 0 or more, but {subject} is negative in rows "
                f"{listing(self.problem.names[load < 0])}. Bound another column."
            )
        below, above = map(exact, rounded_outwards(mean, mean))
        if mean < self.limits.low[at]:
            _refuse(
                f"{counted(k, 'region')} with {subject} of at least {exact(bound.low)} need "
                f"{exact(k * bound.low)}, and the map has {total}. Lower the floor to {below} or "
                f"less{', or lower k' * (k > 1)}."
            )
        if ceiling and mean > self.limits.high[at]:
            _refuse(
                f"{counted(k, 'region')} with {subject} of at most {exact(bound.high)} hold "
                f"{exact(k * bound.high)}, and the map has {total}. Raise the ceiling to {above} "
                "or more, or raise k."
            )

    def _check_parts(self, at: int) -> None:
        problem, bound, (groups, loads, _) = self.problem, self.bounds[at], self._groups
        if (heaviest := loads[:, at].max()) > self.limits.high[at]:
            rows = problem.names[groups == loads[:, at].argmax()]
            who = (
                f"{rows[0]} alone has"
                if len(rows) == 1
                else f"rows {listing(rows, 4)}, which must stay together, have"
            )
            remedy = (
                "Raise the ceiling" if bound.tolerance is None else "Widen the balance, or lower k"
            )
            _refuse(
                f"{who} {bound.subject} of {exact(heaviest)}, above the ceiling of "
                f"{exact(bound.high)}. {remedy}."
            )
        totals = np.bincount(problem.pieces, problem.loads[:, at])
        if len(short := np.flatnonzero(totals < self.limits.low[at])):
            piece = totals.argmin()
            others = f" So do {counted(len(short) - 1, 'more piece')}." if len(short) > 1 else ""
            _refuse(
                f"the piece of the map with {listing(problem.names[problem.pieces == piece], 4)} "
                f"has {bound.subject} of {exact(totals[piece])}, below the floor of "
                f"{exact(bound.low)}.{others} Lower the floor to "
                f"{exact(rounded_outwards(totals[piece], totals[piece])[0])}, leave such rows out"
                f"{_or_link(problem)}."
            )

    def verify(self, labels: np.ndarray) -> None:
        """Check a result's bounds and rules, independently of the search."""
        outside = self.limits.violations(labels, int(labels.max()) + 1).any()
        if outside or self.problem.rules.broken_by(labels):
            raise RuntimeError("The regions break a bound or a rule. Please report this.")

    def failure(
        self, nearest: np.ndarray | None, settings: Settings, proven: bool
    ) -> InfeasibleError:
        """The error for a search that found no regions within the bounds and rules."""
        problem = self.problem
        verdict = (
            "cannot be met, as an exhaustive search has proven"
            if proven
            else "were not met, which is no proof that they cannot be"
        )
        if nearest is None:
            return _rules_not_met(
                verdict, "joining the scattered groups leaves too few units", proven
            )
        if broken := problem.rules.broken_by(nearest):
            cause = f"rows {listing(problem.names[broken[1]])} still break {broken[0]}"
            return _rules_not_met(verdict, cause, proven)
        k = int(nearest.max()) + 1
        totals, missed = self.limits.totals(nearest, k), self.limits.violations(nearest, k)
        bands = [_band(self.bounds[at], totals[:, at]) for at in np.flatnonzero(missed.any(axis=0))]
        remedy = {
            "none": "let it search (--effort normal)",
            "cludia": "search longer (--effort normal)",
            "normal": "search longer (--effort thorough)",
        }.get(settings["effort"], "try another --seed")
        error = InfeasibleError(
            f"The bounds {verdict}. The nearest miss has {in_words(bands, 4)}. Widen them to that"
            + ("." if proven else f", or {remedy}."),
            proven,
        )
        error.nearest = as_series(problem, largest_first(nearest))
        return error


def _rules_not_met(verdict: str, cause: str, proven: bool) -> InfeasibleError:
    return InfeasibleError(
        f"The rules {verdict}: {cause}. The regions that join scattered rows may have to cross. "
        "Empty some of those cells, or add links.",
        proven,
    )


def _band(bound: Bound, totals: np.ndarray) -> str:
    """The narrowest band that holds these totals, beside the one that was asked for."""
    if bound.tolerance is not None:
        deviation = 100 * np.abs(totals / totals.mean() - 1).max()
        needed = rounded_outwards(deviation, deviation, digits=2)[1]
        return (
            f"{bound.subject} within {needed:g}% of the mean (allowed: {100 * bound.tolerance:g}%)"
        )
    low, high = map(exact, rounded_outwards(totals.min(), totals.max()))
    if bound.high == np.inf:
        return f"{bound.subject} of at least {low} (allowed: {exact(bound.low)})"
    if bound.low == 0:
        return f"{bound.subject} of at most {high} (allowed: {exact(bound.high)})"
    return (
        f"{bound.subject} of {low} to {high} (allowed: {exact(bound.low)} to {exact(bound.high)})"
    )
