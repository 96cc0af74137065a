"""Proofs."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import geopandas as gpd
import libpysal

import contigua
from benchmarks.cases import instance, real_map, required
from benchmarks.measuring import table, timed
from contigua._europe.data import INDICATORS, countries, with_indicators
from contigua._europe.study import relation


def proofs() -> None:
    mexico, maine = real_map("Mexico"), instance("districts/ME_county")
    europe = with_indicators(countries(), required("europe/Europe.csv"))
    columbus = gpd.read_file(libpysal.examples.get_path("columbus.shp"))
    districts = {"weights": maine.links, "criterion": "border", "balance": {"pop": 0.005}}
    cases: list[tuple[str, Any, int, dict[str, Any]]] = [
        ("Maine, borders", maine.frame, 2, districts),
        ("Europe", europe, 6, {"columns": list(INDICATORS), "metric": "pearson", **relation()}),
        ("Mexico", mexico.frame, 5, {"columns": mexico.columns}),
        ("Columbus", columbus, 6, {"columns": ["HOVAL", "INC", "CRIME"]}),
    ]

    def rows() -> Iterator[list[object]]:
        for name, data, k, options in cases:
            prove = partial(contigua.regionalize, data, k, effort="exact", **options)
            found, seconds = timed(prove, 2 if len(data) < 40 else 1)
            proven = "yes" if found.proven else "no"
            figures = (f"{value:.6f}" for value in (found.objective, found.lower_bound))
            yield [f"{name}, {k}", len(data), *figures, proven, f"{seconds:.1f}"]

    table(["map, k", "units", "objective", "lower bound", "proven", "seconds"], rows())
