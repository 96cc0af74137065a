"""Finding a file, and turning its bytes into text, whatever wrote them."""

import codecs
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

import charset_normalizer

from contigua._base.errors import InputError
from contigua._base.notices import warn
from contigua._base.paths import user_path
from contigua._base.wording import listing, suggestion
from contigua._options.remedies import worded

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1256", "cp932", "cp949", "gbk", "big5"]
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
# In Western text accented letters stand alone or in twos, and few code points are symbols.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[a-z][\xb3\xb9\xbf\x9f][a-z]")


def existing_file(path: str | Path) -> Path:
    path = user_path(path)
    if not path.exists():
        beside = [item.name for item in path.parent.iterdir()] if path.parent.is_dir() else []
        remedy = suggestion(path.name, beside) or " Check the path."
        raise InputError(f"There is no file {path}.{remedy}")
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file in it.")
    if path.stat().st_size == 0:
        raise InputError(f"{path} is empty. Export or copy it again.")
    return path


def unclear_part(file: str, kind: str, names: Collection[Any], asked: str | None) -> InputError:
    """The refusal when none of a file's layers or sheets was chosen, or one that is not there."""
    choices = listing(names, 30)
    if asked is None:
        return InputError(f"{file} has several {kind}s: {choices}. Choose one ({worded(kind)}).")
    return InputError(
        f"{file} has no {kind} {asked!r}.{suggestion(asked, names)} Its {kind}s are: {choices}."
    )


def read_bytes(path: Path, most: int = -1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(most)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def read_text(path: Path, encoding: str | None = None) -> str:
    data = read_bytes(path)
    encoding = encoding or _marked_encoding(data)
    if encoding is None:
        return decode(data, guess_encoding(data, path.name))
    try:
        return data.decode(known_encoding(encoding)).removeprefix("\ufeff")
    except UnicodeError as error:
        raise InputError(
            f"{path} is not whole, or is not {encoding} text ({error}). Save it as UTF-8, or "
            f"name its encoding ({worded('encoding')})."
        ) from None


def known_encoding(encoding: str) -> str:
    try:
        "a".encode(encoding)
    except LookupError:
        raise InputError(f"Unknown encoding {encoding!r}. Try utf-8, cp1252 or cp1250.") from None
    return encoding


def guess_encoding(data: bytes, name: str) -> str:
    """UTF-8 if the bytes fit it, nearly or wholly; else a code page, with a warning."""
    text = data.decode("utf-8", "surrogateescape")
    stray = len(_STRAY_BYTE.findall(text))
    if not stray:
        return "utf-8"
    if len(text) - len(text.encode("ascii", "ignore")) >= 2 * stray:
        warn(f"{name} is UTF-8 but for {stray} bytes, which were read as cp1252.")
        return "utf-8"
    encoding = "cp1252"
    if _NOT_WESTERN.search(data):
        words = b" ".join(re.findall(rb"[\x40-\xff]*[\x80-\xff][\x40-\xff]*", data[:1_000_000]))
        best = charset_normalizer.from_bytes(words, cp_isolation=_CODE_PAGES).best()
        encoding = encoding if best is None else best.encoding
    warn(
        f"{name} does not state its encoding and is not UTF-8, so it was read as {encoding}. "
        f"If names look wrong, give the encoding ({worded('encoding')})."
    )
    return encoding


def decode(data: bytes, encoding: str) -> str:
    """Decode, taking any byte that does not fit for cp1252."""
    text = data.decode(encoding, "surrogateescape" if encoding == "utf-8" else "replace")
    return _STRAY_BYTE.sub(
        lambda hit: bytes([ord(hit[0]) - 0xDC00]).decode("cp1252", "replace"), text
    )


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark shows in the zero half of each digit and separator.
    head = data[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
