"""Levels, corridors and groups of regions; and ending early on small maps."""

import joblib
import networkx as nx
import numpy as np
import pytest
from distributed import Client
from scipy import sparse
from support.maps import all_connected, grid

from contigua import regionalize
from contigua._search import tuning
from contigua._search.strategies import multilevel


def lattice(side):
    """Six blocks under much noise, and the links of the grid."""
    y, x = np.divmod(np.arange(side**2), side)
    noise = np.random.default_rng(0).normal(0, 1.5, (side**2, 2))
    path = sparse.diags_array([np.ones(side - 1)] * 2, offsets=[-1, 1])
    return np.column_stack((3 * x // side, 2 * y // side)) + noise, sparse.kronsum(path, path)


@pytest.fixture
def few_steps(monkeypatch):
    monkeypatch.setattr(tuning, "SMALL_MAP_STEPS", 2e6)
    monkeypatch.setattr(tuning, "MIDDLE_MAP_STEPS", 3e6)


def test_a_large_map_is_solved_on_blocks_first(few_steps, monkeypatch):
    values, links = lattice(120)
    runs, sizes = multilevel._from_many_starts, []
    monkeypatch.setattr(
        multilevel, "_from_many_starts", lambda *a: sizes.append(a[0].units) or runs(*a)
    )
    descent, strong = (
        regionalize(values, 6, weights=links, effort=effort) for effort in ("cludia", "normal")
    )
    assert len(sizes) == 1 and sizes[0] <= len(values) / 3
    assert strong.objective < 0.97 * descent.objective
    assert all_connected(nx.from_scipy_sparse_array(links), strong.labels)


def test_the_descent_on_a_large_map_ends_where_no_move_gains(monkeypatch):
    values, links = lattice(110)
    first = regionalize(values, 30, weights=links, effort="cludia")
    monkeypatch.setattr(tuning, "CACHED_UNITS", len(values))  # Every round now visits all units.
    again = regionalize(values, 30, weights=links, effort="cludia", init=first.labels)
    assert first.objective < first.initial_objective
    assert again.labels.equals(first.labels)


@pytest.mark.parametrize("options", [{"k": 40}, {"k": 1000, "size": (9, None)}])
def test_groups_give_the_same_regions_on_any_workers(few_steps, options):
    values, links = lattice(110)
    alone, threads = (regionalize(values, weights=links, n_jobs=n, **options) for n in (1, 2))
    assert threads.labels.equals(alone.labels)
    assert all_connected(nx.from_scipy_sparse_array(links), alone.labels)
    assert (
        alone.objective < regionalize(values, weights=links, effort="cludia", **options).objective
    )


@pytest.mark.slow
def test_dask_spreads_runs_and_groups_with_the_same_result(few_steps):
    values, links = lattice(110)
    alone = regionalize(values, 20, weights=links), regionalize(grid(6, 6), 7)
    cluster = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with Client(host="127.0.0.1", **cluster) as client:
        with joblib.parallel_config(backend="dask"):
            spread = regionalize(values, 20, weights=links), regionalize(grid(6, 6), 7)
        executed = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert min(executed.values()) > 0
    assert all(one.labels.equals(other.labels) for one, other in zip(alone, spread, strict=True))


@pytest.mark.parametrize(("side", "k", "agreed"), [(4, 3, True), (16, 8, False)])
def test_the_search_ends_early_only_if_its_runs_agree(monkeypatch, side, k, agreed):
    one_round, rounds = multilevel._round, []
    monkeypatch.setattr(
        multilevel, "_round", lambda *a, **k: rounds.append(a) or one_round(*a, **k)
    )
    regionalize(grid(side, side), k, columns=["a", "b"])
    assert len(rounds) <= 2 if agreed else len(rounds) == 5


def test_a_region_reaches_along_a_corridor_for_a_distant_patch(few_steps):
    """Two bright squares on a dark plain. Joining them costs twelve units, and gains 36."""
    y, x = np.divmod(np.arange(12 * 30), 30)
    bright = (abs(y - 5.5) < 3) & (abs(abs(x - 14.5) - 9) < 3)
    links = nx.convert_node_labels_to_integers(nx.grid_2d_graph(12, 30))
    labels = regionalize(bright[:, None] * 1.0, 2, weights=links).labels
    assert labels[bright].eq(1).all()
    assert labels[~bright].eq(1).sum() == 12


def test_many_units_make_districts_with_nearly_straight_borders(few_steps):
    """The quarters of this square cut 240 links."""
    values, links = lattice(120)
    result = regionalize(values, 4, weights=links, criterion="border", size=(3582, 3618))
    assert result.objective <= 1.05 * 240
