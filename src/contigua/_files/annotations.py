"""What statistical offices write beside a number, or in its place."""

import re
from typing import Literal, NamedTuple

# The US Census Bureau's stars and N, and Eurostat's colon with a reason.
_WITHHELD = re.compile(r"\*{2,5}|N|median[+-]|: ?\(?[a-z]{0,4}(?:@[A-Z])?\)?")
# Only Eurostat's own letters, and in lower case: 12 km and 45 S are not flagged numbers.
_FLAGGED = re.compile(r"([+-]?[0-9][0-9., ]*?)\s\(?[bcdefinprsuz]{1,4}\)?")
_OPEN_ENDED = re.compile(r"\$?([0-9]{1,3}(?:,[0-9]{3})+|[0-9]+(?:\.[0-9]+)?)[+-]")


class Annotated(NamedTuple):
    kind: Literal["withheld", "flagged", "open-ended"]
    number: str  # empty where there is none


def annotation_of(text: str) -> Annotated | None:
    text = text.strip()
    if _WITHHELD.fullmatch(text):
        return Annotated("withheld", "")
    if found := _FLAGGED.fullmatch(text):
        return Annotated("flagged", found[1])
    if found := _OPEN_ENDED.fullmatch(text):
        return Annotated("open-ended", found[1].replace(",", ""))
    return None
