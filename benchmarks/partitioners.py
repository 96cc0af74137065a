"""Large districts, beside the graph partitioners METIS and Mt-KaHyPar."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import mtkahypar
import numpy as np
import pymetis
from scipy import sparse

import contigua
from benchmarks.cases import Case, generated_map
from benchmarks.measuring import restarts, table, timed

_BAND = 0.005


def _metis(case: Case, k: int, seed: int) -> np.ndarray:
    links = pymetis.CSRAdjacency(case.links.indptr, case.links.indices)
    options = pymetis.Options(seed=seed, contig=1, ufactor=round(1000 * _BAND))
    found = pymetis.part_graph(
        k, links, vweights=case.frame["pop"].to_numpy(), options=options, recursive=False
    )
    return np.array(found[1])


@cache
def _one_thread() -> Any:
    return mtkahypar.initialize(1)


def _mt_kahypar(case: Case, k: int, seed: int) -> np.ndarray:
    """It knows only a ceiling. A lower one leaves less room under the floor, so seeds vary it."""
    context = _one_thread().context_from_preset(mtkahypar.PresetType.QUALITY)
    context.set_partitioning_parameters(k, _BAND / (2, 4, k)[seed % 3], mtkahypar.Objective.CUT)
    context.logging = False
    mtkahypar.set_seed(seed)
    pairs = np.column_stack(sparse.triu(case.links).nonzero()).tolist()
    people = case.frame["pop"].tolist()
    graph = _one_thread().create_graph(
        context, len(people), len(pairs), pairs, people, [1] * len(pairs)
    )
    return np.array(graph.partition(context).get_partition())


def _best(case: Case, k: int, plans: Iterator[np.ndarray]) -> str:
    """The fewest cut links of a valid plan; in brackets, those of any plan if it has fewer."""
    cuts = []
    for labels in plans:
        totals = np.bincount(labels, case.frame["pop"])
        valid = np.abs(totals / totals.mean() - 1).max() <= _BAND and case.is_whole(labels, k)
        cuts.append((not valid, case.cut_links(labels)))
    (invalid, best), least = min(cuts), min(cut for _, cut in cuts)
    return ("none" if invalid else f"{best:,}") + f" ({least:,})" * (invalid or least < best)


def partitioners() -> None:
    def rows() -> Iterator[list[object]]:
        for n in (30_000, 300_000):
            case = generated_map(n)
            case.frame["pop"] = np.random.default_rng(0).lognormal(6, 1, n).astype(int) + 1
            options = {"weights": case.links, "criterion": "border", "balance": {"pop": _BAND}}
            contigua.regionalize(case.frame, 2, effort="cludia", **options)  # compiles
            for k in (8, 50, 400):
                result, seconds = timed(partial(contigua.regionalize, case.frame, k, **options))
                yield [
                    f"{n:,}, {k}",
                    _best(case, k, iter([result.labels.to_numpy()])),
                    f"{seconds:.0f}",
                    *(
                        _best(case, k, restarts(partial(peer, case, k), seconds))
                        for peer in (_mt_kahypar, _metis)
                    ),
                ]

    table(["units, k", "contigua", "seconds", "Mt-KaHyPar", "METIS"], rows())
