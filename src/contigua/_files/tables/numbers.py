"""Numbers as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from contigua._base.errors import InputError, require_choice
from contigua._base.notices import notify, warn
from contigua._base.wording import listing
from contigua._files.tables.annotations import OFFICES, Office, annotation_of, offices_in_header
from contigua._options.remedies import worded

_MISSING = {
    *("", "-", "--", "---", "–", "—", ".", "..", "...", ":", "?", "(x)", "<na>", "<null>"),
    *("na", "n/a", "n.a.", "n.a", "nan", "nd", "n.d.", "null", "none", "missing", "no data"),
    *("#n/a", "#na", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!", "\\n"),
}
_DRESS = re.compile(r"^([+-]?)\s*[$€£¥]\s*|\s*[%$€£¥]$")
_PLAIN = re.compile(r"[+-]?[0-9]+")
_LEADING_ZERO = re.compile(r"0[0-9]+")


def _notation(decimal: str, group: str) -> re.Pattern[str]:
    # Groups of two before the last are the Indian way: 12,34,567. One sign parts them all.
    whole = (
        rf"(?:[1-9][0-9]{{0,2}}(?P<sign>[{group} '’])(?:[0-9]{{2,3}}(?P=sign))*[0-9]{{3}}|[0-9]+)"
    )
    digits = rf"{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+"
    return re.compile(rf"[+-]?(?:(?:{digits})(?:e[+-]?[0-9]+)?|inf|infinity)")


_NOTATIONS = {".": _notation(".", ","), ",": _notation(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}


def _bare(text: str) -> str:
    """Lower case, plain digits and signs, with no currency or percent sign."""
    if not text.isascii() and "No" not in map(unicodedata.category, text):  # 10² is not 102.
        text = unicodedata.normalize("NFKC", text)
    text = text.strip(" \t\r\n\0").lower().replace("−", "-")
    if text.startswith("(") and text.endswith(")") and text[-2:-1].isdigit():
        text = "-" + text[1:-1]
    return text if text in _MISSING else _DRESS.sub(r"\1", text) or text


def is_missing(text: str) -> bool:
    return _bare(text) in _MISSING


def is_number(text: str) -> bool:
    bare = _bare(text)
    return any(notation.fullmatch(bare) for notation in _NOTATIONS.values())


def is_value(text: str) -> bool:
    """Whether a column of numbers could hold this."""
    return is_number(text) or is_missing(text) or annotation_of(text) is not None


def _fitting(bare: list[str]) -> dict[str, np.ndarray]:
    return {
        mark: np.array([bool(notation.fullmatch(text)) for text in bare], bool)
        for mark, notation in _NOTATIONS.items()
    }


def _read_annotations(
    texts: list[str], bare: list[str], offices: Collection[Office]
) -> dict[str, str]:
    """Put the number in place of each annotated text in `bare`. Return an example of each kind."""
    kinds, in_order = dict[str, str](), [office for office in OFFICES if office in offices]
    for at, text in enumerate(texts):
        if bare[at] not in _MISSING and (found := annotation_of(text, in_order)):
            bare[at] = found.number
            kinds.setdefault(found.kind, text)
    return kinds


def _read_brackets(texts: list[str], bare: list[str]) -> dict[str, str]:
    """Accountants write (12) for -12. Beside minus signs, or as (1) alone, it marks a note."""
    negative = [at for at, text in enumerate(bare) if text[:1] == "-" and text not in _MISSING]
    bracketed = [at for at in negative if texts[at].strip().startswith("(")]
    if not bracketed:
        return {}
    if bracketed == negative and any(len(bare[at]) > 2 for at in bracketed):
        return {"bracketed": texts[bracketed[0]]}
    for at in bracketed:
        bare[at] = texts[at]
    return {}


@dataclass(frozen=True)
class TextColumn:
    """A column's distinct texts, and which of them each decimal mark can read."""

    name: object
    codes: np.ndarray  # per row; -1 for an absent cell
    texts: list[str]
    bare: list[str]
    missing: np.ndarray
    fits: dict[str, np.ndarray]
    annotations: dict[str, str]  # an example of each kind that was read
    offices: set[Office]  # whose habits it shows
    numeric: np.ndarray  # whether a text is a number, even one with a sign that was not read

    @classmethod
    def of(cls, column: pd.Series, offices: Collection[Office] = ()) -> "TextColumn":
        """`offices` are those whose habits the rest of the table shows."""
        codes, distinct = pd.factorize(column.astype(object).map(str, na_action="ignore"))
        texts = distinct.tolist()
        bare = [text if _PLAIN.fullmatch(text) else _bare(text) for text in texts]
        annotations, shown = _read_brackets(texts, bare), set()
        fits = _fitting(bare)
        numeric = fits["."] | fits[","]
        odd = {at: texts[at].strip() for at in np.flatnonzero(~numeric)}
        found = {at: annotation_of(text) for at, text in odd.items() if bare[at] not in _MISSING}
        annotated = [at for at, one in found.items() if one and one.number]
        # In a column of words, N is one more.
        if odd and numeric.sum() + len(annotated) > list(found.values()).count(None):
            shown = {one for one in OFFICES if any(map(one.habit.fullmatch, odd.values()))}
            shown |= offices_in_header(column.to_frame())
            numeric[annotated] = True
            if any(found.values()):
                annotations |= _read_annotations(texts, bare, {*shown, *offices})
                fits = _fitting(bare)
        missing = np.array([text in _MISSING for text in bare], bool)
        return cls(column.name, codes, texts, bare, missing, fits, annotations, shown, numeric)

    @property
    def number_share(self) -> float:
        """The share of the filled cells that look like a number."""
        filled = np.append(~self.missing, False)[self.codes].sum()
        return np.append(self.numeric, False)[self.codes].sum() / max(filled, 1)

    @property
    def flaw(self) -> str | None:
        """The first text that is neither a number nor missing."""
        flawed = np.flatnonzero(~self.fits["."] & ~self.fits[","] & ~self.missing)
        return self.texts[flawed[0]] if len(flawed) else None

    @property
    def holds_codes(self) -> bool:
        """Whether numbers would lose something: leading zeros, or digits beyond a float's."""
        return any(
            _LEADING_ZERO.fullmatch(text) or (len(text) > 15 and _PLAIN.fullmatch(text))
            for text in self.bare
        )

    def proves(self, mark: str) -> bool:
        return bool((self.fits[mark] & ~self.fits["," if mark == "." else "."]).any())

    def doubtful(self) -> str | None:
        """A text such as 1,234 that the two marks read differently, if nothing here decides."""
        if self.proves(".") or self.proves(","):
            return None
        both = np.flatnonzero(self.fits["."])
        return next((self.texts[at] for at in both if {".", ","} & set(self.bare[at])), None)

    def read(self, mark: str) -> tuple[np.ndarray, np.ndarray]:
        """Return the numbers, and the rows that are neither a number nor missing."""
        numbers = [
            float(text.translate(_TO_PYTHON[mark])) if fits else np.nan
            for text, fits in zip(self.bare, self.fits[mark], strict=True)
        ]
        unreadable = np.append(~self.fits[mark] & ~self.missing, False)
        return np.append(numbers, np.nan)[self.codes], unreadable[self.codes]


def mention_annotations(columns: list[TextColumn]) -> None:
    for kind, tell, text in (
        ("withheld", notify, "Took symbols for withheld values as missing, in {}."),
        ("bracketed", warn, "Took numbers in brackets as negative, in {}."),
        ("flagged", notify, "Read the numbers without their flags, in {}."),
        (
            "open-ended",
            warn,
            "Took open-ended values as their limits, in {}. The true values lie beyond them.",
        ),
    ):
        found = [f"{c.name!r} ({c.annotations[kind]})" for c in columns if kind in c.annotations]
        if found:
            tell(text.format(listing(found, 5)))


def decimal_marks(
    columns: Iterable[TextColumn], given: str | None, usual: dict[str, str]
) -> dict[object, str]:
    """Choose each column's decimal mark: the one given, its own, or that of the other columns.

    When nothing shows the mark, `usual` says which to assume on seeing a point or a comma before
    three digits; a sign that it leaves out is refused as ambiguous.
    """
    require_choice("decimal", given, (None, ".", ","))
    columns = list(columns)
    shown = {m for m in ".," for c in columns if c.number_share > 0.5 and c.proves(m)}
    marks = {}
    for column in columns:
        doubt = column.doubtful() if column.number_share > 0.5 else None
        if given is not None:
            marks[column.name] = given
        elif doubt is None:
            marks[column.name] = max(".,", key=lambda mark: column.fits[mark].sum())
        elif len(shown) == 1:
            marks[column.name] = next(iter(shown))
        elif (sign := "," if "," in doubt else ".") in usual:
            marks[column.name] = usual[sign]
        else:
            raise InputError(
                f"In column {column.name!r}, {doubt!r} could have a decimal mark or a thousands "
                "separator. Say which sign is the decimal mark, with "
                f"{worded('decimal', '.')} or {worded('decimal', ',')} when the file is read."
            )
    return marks
