"""The command line's messages, with the dialog's labels in place of flags."""

from __future__ import annotations

from typing import Iterable, Iterator

from .questions import bounds, links, plans, search, sites
from .questions.question import Question
from .tools import REGIONALIZE, Tool

# The command line knows the inputs under these names.
LAYER_FILE, SITES_FILE, TRAVEL_FILE = "layer.gpkg", "sites.gpkg", "costs.csv"
_NOUNS = {"column": "field", "columns": "fields", "row": "feature", "rows": "features"}
# Messages use these options as nouns, which mean nothing to someone who sees only the dialog.
_JARGON = {"k": "-k", "travel": "--travel", "labels": "--labels", "snap": "--snap"}
_PHRASES = {
    LAYER_FILE: "The layer",
    SITES_FILE: f"“{sites.SITES.label}”",
    TRAVEL_FILE: f"“{sites.TRAVEL.label}”",
    "previous is empty": f"“{plans.PREVIOUS.label}” is empty",
    "the neighbours as weights": f"a “{links.NEIGHBOURS_FILE.label}”",
    "Leave effort out": f"Choose another “{search.EFFORT.label}”",
}


class Wording:
    """`fields` are the layer's names, which stay as they are whatever they look like."""

    def __init__(self, tool: Tool, fields: Iterable[str]) -> None:
        # A check gives advice for the run that follows, and so names that dialog's options too.
        asked = (*REGIONALIZE.questions, *tool.questions)
        self._asked = {one.flag: one for one in asked if one.flag}
        joined = {flag[2:].replace("-", "_"): flag for flag in self._asked if "-" in flag[2:]}
        labels = {
            word: f"“{self._asked[flag].label}”"
            for word, flag in {**_JARGON, **joined}.items()
            if flag in self._asked
        }
        self._words = {**_NOUNS, **labels, **{name: name for name in fields}}
        self._phrases = {**_PHRASES, **{name: name for name in fields if not name.isidentifier()}}

    def learn(self, flag: str, values: list[str], text: str) -> None:
        """Take note of a remedy, which later messages hold as `text`."""
        if flag in ("--crs", "--join"):
            self._phrases.setdefault(text, "the layer's properties")
        elif flag in self._asked:
            self._phrases.setdefault(text, _in_the_dialog(self._asked[flag], values))

    def reworded(self, text: str) -> str:
        phrase = max((one for one in self._phrases if one in text), key=len, default="")
        if phrase:
            return self._phrases[phrase].join(map(self.reworded, text.split(phrase)))
        return "\n".join(" ".join(self._translated(line)) for line in text.split("\n"))

    def _translated(self, line: str) -> Iterator[str]:
        in_quotes = False
        for word in line.split(" "):
            bare = word.strip("(),.:;")
            in_quotes = in_quotes or bare.startswith("'")
            yield word if in_quotes else word.replace(bare, self._words.get(bare, bare))
            in_quotes = in_quotes and not bare.endswith("'")


def _in_the_dialog(question: Question, values: list[str]) -> str:
    label, value = f"“{question.label}”", "; ".join(values)
    choice, _, size = value.partition("=")
    if choice in question.choices:
        number = f" ({size})" if size[:1].isdigit() else ""
        return f"{label} set to “{question.choices[choice]}”{number}"
    if question.flag == "--bound":
        return f"{label} and “{(bounds.FLOOR if value.endswith(':') else bounds.CEILING).label}”"
    return f"{label} set to {value}" if value and question.flag != "--balance" else label
