"""Group map areas into k contiguous, homogeneous regions.

Examples
--------
>>> import contigua
>>> result = contigua.regionalize(georgia, 8, columns=["PctPov", "PctBach"], effort="cludia")
>>> result.labels.nunique()
8
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from contigua._adapters import geopandas_accessor as _accessor  # noqa: F401  (registers gdf.contigua)
from contigua._base.errors import InfeasibleError, InputError
from contigua._base.notices import DataWarning
from contigua._base.version import __version__

if _TYPE_CHECKING:
    from contigua._adapters.sklearn_estimator import RegionClustering
    from contigua._adapters.spopt_solvers import Cludia, MaxP
    from contigua._api.build_tree import agglomerate, clink, dissimilarities
    from contigua._api.evaluation import evaluate, review
    from contigua._api.find_regions import regionalize
    from contigua._api.neighbours import contiguity, read_weights, write_weights
    from contigua._api.regions_result import Regionalization
    from contigua._api.scanning import Scan, scan
    from contigua._api.tree_result import Merge, Tree
    from contigua._files.layers.reading import read_layer
    from contigua._files.tables.join import join_table
    from contigua._files.tables.reading import read_table
    from contigua._options.linkages import BetweenWithin, Flexible, LanceWilliams
    from contigua._options.starts import RandomStart
    from contigua._result.measures import Measures

# Numba, geopandas and the rest take seconds to import, so each name loads on first use.
_HOMES = {
    "_api.evaluation": ("evaluate", "review"),
    "_api.neighbours": ("contiguity", "read_weights", "write_weights"),
    "_api.regions_result": ("Regionalization",),
    "_api.find_regions": ("regionalize",),
    "_api.scanning": ("Scan", "scan"),
    "_api.tree_result": ("Merge", "Tree"),
    "_api.build_tree": ("agglomerate", "clink", "dissimilarities"),
    "_files.tables.join": ("join_table",),
    "_files.layers.reading": ("read_layer",),
    "_files.tables.reading": ("read_table",),
    "_options.linkages": ("BetweenWithin", "Flexible", "LanceWilliams"),
    "_adapters.sklearn_estimator": ("RegionClustering",),
    "_adapters.spopt_solvers": ("Cludia", "MaxP"),
    "_result.measures": ("Measures",),
    "_options.starts": ("RandomStart",),
}

__all__ = [
    "BetweenWithin",
    "Cludia",
    "DataWarning",
    "Flexible",
    "InfeasibleError",
    "InputError",
    "LanceWilliams",
    "MaxP",
    "Measures",
    "Merge",
    "RandomStart",
    "RegionClustering",
    "Regionalization",
    "Scan",
    "Tree",
    "__version__",
    "agglomerate",
    "clink",
    "contiguity",
    "dissimilarities",
    "evaluate",
    "join_table",
    "read_layer",
    "read_table",
    "read_weights",
    "regionalize",
    "review",
    "scan",
    "write_weights",
]


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(_import_module(f"contigua.{module}"), name)
    raise AttributeError(f"module 'contigua' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
