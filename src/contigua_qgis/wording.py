"""The command line's messages, with the dialog's labels in place of flags and keywords."""

from __future__ import annotations

import re
from typing import Iterable

from . import questions as q
from .tools import REGIONALIZE, Tool

LAYER_FILE = "layer.gpkg"  # under which the command line knows the input
# The keywords of the Python interface that are not spelt like their flags.
_KEYWORDS = {"k": "-k", "bounds": "--bound", "add_links": "--add-link"}
_NOUNS = {"column": "field", "columns": "fields", "row": "feature", "rows": "features"}
_PHRASES = {
    LAYER_FILE: "The layer",
    "Join a table with --join and --id.": "Join a table to the layer, in its properties.",
    "(--join)": "to the layer",
    "(--join, with --id)": "to the layer",
    "(set one with --crs)": "(set one in the layer's properties)",
    "as weights (--weights FILE)": f"in a “{q.NEIGHBOURS_FILE.label}”",
    "the neighbours as weights": f"a “{q.NEIGHBOURS_FILE.label}”",
    "a floor, such as --bound pop=20000: (bounds={'pop': (20_000, None)})": (
        f"a “{q.BOUND.label}” and a “{q.FLOOR.label}”"
    ),
    "a ceiling, such as --bound pop=:20000 (bounds={'pop': (None, 20_000)})": (
        f"a “{q.BOUND.label}” and a “{q.CEILING.label}”"
    ),
    "Leave effort out": f"Choose another “{q.EFFORT.label}”",
    "islands='link'": f"“{q.LINK_ISLANDS.label}”",
}
# Options that the messages name with no dashes and no value, where they are not plain English.
_BARE = (
    r"\bk\b|\bsample_weight\b|\bsnap\b|\bcompactness\b|(?<=For )within\b|^within\b|^columns\b"
    r"|\bn_jobs\b"
)
_MENTION = (
    r"(?<![\w-])(?P<flag>--[a-z][a-z-]+|-k\b)(?: (?!--)(?P<word>[\w=%:.,+-]*[\w%]))?"
    r"|\b(?P<keyword>[a-z_]+)=(?:'(?P<value>\w+)'|True|(?P<none>None)|(?=[ )]))"
)
# After a flag, a message may give the same advice for Python, in brackets.
_FOR_PYTHON = r" \([a-z_]+=(?:[^()]|\([^()]*\))*\)"
_REPEAT = re.compile(r"(“[^”]+”(?: set to “[^”]+”)?)(?: \(\1\)|, \1)")


def reworded(text: str, tool: Tool, fields: Iterable[str] = ()) -> str:
    """`fields` are the layer's names, which stay as they are whatever they look like."""
    # A check gives advice for the run that follows, and so names that dialog's options too.
    asked = {one.flag: one for one in (*REGIONALIZE.questions, *tool.questions) if one.flag}
    names = sorted(fields, key=len, reverse=True)
    odd = [re.escape(name) for name in names if "=" in name or "-" in name]
    kept = "|".join([r"(?<![\w=])'[^']*'(?!\w)", *(rf"(?<![\w-]){name}(?![\w-])" for name in odd)])
    phrases, nouns = "|".join(map(re.escape, _PHRASES)), "|".join(_NOUNS)
    pattern = (
        rf"{phrases}|(?P<kept>{kept})|(?P<python>{_FOR_PYTHON})|{_MENTION}|(?P<bare>{_BARE})"
        rf"|\b(?:{nouns})\b"
    )

    def replacement(match: re.Match) -> str:
        if match["kept"] or match[0] in names:
            return match[0]
        if match["python"]:
            return ""
        name = match["keyword"] or match["bare"]
        flag = match["flag"] or (name and _KEYWORDS.get(name, "--" + name.replace("_", "-")))
        if flag in asked:
            word = match["word"] or match["value"] or (match["none"] and "none")
            joint = " and" if text.startswith(" --", match.end()) else ""
            return _in_the_dialog(asked[flag], word, bool(match["word"])) + joint
        return _PHRASES.get(match[0]) or _NOUNS.get(match[0]) or match[0]

    return _REPEAT.sub(r"\1", re.sub(pattern, replacement, text))


def _in_the_dialog(question: q.Question, word: str | None, follows_flag: bool) -> str:
    label = f"“{question.label}”"
    choice, _, size = (word or "").partition("=")
    if choice in question.choices:
        number = f" ({size})" if size[:1].isdigit() else ""
        return f"{label} set to “{question.choices[choice]}”{number}"
    if not word or not follows_flag or word.isupper():  # Capitals stand for any value.
        return label
    # A number or a list is the flag's value; any other word is the rest of the sentence.
    return f"{label} set to {word}" if re.search(r"[\d,=]", word) else f"{label} {word}"
