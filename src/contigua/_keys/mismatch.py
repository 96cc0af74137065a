"""Saying what differs between two lists of keys, of which none match."""

import re
import unicodedata
from itertools import takewhile

import pandas as pd

from contigua._keys.matching import folded, positions_of

_SAMPLE = 5000
_EXPONENT = re.compile(r"[0-9][.,]?[0-9]*e\+[0-9]+")


def other_key(keys: pd.Index, frame: pd.DataFrame) -> object:
    """The column that holds most of these keys, if there is one."""
    sample = keys.dropna().unique()[:_SAMPLE]
    for name, column in frame.select_dtypes(exclude=["geometry", "bool"]).items():
        fractions = column.dtype.kind == "f" and (column.dropna() % 1).any()
        if not fractions and len(sample):
            offered = pd.Index(column.astype(str).unique())
            if (positions_of(sample, offered) >= 0).sum() > min(len(sample), len(column)) / 2:
                return name
    return None


def difference(layer: pd.Index, table: pd.Index) -> str:
    """A sentence on what differs, and one on what to do."""
    sides = {"layer": _texts(layer), "table": _texts(table)}
    for side, keys in sides.items():
        if not keys:
            return f"The {side}'s key is empty. Name another column."
        if any(map(_EXPONENT.fullmatch, keys)):
            return (
                f"A spreadsheet has rounded the {side}'s keys to numbers with an exponent. "
                "Download it again, and do not save it from a spreadsheet."
            )
    ours, theirs = (list(map(_letters_and_digits, keys)) for keys in sides.values())
    if len(set(ours) & set(theirs)) > min(len(ours), len(theirs)) / 2:
        return "They differ in punctuation, spaces or accents. Write them alike."
    for longer, shorter in (("table", "layer"), ("layer", "table")):
        if found := _containing(sides[longer], sides[shorter], longer, shorter):
            return found
    return (
        f"The layer's are {_form(sides['layer'])}, and the table's are {_form(sides['table'])}. "
        "Check that both are for the same area, level and year."
    )


def _texts(keys: pd.Index) -> list[str]:
    texts = (folded(key).removesuffix(".0") for key in keys.to_flat_index().dropna().unique())
    return [text for text in texts if text]


def _letters_and_digits(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text)))


def _containing(long: list[str], short: list[str], longer: str, shorter: str) -> str | None:
    """Whether one side's keys are those of the other with more before or after them."""
    known, widths = set(short), sorted({len(key) for key in short}, reverse=True)
    for where in ("before", "after"):
        parts = []
        for key in long:
            cuts = (
                (key[-width:], key[:-width]) if where == "before" else (key[:width], key[width:])
                for width in widths
                if width < len(key)
            )
            parts += [cut for cut in cuts if cut[0] in known][:1]
        shared = {part for part, _ in parts}
        if len(shared) <= min(len(long), len(short)) / 2 and len(parts) <= len(long) / 2:
            continue
        extras = [extra for _, extra in parts]
        if where == "after" and len(parts) > 1.5 * len(shared):
            return (
                f"The {longer}'s keys begin with the {shorter}'s and are longer, so its units "
                "seem to be subdivisions, as tracts are of counties. Get both at one level."
            )
        more = repr(extras[0]) if len(set(extras)) == 1 else f"more, such as {extras[0]!r},"
        return f"The {longer}'s keys have {more} {where} those of the {shorter}. Write them alike."
    return None


def _form(keys: list[str]) -> str:
    least, most = min(map(len, keys)), max(map(len, keys))
    length = str(least) if least == most else f"{least} to {most}"
    if not any(letter.isdigit() for key in keys for letter in key):
        return "names"
    pairs = zip(min(keys), max(keys), strict=False)
    start = "".join(letter for letter, _ in takewhile(lambda pair: pair[0] == pair[1], pairs))
    noun = "digits" if all(map(str.isdigit, keys)) else "characters"
    return f"codes of {length} {noun}" + (f" that begin with {start!r}" if start else "")
