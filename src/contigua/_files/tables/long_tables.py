"""Recognizing a table that has a row for each place and year."""

import re

import numpy as np
import pandas as pd

from contigua._base.wording import listing
from contigua._keys.matching import folded

_TIME = re.compile(r"year|^yr$|time|period|date|month|quarter|jahr|ann[ée]e|a[ñn]o$")
_SAMPLE = 2000  # places


def describe_long_table(
    frame: pd.DataFrame, places: np.ndarray, only_by_time: bool = False
) -> str | None:
    """Name the column that tells apart the rows of one place. `places` numbers them from 0."""
    repeats = np.bincount(places)
    if (repeats > 1).mean() < 0.5 or len(repeats) < 2:
        return None
    sample = places < _SAMPLE
    frame, places = frame[sample].select_dtypes(exclude="geometry"), places[sample]
    timed = [name for name in frame if _TIME.search(folded(name))]
    for name in [*timed, *(name for name in frame if name not in timed and not only_by_time)]:
        codes, values = pd.factorize(frame[name].astype(str), sort=True, use_na_sentinel=False)
        distinct = len(np.unique(places * np.int64(len(values)) + codes))
        # Beside the year there may be further dimensions, such as sex or age.
        tells = distinct > places.max() + 1 if name in timed else distinct == len(places)
        if tells and len(values) <= repeats.max():
            return (
                f"a long table, with a row for each place and {name!r} ({listing(values, 4)}). "
                f"Keep the rows of one {name!r}, or make the table wide: see 'Long tables' in the "
                "guide."
            )
    return None
