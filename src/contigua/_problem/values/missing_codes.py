"""Values that stand for a missing one: those that the user names, and those in common use."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

# Beyond this size a code is the end of a float's range, which people write with a few digits.
_IMMENSE, _SIX_DIGITS = 1e15, 1e-5
_USUAL = np.array(
    [
        *(sign * (10.0**digits - 1) for digits in range(3, 11) for sign in (1, -1)),
        *(-111_111_111.0 * digit for digit in (2, 3, 5, 6, 8)),  # the US Census Bureau's
        *(-99, -99.9, -99.99, -999.9, -999.99, -9999.9, 999.9, 9999.9, -9998, -8888, -7777),
        *(-(2**15), 1 - 2**15, 2**15 - 1, 2**16 - 1, -(2**31), 1 - 2**31, 2**31 - 1, 2**32 - 1),
        *(-3.4028235e38, 3.4028235e38, -3.4e38, 9.96921e36, 1e20, -1e30, 1e30),  # of rasters
    ]
)
_FEWEST_OTHERS = 5  # Fewer values do not show what is far.


def are_codes(values: np.ndarray, codes: Sequence[object]) -> np.ndarray:
    """Flag the numbers that are among the codes, as written or as single precision stores them."""
    flags = np.zeros(values.shape, bool)
    for code in _numbers(codes):
        with np.errstate(over="ignore", invalid="ignore"):
            flags |= values == code
            if _IMMENSE < abs(code) < np.inf:
                flags |= np.abs(values - code) <= _SIX_DIGITS * abs(code)
            elif code % 1 or (code < 0 and code in _USUAL):
                flags |= values == float(np.float32(code))
    return flags


def _numbers(cells: Sequence[object]) -> np.ndarray:
    numbers = np.full(len(cells), np.nan)
    for at, cell in enumerate(cells):
        with suppress(ValueError):
            numbers[at] = float(str(cell))
    return numbers


def without_codes(column: pd.Series, codes: Sequence[object]) -> pd.Series:
    if not codes or column.dtype.kind not in "iufOSU" or column.dtype.name == "geometry":
        return column
    if column.dtype.name.lower() == "float32":
        with np.errstate(over="ignore"):
            codes = [*codes, *_numbers(codes).astype(np.float32).tolist()]
    if column.dtype.kind in "iuf":
        return column.mask(are_codes(column.to_numpy(float, na_value=np.nan), codes))
    rows, distinct = pd.factorize(column.astype(object).map(str, na_action="ignore"))
    texts = [text.strip() for text in distinct]
    flags = are_codes(_numbers(texts), codes) | np.isin(texts, [str(c).strip() for c in codes])
    return column.mask(np.append(flags, False)[rows])


def suspected_codes(values: np.ndarray) -> list[float]:
    """The usual codes that stand far from a column's other values, or alone are negative."""
    rest, outermost = values[~np.isnan(values)], list[float]()
    while len(rest) and (ends := _usual_among(rest.min(), rest.max())):
        outermost += ends
        rest = rest[~are_codes(rest, ends)]
    if len(rest) < _FEWEST_OTHERS:
        return []
    low, high = rest.min(), rest.max()
    return [
        code
        for code in sorted(outermost)
        if max(low - code, code - high) > high - low or code < 0 <= low
    ]


def _usual_among(*ends: float) -> list[float]:
    near = [code for code in _USUAL for end in set(ends) if abs(end - code) <= 1e-4 * abs(code)]
    return sorted({float(code) for code in near if are_codes(np.array(ends), [code]).any()})
