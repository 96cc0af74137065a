"""From a dialog's answers to the arguments of the command line."""

from __future__ import annotations

import re
from typing import Any, Callable, Dict

from .process import Failure
from .questions import aims, bounds, links
from .questions.question import Kind, Question
from .tools import Tool

# By parameter name. A choice is the flag's word, and an empty answer is None.
Answers = Dict[str, Any]


def arguments(tool: Tool, answers: Answers) -> list[str]:
    """Each value is joined to its flag, so that a leading dash cannot pass for another flag."""
    words = []
    for question in tool.questions:
        answer = answers.get(question.name)
        if question.flag is None:
            continue
        if question.kind is Kind.SWITCH:
            words += [question.flag] if answer else []
            continue
        compose = _COMPOSED.get(question.flag)
        joint = "=" if question.flag.startswith("--") else ""
        values = compose(answers) if compose else _changed(question, answer)
        words += [f"{question.flag}{joint}{value}" for value in values]
    return words


def _changed(question: Question, answer: Any) -> list[str]:
    """An optional answer at its default is left to the command line."""
    default = next(iter(question.choices), question.default)
    return [] if answer is None or (answer == default and not question.required) else [str(answer)]


def _columns(answers: Answers) -> list[str]:
    fields, text = answers.get("FIELDS") or [], answers.get("FIELD_WEIGHTS")
    if text is None:
        return fields
    try:
        weights = [float(weight) for weight in text.split(",")]
    except ValueError:
        weights = []
    if len(weights) != len(fields):
        raise Failure(
            f"“{aims.FIELD_WEIGHTS.label}” takes one number for each of {', '.join(fields)}, with "
            f"commas between; not {text!r}."
        )
    # The flag reads a list as CSV does, so quotes keep a name with a comma whole.
    quoted = [name.replace('"', '""') for name in fields]
    return [f'"{name}={weight}"' for name, weight in zip(quoted, weights)]


def _interval(low: float | None, high: float | None) -> str | None:
    ends = ["" if end is None else str(end) for end in (low, high)]
    return ":".join(ends) if any(ends) else None


def _bound(answers: Answers) -> list[str]:
    field, ends = answers.get("BOUND"), _interval(answers.get("FLOOR"), answers.get("CEILING"))
    if (field is None) != (ends is None):
        raise Failure(
            f"“{bounds.BOUND.label}” goes with a “{bounds.FLOOR.label}” or a "
            f"“{bounds.CEILING.label}”. Fill in both the field and a number."
        )
    return [f"{field}={ends}"] if ends else []


def _size(answers: Answers) -> list[str]:
    ends = _interval(answers.get("MIN_SIZE"), answers.get("MAX_SIZE"))
    return [ends] if ends else []


def _balance(answers: Answers) -> list[str]:
    return [f"{field}={answers['TOLERANCE']}%" for field in answers.get("BALANCE") or []]


def _weights(answers: Answers) -> list[str]:
    if file := answers.get("NEIGHBOURS_FILE"):
        return [file]
    rule = answers["NEIGHBOURS"]
    size = {"knn": links.NEAREST, "distance": links.DISTANCE}.get(rule)
    if size is None:
        return _changed(links.NEIGHBOURS, rule)
    if not answers[size.name]:
        raise Failure(f"“{links.NEIGHBOURS.choices[rule]}” needs a “{size.label}” above 0.")
    return [f"{rule}={answers[size.name]}"]


def _pairs(text: str | None) -> list[str]:
    return [pair.strip() for pair in (text or "").split(";") if pair.strip()]


def _excluded(answers: Answers) -> list[str]:
    """Advice may be pasted with the quotes that a shell needs."""
    return [re.sub(r"""^(['"])(.*)\1$""", r"\2", one) for one in _pairs(answers.get("EXCLUDE"))]


# The flags that take more than one answer, or an answer in several parts.
_COMPOSED: dict[str, Callable[[Answers], list[str]]] = {
    "--columns": _columns,
    "--bound": _bound,
    "--size": _size,
    "--balance": _balance,
    "--weights": _weights,
    "--exclude": _excluded,
    "--add-link": lambda answers: _pairs(answers.get("ADD_LINKS")),
    "--remove-link": lambda answers: _pairs(answers.get("REMOVE_LINKS")),
}
