"""What the search lowers. The criterion "x" is made by `build` in the module `x` here."""

from importlib import import_module

from contigua._arrays.space import Dissimilarity
from contigua._search.objectives.objective import Objective


def objective_for(criterion: str, dissimilarity: Dissimilarity) -> Objective:
    return import_module(f"{__name__}.{criterion}").build(dissimilarity)
