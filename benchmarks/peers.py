"""Other programs, each as a function that returns labels."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import libpysal
import numpy as np
import pygeoda
from sklearn.cluster import AgglomerativeClustering
from spopt.region import AZP, Skater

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


def peers(case: Case, k: int) -> dict[str, Callable[[], np.ndarray]]:
    """On a large map, AZP from random starts and spopt are left out: they take many minutes."""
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
    found = {
        "scikit-learn Ward": partial(scikit_learn_ward, case, k),
        "pygeoda SCHC": partial(geoda, pygeoda.schc, "ward"),
        "pygeoda REDCAP": redcap,
        "pygeoda SKATER": partial(geoda, pygeoda.skater),
        "pygeoda REDCAP + AZP tabu": lambda: tabu(init_regions=redcap().tolist()),
    }
    if len(case.frame) < 1000:
        found |= {
            "pygeoda AZP greedy": partial(geoda, pygeoda.azp_greedy),
            "pygeoda AZP annealing": partial(geoda, pygeoda.azp_sa),
            "pygeoda AZP tabu": tabu,
            "spopt AZP": partial(spopt, AZP, random_state=0),
            "spopt Skater": partial(spopt, Skater),
        }
    return found
