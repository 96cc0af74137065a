"""What statistical offices write beside a number, or in its place.

Elsewhere the same signs mean other things: 1.2 bn is not a flagged 1.2, and 1234- is negative. So
they are read only in a table that shows the office's habits.
"""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

import pandas as pd

from contigua._files.origin import origin_of


class Office(NamedTuple):
    heading: re.Pattern[str]  # part of a column's name that gives it away
    habit: re.Pattern[str]  # a cell among numbers that does
    withheld: re.Pattern[str]
    annotated: re.Pattern[str]  # a number, and what follows it


def _office(heading: str, withheld: str, habit: str, annotated: str) -> Office:
    patterns = (f"(?i){heading}", f"{withheld}|{habit}", withheld, annotated)
    return Office(*map(re.compile, patterns))


_NUMBER = r"\$?([+-]?[0-9][0-9., ]*?)"
OFFICES = (
    _office(  # Eurostat. Only its own letters count, and in lower case: not 12 km or 45 S.
        heading=r"\\time|^time_period$|^obs_value$|^geo \((codes|labels)\)$",
        withheld=r": ?\(?[a-z]{0,4}(?:@[A-Z])?\)?",
        habit=_NUMBER + r"\s\([bcdefinprsuz]\)",
        annotated=_NUMBER + r"\s\(?[bcdefinprsuz]{1,4}\)?",
    ),
    _office(  # The US Census Bureau: open ends, and figures that are provisional or estimated.
        heading=r"^geo[._]id$|^estimate!!|^[a-z]{1,2}[0-9]{2,5}[a-z]*_(c[0-9]+_)?[0-9]{3,4}p?[em]$",
        withheld=r"\*{2,5}|N|median[+-]",
        habit=r"\(X\)|\$?[0-9]{1,3}(?:,[05]00)+\+",
        annotated=_NUMBER + r"(?:[+-]|\s\(?[pe]\)?)",
    ),
)


class Annotated(NamedTuple):
    kind: Literal["withheld", "flagged", "open-ended"]
    number: str  # empty where there is none


def annotation_of(text: str, offices: Iterable[Office] = OFFICES) -> Annotated | None:
    text = text.strip()
    for office in offices:
        if office.withheld.fullmatch(text):
            return Annotated("withheld", "")
        if found := office.annotated.fullmatch(text):
            if text[-1] in "+-":
                return Annotated("open-ended", re.sub(r",(?=[0-9]{3})", "", found[1]))
            return Annotated("flagged", found[1])
    return None


def offices_in_header(table: pd.DataFrame) -> set[Office]:
    """After a join, a heading may be the map's, and says nothing of the other columns."""
    names = [str(name).strip() for name in table]
    if len(names) > 1 and origin_of(table).get("joined"):
        return set()
    return {office for office in OFFICES if any(map(office.heading.search, names))}
