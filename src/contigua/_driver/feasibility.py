"""What arithmetic says about the bounds and rules before any search."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from contigua._arrays.limits import Limits
from contigua._base.errors import InfeasibleError, InputError, require_whole
from contigua._base.wording import counted, exact, listing, rounded_outwards
from contigua._driver.capacities import refuse_bounds, refuse_roster
from contigua._options.remedies import worded
from contigua._problem.bounds import Bound, limits_of
from contigua._problem.problem import Problem
from contigua._search.state.task import of_blocks, renumbered


def require_count(problem: Problem, k: int) -> None:
    """Refuse a number of regions that this map cannot have."""
    if problem.roster is not None:
        _require_listed_count(problem, problem.roster.count, k)
    if require_whole("k", k, 1) > problem.units:
        raise InputError(f"k is {k}, but there are only {counted(problem.units, 'unit')}. Lower k.")
    if k <= problem.pieces.max():
        within = problem.rules.within
        cause = f"the values of {within.column!r} part the map into" if within else "the map is in"
        raise InputError(
            f"k is {k}, but {cause} {problem.describe_pieces()}. No region can span two pieces: "
            f"raise k to {problem.pieces.max() + 1} or more{_or_link(problem)}."
        )


def _require_listed_count(problem: Problem, count: int, k: int) -> None:
    if problem.sites is None:
        if k != count:
            raise InputError(f"k is {k}, but seats lists {counted(count, 'region')}. Leave k out.")
        return
    if k != count:
        raise InputError(
            f"k is {k}, but there is a region for each site, which makes {count:,}. Leave k out. "
            "To choose which sites to open, see the module locate of spopt."
        )
    if (without := ~np.isin(problem.pieces, problem.pieces[problem.sites.units])).any():
        within = problem.rules.within
        parted = "" if within is None else f", as the values of {within.column!r} part it"
        raise InfeasibleError(
            f"There is no site in {counted(len(np.unique(problem.pieces[without])), 'piece')} of "
            f"the map{parted}: rows {listing(problem.names[without])}. Add a site there, or leave "
            f"those rows out{_or_link(problem)}."
        )


def _or_link(problem: Problem) -> str:
    """The advice to link the islands, where that could help."""
    within, relation = problem.rules.within, problem.relation
    zones = 1 if within is None else len(np.unique(within.codes))
    if problem.pieces.max() + 1 <= zones:
        return ""
    if problem.rows.geometry is None or (relation and relation.past_linking):
        return f", or add links ({worded('add_links')})"
    return f", or link the islands ({worded('islands', 'link')})"


@dataclass(frozen=True, eq=False)
class Feasibility:
    """Sums over the pieces of the map, and over the groups of units that must stay together."""

    problem: Problem
    bounds: list[Bound]

    @cached_property
    def limits(self) -> Limits:
        """With the lowest floor and the highest ceiling of any region."""
        return limits_of(self.bounds, self.problem.loads)

    @cached_property
    def limits_by_region(self) -> Limits | None:
        """With a row of ends for each region of the roster; None if all have the same."""
        roster = self.problem.roster
        if roster is None or all(bound.by_region is None for bound in self.bounds):
            return None
        return limits_of(self.bounds, self.problem.loads, roster.count)

    @cached_property
    def _groups(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each unit's group; and each group's loads and piece."""
        problem = self.problem
        groups = np.arange(problem.units) if problem.groups is None else problem.groups
        pieces = of_blocks(problem.pieces, groups)
        return groups, self.limits.totals(groups, len(pieces)), pieces

    @cached_property
    def per_piece(self) -> tuple[np.ndarray, np.ndarray]:
        """The fewest and the most regions that each piece can form."""
        problem, (_, loads, pieces) = self.problem, self._groups
        counts = np.bincount(pieces)
        totals = self.limits.totals(problem.pieces, len(counts))
        fewest, most = self.limits.region_range(totals, counts)[0], counts
        for at in np.flatnonzero(self.limits.low):
            most = np.minimum(most, self._most_over(self.limits.low[at], loads[:, at]))
        if fixed := problem.rules.fixed:
            depots = np.bincount(problem.pieces[fixed.firsts()], minlength=len(counts))
            fewest = np.maximum(fewest, depots)
        return fewest, most

    def _most_over(self, floor: float, loads: np.ndarray) -> np.ndarray:
        """By piece. A region holds a group that meets the floor alone, or lies among the others."""
        adjacency, (groups, _, pieces) = self.problem.adjacency, self._groups
        alone = loads >= floor
        patches = renumbered(np.where(alone, 1 + np.arange(len(loads)), 0))
        if adjacency is not None:
            patches = adjacency.contracted(groups, len(loads)).parts_of(patches)
        room = np.floor(np.bincount(patches, np.minimum(loads, floor)) / floor)
        return np.bincount(of_blocks(pieces, patches), room).astype(np.int64)

    def counts(self, wanted: str) -> range:
        """The numbers of regions that are not ruled out, with the limit of "max" or "min" last."""
        fewest, most = (int(ends.sum()) for ends in self.per_piece)
        return range(fewest, most + 1)[:: 1 if wanted == "max" else -1]

    @property
    def count_ranges(self) -> list[range]:
        """Those that "max" and "min" could be asked to go through under these bounds."""
        if any(bound.tolerance is not None for bound in self.bounds):
            return []
        sides = {"max": self.limits.low.any(), "min": np.isfinite(self.limits.high).any()}
        return [self.counts(wanted) for wanted, bounded in sides.items() if bounded]

    def refuse_impossible(self, k: int | None) -> None:
        """Raise, with the arithmetic, where no search is needed to see a failure. None is any k."""
        problem = self.problem
        if problem.groups is not None:
            problem.rules.refuse_contradictions(problem.groups, problem.pieces, problem.names)
            if k is not None:
                self._check_rules(k)
        for bound, load in zip(self.bounds, problem.loads.T, strict=False):
            if (load < 0).any():
                raise InputError(
                    f"Bounds need values of 0 or more, but {bound.subject} is negative in rows "
                    f"{listing(problem.names[load < 0])}. Bound another column."
                )
        if roster := problem.roster:
            limits = limits_of(self.bounds, problem.loads, roster.count)
            refuse_roster(problem, roster, self.bounds, limits)
        for at in range(len(self.bounds)):
            self._check_total(at, k or 1, ceiling=k is not None)
            self._check_parts(at)
        fewest, most = self.per_piece
        if (fewest > most).any():
            piece = (fewest > most).argmax()
            totals = problem.loads[problem.pieces == piece].sum(axis=0)
            sums = [f"{b.subject} {exact(t)}" for b, t in zip(self.bounds, totals, strict=True)]
            refuse_bounds(
                f"{self._piece_in_words(piece)} ({listing(sums)}) needs at least "
                f"{counted(fewest[piece], 'region')}, and has room for at most {most[piece]}. "
                "Widen the bounds."
            )
        if problem.sites is not None:
            sites = np.bincount(problem.pieces[problem.sites.units], minlength=len(most))
            for piece in np.flatnonzero((sites < fewest) | (sites > most)):
                refuse_bounds(
                    f"{self._piece_in_words(piece)} has {counted(sites[piece], 'site')}, but can "
                    f"form from {fewest[piece]} to {most[piece]} regions. Change the sites, the "
                    "bounds or the rules."
                )
        if k is not None and not fewest.sum() <= k <= most.sum():
            where = f"the {counted(len(most), 'piece')} of the map" if len(most) > 1 else "the map"
            refuse_bounds(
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
            depots = fixed.firsts()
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
        below, above = map(exact, rounded_outwards(mean, mean))
        if mean < self.limits.low[at]:
            refuse_bounds(
                f"{counted(k, 'region')} with {subject} of at least {exact(bound.low)} need "
                f"{exact(k * bound.low)}, and the map has {total}. Lower the floor to {below} or "
                f"less{', or lower k' * (k > 1)}."
            )
        if ceiling and mean > self.limits.high[at]:
            refuse_bounds(
                f"{counted(k, 'region')} with {subject} of at most {exact(bound.high)} hold "
                f"{exact(k * bound.high)}, and the map has {total}. Raise the ceiling to {above} "
                "or more, or raise k."
            )

    def _check_parts(self, at: int) -> None:
        problem, bound, (groups, loads, _) = self.problem, self.bounds[at], self._groups
        if (heaviest := loads[:, at].max()) > self.limits.high[at]:
            rows = problem.names[groups == loads[:, at].argmax()]
            group = f"rows {listing(rows, 4)}, which must stay together,"
            who = f"{rows[0]} alone has" if len(rows) == 1 else f"{group} have"
            as_given = problem.bounds[at].high == bound.high
            remedy = "Raise the ceiling" if as_given else "Widen the balance, or lower k"
            remedy = remedy.removesuffix(", or lower k") if problem.roster else remedy
            refuse_bounds(
                f"{who} {bound.subject} of {exact(heaviest)}, above the ceiling of "
                f"{exact(bound.high)}. {remedy}."
            )
        totals = np.bincount(problem.pieces, problem.loads[:, at])
        if len(short := np.flatnonzero(totals < self.limits.low[at])):
            piece = totals.argmin()
            others = f" So do {counted(len(short) - 1, 'more piece')}." if len(short) > 1 else ""
            lowest = exact(rounded_outwards(totals[piece], totals[piece])[0])
            as_given = problem.bounds[at].low == bound.low
            remedy = f"Lower the floor to {lowest}" if as_given else "Widen the balance, raise k"
            refuse_bounds(
                f"{self._piece_in_words(piece)} has {bound.subject} of {exact(totals[piece])}, "
                f"below the floor of {exact(bound.low)}.{others} {remedy}, leave such rows out"
                f"{_or_link(problem)}."
            )

    def _piece_in_words(self, piece: np.intp) -> str:
        problem = self.problem
        inside, within = problem.pieces == piece, problem.rules.within
        rows = f"the piece of the map with {listing(problem.names[inside], 4)}"
        if within is None:
            return rows
        value = [*within.texts, ""][within.codes[inside][0]]
        return f"{rows}, which within keeps to itself as its {within.column!r} is {value!r},"
