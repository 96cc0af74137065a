"""The rules that find neighbours from places: "delaunay", "knn=N" and "distance=D"."""

import math
import re
from typing import NamedTuple

from contigua._base.errors import InputError

PROXIMITY_RULES = ("delaunay", "knn=N", "distance=D")
_SIZED = re.compile(r"\s*(knn|distance)\s*(?:=\s*(.*?))?\s*")
_FILE = re.compile(r".*\.[a-z]{3,4}", re.IGNORECASE)


class Proximity(NamedTuple):
    name: str
    size: float = 0.0


def proximity_rule(weights: object) -> Proximity | None:
    """The rule that these weights name, if they name one."""
    if not isinstance(weights, str) or _FILE.fullmatch(weights):
        return None
    if not (found := _SIZED.fullmatch(weights)):
        return Proximity(weights) if weights == "delaunay" else None
    try:
        rule = Proximity(found[1], float(found[2] or ""))
    except ValueError:
        rule = Proximity(found[1])
    if rule.name == "knn" and not (rule.size >= 1 and rule.size.is_integer()):
        raise InputError(f"knn takes a whole number of neighbours, as in knn=6; not {weights!r}.")
    if not 0 < rule.size < math.inf:
        raise InputError(
            "distance takes a plain number above 0, as in distance=500, in metres if there is a "
            f"CRS; not {weights!r}."
        )
    return rule
