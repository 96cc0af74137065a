"""Other programs, each as a function that returns labels."""

import random
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import gerrychain
import libpysal
import networkx as nx
import numpy as np
import pygeoda
from gerrychain.optimization import SingleMetricOptimizer
from sklearn.cluster import AgglomerativeClustering
from spopt.region import AZP, MaxPHeuristic, Skater

from benchmarks.cases import Case


def geoda_weights(case: Case) -> Any:
    n = len(case.frame)
    lines = [f"0 {n} layer id"]
    for unit, others in enumerate(case.links.tolil().rows):
        lines += [f"{unit} {len(others)}", " ".join(map(str, others))]
    with TemporaryDirectory() as folder:
        path = Path(folder, "links.gal")
        path.write_text("\n".join(lines) + "\n")
        return pygeoda.read_gal(str(path), [str(unit) for unit in range(n)])


def scikit_learn_ward(case: Case, k: int) -> np.ndarray:
    return AgglomerativeClustering(k, connectivity=case.links).fit(case.values).labels_


def peers(case: Case, k: int) -> dict[str, Callable[[int], np.ndarray]]:
    """Each takes a seed. On a large map, AZP from random starts and spopt take too long to try."""
    weights, columns = geoda_weights(case), case.values.T.tolist()

    def geoda(method: Callable[..., Any], *arguments: Any, **options: Any) -> np.ndarray:
        return np.array(
            method(k, weights, columns, *arguments, scale_method="raw", **options)["Clusters"]
        )

    def spopt(solver: type, **options: Any) -> np.ndarray:
        w = libpysal.graph.Graph.from_sparse(case.links).to_W()
        model = solver(case.frame.copy(), w, case.columns, k, **options)
        model.solve()
        return np.array(model.labels_)

    redcap = partial(geoda, pygeoda.redcap, "fullorder-wardlinkage")
    tabu = partial(geoda, pygeoda.azp_tabu, 50, conv_tabu=25)
    found: dict[str, Callable[[int], np.ndarray]] = {
        "scikit-learn Ward": lambda _: scikit_learn_ward(case, k),
        "pygeoda SCHC": lambda _: geoda(pygeoda.schc, "ward"),
        "pygeoda REDCAP": lambda _: redcap(),
        "pygeoda SKATER": lambda _: geoda(pygeoda.skater),
        "pygeoda REDCAP + AZP tabu": lambda seed: tabu(
            init_regions=redcap().tolist(), random_seed=seed + 1
        ),
    }
    if len(case.frame) < 1000:
        found |= {
            "pygeoda AZP greedy": lambda seed: geoda(pygeoda.azp_greedy, random_seed=seed + 1),
            "pygeoda AZP annealing": lambda seed: geoda(pygeoda.azp_sa, random_seed=seed + 1),
            "pygeoda AZP tabu": lambda seed: tabu(random_seed=seed + 1),
            "spopt AZP": lambda seed: spopt(AZP, random_state=seed),
            "spopt Skater": lambda _: spopt(Skater),
        }
    return found


def geoda_max_p(case: Case, column: str, floor: float, constructions: int, seed: int) -> np.ndarray:
    found = pygeoda.maxp_greedy(
        geoda_weights(case),
        case.values.T.tolist(),
        case.frame[column].astype(float).tolist(),
        floor,
        iterations=constructions,
        scale_method="raw",
        random_seed=seed + 1,
        cpu_threads=1,
    )
    return np.array(found["Clusters"])


def spopt_max_p(case: Case, column: str, floor: float, seed: int) -> np.ndarray:
    np.random.seed(seed)  # noqa: NPY002  (spopt draws from NumPy's global generator.)
    w = libpysal.graph.Graph.from_sparse(case.links).to_W()
    model = MaxPHeuristic(case.frame.copy(), w, case.columns, column, floor)
    model.solve()
    return np.array(model.labels_)


def gerrychain_bursts(
    case: Case, k: int, tolerance: float, seconds: float, wholes: str | None = None
) -> np.ndarray | None:
    """Short bursts of ReCom for this long after its first plan; None if it finds no plan.

    With a column of `wholes`, its trees put a surcharge on links between them, and plans rank by
    their splits first.
    """
    links = nx.from_scipy_sparse_array(case.links)
    for column in filter(None, ("pop", wholes)):
        nx.set_node_attributes(links, dict(enumerate(case.frame[column].tolist())), column)
    graph, rng = gerrychain.Graph.from_networkx(links), random.Random(0)
    updaters = {"population": gerrychain.updaters.Tally("pop", alias="population")}
    target, best = case.frame["pop"].sum() / k, None
    recom = partial(gerrychain.proposals.recom, pop_col="pop", pop_target=target, epsilon=tolerance)
    recom = partial(recom, region_surcharge={wholes: 1.0}) if wholes else recom
    counties = case.frame[wholes].tolist() if wholes else []

    def rank(plan: Any) -> int:
        pieces = len({(county, plan.assignment[unit]) for unit, county in enumerate(counties)})
        return pieces * case.links.nnz + len(plan["cut_edges"])

    with suppress(RuntimeError):  # It gives up where no spanning tree has a balanced cut.
        best = gerrychain.Partition.from_random_assignment(
            graph, k, tolerance, "pop", updaters, rng=rng
        )
        optimizer = SingleMetricOptimizer(recom, [], best, rank, maximize=False, rng=rng)
        end, least = time.process_time() + seconds, rank(best)
        for plan in optimizer.short_bursts(10, 10**9):
            if (reached := rank(plan)) < least:
                best, least = plan, reached
            if time.process_time() > end:
                break
    return None if best is None else np.array([best.assignment[unit] for unit in links])
