"""Each option of plans, alone and beside each other option, against brute force."""

from itertools import combinations, product

import pytest
from support.brute_force import Judge, tiny_map

import contigua
from contigua._search import tuning

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::contigua.DataWarning")]

SITES = {"sites": ..., "site_id": "name"}
NEW = {
    "nearness": {"nearness": 0.4},
    "keep_whole": {"keep_whole": "county"},
    "max_splits": {"keep_whole": "county", "max_splits": 1},
    "previous": {"previous": "ward"},
    "max_moved": {"previous": "ward", "max_moved": 0.5},
    "seats": {"seats": [2, 1, 1], "balance": {"pop": 0.3}},
    "polsby_popper": {"criterion": "polsby_popper"},
    "sites": SITES,
    "capacities": SITES | {"bounds": {"pop": (None, "room")}},
    "travel": SITES | {"criterion": "travel"},
    "costs": SITES | {"criterion": "travel", "travel": ...},
}
OLD = {
    "alone": {},
    "size": {"size": (2, 3)},
    "bounds": {"bounds": {"pop": (17, None)}},
    "balance": {"balance": {"pop": 0.2}},
    "within": {"within": "side"},
    "together": {"together": "town"},
    "fixed": {"fixed": "depot"},
    "compactness": {"compactness": 0.3},
    "sample_weight": {"sample_weight": "pop"},
    "manhattan": {"metric": "manhattan"},
    "diameter": {"criterion": "diameter"},
    "border": {"criterion": "border"},
    "distance": {"criterion": "distance"},
    "unconstrained": {"weights": None},
    "fewer": {"k": 2},
    "more": {"k": 4},
    "exact": {"effort": "exact"},
}


def _combine(first, second):
    """Whether the two can be asked for together."""
    options, shared = first | second, first.keys() & second.keys()
    criterion, listed = options.get("criterion", "ssq"), options.keys() & {"sites", "seats"}
    return not (
        any(first[name] != second[name] for name in shared)
        or ("k" in options and listed)
        or (criterion not in ("ssq", "diameter") and options.keys() & {"nearness", "metric"})
        or ("compactness" in options and (criterion == "polsby_popper" or "travel" in options))
    )


PAIRS = [
    pytest.param(at, NEW[a] | (NEW | OLD)[b], id=f"{a}-{b}")
    for at, (a, b) in enumerate([*product(NEW, OLD), *combinations(NEW, 2)])
    if _combine(NEW[a], (NEW | OLD)[b])
]


@pytest.mark.parametrize(("seed", "options"), PAIRS)
def test_the_plan_is_the_best_of_all(seed, options, monkeypatch):
    if "travel" not in options:  # Random costs need all the usual steps; the rest, a fifth.
        monkeypatch.setattr(tuning, "SMALL_MAP_STEPS", 3e5)
        monkeypatch.setattr(tuning, "REPAIR_STEPS_PER_UNIT", 300)
    layer, sites, costs = tiny_map(seed)
    given = {"sites": sites, "travel": costs}
    options = {name: given[name] if one is ... else one for name, one in options.items()}
    k, judge = options.pop("k", 3), Judge(layer, options)
    if options.get("criterion", "ssq") in ("ssq", "diameter"):
        options |= {"columns": ["a", "b"], "scale": None}
    if (best := judge.best(k)) is None:
        with pytest.raises(contigua.InfeasibleError):
            contigua.regionalize(layer, k, **options)
        return
    result = contigua.regionalize(layer, k, **options)
    labels, (splits, moved, energy) = result.labels.to_numpy(), best
    assert judge.allows(labels)
    assert judge.splits(labels) <= splits
    assert judge.moved(labels) <= moved
    assert judge.energy(labels) == pytest.approx(energy)
    assert result.objective == pytest.approx(judge.value(labels))
    assert result.proven == (options.get("effort") == "exact")
    assert (result.lower_bound or 0) <= result.objective * (1 + 1e-9)
