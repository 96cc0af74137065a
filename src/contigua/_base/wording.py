"""Lists, counts and numbers, written alike in every message and table."""

import difflib
import math
from collections.abc import Collection, Iterable
from decimal import Decimal
from itertools import islice
from typing import Any


def listing(items: Collection[Any], most: int = 8) -> str:
    """Join the first few items, and count the rest."""
    shown = ", ".join(str(item) for item in islice(items, most))
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def in_words(items: Collection[Any], most: int = 8) -> str:
    """As `listing`, with "and" before the last item."""
    *first, last = items
    return f"{listing(first, most)} and {last}" if 0 < len(first) < most else listing(items, most)


def counted(count: int, noun: str) -> str:
    """Give a count with its regular noun: 1 row, 2 rows."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def amount(value: float) -> str:
    """Write a number for people: grouped thousands, and few decimals."""
    if not math.isfinite(value) or 0 < abs(value) < 1e-4 or abs(value) >= 1e15:
        return f"{value:.3g}"
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def length(value: float, unit: str) -> str:
    return (
        f"{amount(value / 1000)} km" if unit == "m" and value >= 1000 else f"{amount(value)} {unit}"
    )


def lengths(values: Iterable[float], unit: str) -> list[str]:
    """Write a column of lengths in one unit."""
    values = list(values)
    if unit == "m" and max(values) >= 1000:
        values, unit = [value / 1000 for value in values], "km"
    return [f"{number} {unit}" for number in amounts(values)]


def amounts(values: Iterable[float]) -> list[str]:
    """Write a column of numbers with as many decimals each, so that they line up."""
    values = list(values)
    sizes = sorted(abs(value) for value in values if math.isfinite(value) and value)
    usual = sizes[len(sizes) // 2] if sizes else 0.0
    if not 1e-4 <= usual < 1e15 or all(size % 1 == 0 for size in sizes):
        return [amount(value) for value in values]
    decimals = max(0, 2 - math.floor(math.log10(usual)))
    return [f"{value:z,.{decimals}f}" for value in values]


def suggestion(name: object, known: Iterable[object]) -> str:
    """Return " Did you mean ...?" for the closest known name, or nothing."""
    folded = {str(item).casefold(): item for item in known}
    close = difflib.get_close_matches(str(name).casefold(), folded, n=1)
    return f" Did you mean {folded[close[0]]!r}?" if close else ""


def exact(value: float) -> str:
    """Write a sum or a bound so that it can be checked: a large one whole, else to six digits."""
    return f"{value:,.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:,.6g}"


def rounded_outwards(low: float, high: float, digits: int = 3) -> tuple[float, float]:
    """Round numbers around a band, with as many digits as it takes to keep it about as narrow."""
    if not 0 < high < math.inf:
        return low, high
    place = math.floor(math.log10(high)) + 1 - digits
    if high > low:
        place = max(min(place, math.floor(math.log10(high - low)) - 1), place - 3)
    step = Decimal(10) ** place
    lower, upper = (Decimal(f"{end:.12g}") / step for end in (low, high))
    return float(math.floor(lower) * step), float(math.ceil(upper) * step)


def cell_text(cell: object) -> str:
    """A cell as a name. A column of codes that has gaps often holds them as floats."""
    whole = isinstance(cell, float) and cell.is_integer()
    return f"{cell:.0f}" if whole else str(cell).strip()
