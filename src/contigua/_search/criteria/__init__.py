"""What users can ask to have lowered. The criterion "x" is `CRITERION` in the module `x` here."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Literal, NamedTuple

from contigua._arrays.adjacency import Adjacency
from contigua._arrays.compiled import Floats
from contigua._arrays.space import Dissimilarity
from contigua._search.terms.term import Term


class Units(NamedTuple):
    """What a criterion's term is made from."""

    dissimilarity: Dissimilarity  # of the columns or the places, whichever the criterion needs
    links: Adjacency
    outlines: Callable[[], tuple[Floats, Floats, Adjacency]]  # areas, perimeters, shared lengths
    trips: Callable[[], Term]  # to the sites


@dataclass(frozen=True)
class Criterion:
    term: Callable[[Units], Term]
    needs: Literal["columns", "shapes", "polygons", "links", "sites"]
    aim: str  # The report says this was asked. {alike} names the columns.
    quantity: str  # what the value is, to follow "the"
    shown_as: Literal["value", "cut_links", "mean_distance"] = "value"
    of_outlines: bool = False  # It shortens borders by itself, and weighs no unit above another.
    is_mean: bool = False  # The value is that of the term over the number of regions.
    steps: float = 1.0  # times the usual, except on large maps, where that gains nothing
    provable: bool = False  # Each region has a cost of its own, which `effort="exact"` can add up.

    @property
    def compares_columns(self) -> bool:
        return self.needs == "columns"

    @property
    def needs_shapes(self) -> bool:
        return self.needs in ("shapes", "polygons")


def criterion_named(name: str) -> Criterion:
    return import_module(f"{__name__}.{name}").CRITERION
