"""Annealing in which regions are born and die, for the most or the fewest within the bounds.

It is bin covering, or bin packing, on a graph. For the most regions, one that meets its floors is
worth 1, and one that does not is worth less than the square of its fill, after Falkenauer (1996).
So spare load leaves the full regions, and gathers in a few others until those are full too. For the
fewest regions, spare room gathers in the same way, until a region is empty.
"""

from typing import NamedTuple

import numpy as np

from contigua._arrays import random_numbers
from contigua._arrays.adjacency import Adjacency, links_into
from contigua._arrays.compiled import Floats, Ints, inlined, kernel, wide
from contigua._arrays.limits import Limits
from contigua._search import tuning
from contigua._search.context import Context, slices
from contigua._search.operators.greedy_merge import UNDER_CEILINGS, UP_TO_FLOORS, merge_lightest
from contigua._search.state.connectivity import BranchSearch, find_movers, new_branch_search
from contigua._search.state.task import Task, renumbered

_BARRED = -4.0  # No move gains as much elsewhere.


class _Bins(NamedTuple):
    """There is a slot for a region of each unit, and most slots are empty."""

    links: Adjacency
    limits: Limits
    bounds: int  # The further columns of the limits are rules.
    most: bool
    discount: float  # on the worth of a region that is not complete
    labels: Ints  # (n,)
    sizes: Ints  # (n,)
    totals: Floats  # (n, b)
    empty: Ints  # (n + 1,) a stack of the empty slots, with its height in the last place


def completed(task: Task, labels: Ints, most: bool) -> Ints:
    """Merge away the regions under a floor; or break up those over a ceiling, and merge anew."""
    if not most:
        over = (task.limits.totals(labels, task.units) > task.limits.high).sum(axis=1)
        labels = np.where(over[labels], task.units + np.arange(task.units), labels)
    return merge_lightest(task, renumbered(labels), UP_TO_FLOORS if most else UNDER_CEILINGS)


def anneal_count(task: Task, labels: Ints, most: bool, sweeps: int, context: Context) -> Ints:
    n, limits, rng = task.units, task.limits, context.rng
    # A typical unit's share of a region sets the scale of what one move changes.
    ends = limits.low if most else limits.high
    share = np.minimum(limits.load[:, ends > 0] / ends[ends > 0], 1).mean(axis=0).max(initial=0)
    discount = 1 / (1 + 2 * share)
    sizes = np.bincount(labels, minlength=n)
    bins = _Bins(
        task.adjacency or Adjacency.random(n, tuning.FEW, rng),
        limits,
        task.bounds,
        most,
        discount,
        labels.astype(np.int32),
        sizes,
        limits.totals(labels, n),
        np.append(np.argsort(sizes > 0, kind="stable"), np.count_nonzero(sizes == 0)),
    )
    temperatures = share * discount * np.geomspace(*tuning.COUNT_TEMPERATURES, sweeps)
    stream, search = random_numbers.new_stream(rng), new_branch_search(n)
    for part in slices(sweeps, n):
        _sweep(bins, temperatures[part], stream, np.empty(2, np.uint32), search)
        context.spend(n * len(temperatures[part]))
    return completed(task, bins.labels, most)


@inlined
def _worth(bins: _Bins, region: int, gained: Ints, lost: Ints) -> float:
    """That of a region once it has gained some units and lost others."""
    if bins.sizes[region] + len(gained) == len(lost):
        return 0.0
    limits, fill = bins.limits, np.inf if bins.most else 0.0
    for column in range(len(limits.low)):
        total = bins.totals[region, column]
        for unit in gained:
            total += limits.load[unit, column]
        for unit in lost:
            total -= limits.load[unit, column]
        if not bins.most and column < bins.bounds:
            fill = max(fill, total / limits.high[column] if limits.high[column] else 0.0)
        elif total > limits.high[column]:
            return _BARRED
        elif limits.low[column] > 0.0:
            fill = min(fill, total / limits.low[column])
    if bins.most:
        return 1.0 if fill >= 1.0 else bins.discount * fill**2
    if fill <= 1.0:
        return bins.discount * (1.0 - fill) ** 2 - 1.0
    # Over a ceiling it is worth no more than the two regions that it would be split into.
    return bins.discount * (3.0 - 2.0 * fill) - 2.0


@inlined
def _gain(bins: _Bins, going: Ints, coming: Ints, source: int, target: int) -> float:
    none = going[:0]
    before = _worth(bins, source, none, none) + _worth(bins, target, none, none)
    return _worth(bins, source, coming, going) + _worth(bins, target, going, coming) - before


@inlined
def _any_neighbour(links: Adjacency, unit: int, stream: Ints) -> int:
    first = links.start[unit]
    return wide(links.other[first + random_numbers.below(stream, links.start[unit + 1] - first)])


@kernel
def _sweep(
    bins: _Bins, temperatures: Floats, stream: Ints, pair: Ints, search: BranchSearch
) -> None:
    """At each temperature, offer each unit a neighbour's region, or now and then one of its own.

    Writes the last four fields of `bins`. Regions stay connected. `pair` is scratch.
    """
    links, labels, going, coming, none = bins.links, bins.labels, pair[:1], pair[1:], pair[:0]
    for temperature in temperatures:
        for unit in range(len(labels)):
            if links.start[unit] == links.start[unit + 1]:
                continue
            going[0], beside = unit, _any_neighbour(links, unit, stream)
            source, target = wide(labels[unit]), wide(labels[beside])
            if target == source:
                if random_numbers.uniform(stream) > tuning.BIRTH_CHANCE:
                    continue
                target = bins.empty[bins.empty[-1] - 1]
            shorter = links_into(links, labels, unit, target) - links_into(
                links, labels, unit, source
            )
            luck = np.log(random_numbers.uniform(stream)) - tuning.COUNT_BORDER_PRICE * shorter
            least = temperature * luck
            if _gain(bins, going, none, source, target) >= least:
                count = find_movers(links, labels, unit, wide(tuning.VISIT_LIMIT), search)
                movers = search.movers[:count]
                if count == 1 or (count and _gain(bins, movers, none, source, target) >= least):
                    _move(bins, movers, source, target)
            elif labels[beside] == target:  # An exchange passes on less than a whole unit's load.
                farther = _any_neighbour(links, beside, stream)
                coming[0] = other = farther if labels[farther] == target else beside
                gains = _gain(bins, going, coming, source, target) >= least
                if gains and _can_exchange(bins, unit, other, search):
                    _move(bins, going, source, target)
                    _move(bins, coming, target, source)


@inlined
def _can_exchange(bins: _Bins, going: int, coming: int, search: BranchSearch) -> bool:
    """Whether both regions stay connected if the one unit goes, and then the other comes."""
    links, labels, source = bins.links, bins.labels, wide(bins.labels[going])
    labels[going] = labels[coming]
    can = (
        links_into(links, labels, coming, source) > 0
        and find_movers(links, labels, coming, wide(tuning.VISIT_LIMIT), search) == 1
    )
    labels[going] = source
    return can and find_movers(links, labels, going, wide(tuning.VISIT_LIMIT), search) == 1


@inlined
def _move(bins: _Bins, movers: Ints, source: int, target: int) -> None:
    empty = bins.empty
    empty[-1] -= bins.sizes[target] == 0
    bins.sizes[source] -= len(movers)
    bins.sizes[target] += len(movers)
    for unit in movers:
        bins.labels[unit] = target
        for column in range(bins.totals.shape[1]):
            bins.totals[source, column] -= bins.limits.load[unit, column]
            bins.totals[target, column] += bins.limits.load[unit, column]
    if bins.sizes[source] == 0:
        empty[empty[-1]] = source
        empty[-1] += 1
