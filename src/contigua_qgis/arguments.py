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
_ENDS = ("FLOOR", "CEILING", "SITE_FLOOR", "CAPACITY")
_NEEDS = [(end, "BOUND") for end in _ENDS] + [("SITE_FLOOR", "SITES"), ("CAPACITY", "SITES")]
# The second of each pair is another way to give the first.
_EITHER = (("FLOOR", "SITE_FLOOR"), ("CEILING", "CAPACITY"), ("LABELS", "LABELS_FILE"))


def arguments(tool: Tool, answers: Answers) -> list[str]:
    """Each value is joined to its flag, so that a leading dash cannot pass for another flag."""
    answers, words = _completed(tool, answers), []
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
    return words + ["--editable"] * bool(answers.get("EDITABLE_MAP"))


def _completed(tool: Tool, given: Answers) -> Answers:
    """With the answers that follow from others. Half an answer is refused."""
    answers, labels = dict(given), {one.name: f"“{one.label}”" for one in tool.questions}

    def filled(*names: str) -> list[str]:
        return [name for name in names if given.get(name) is not None]

    for name, needed in _NEEDS:
        if filled(name) and not filled(needed):
            raise Failure(f"{labels[name]} goes with {labels[needed]}. Fill in both.")
    if filled("BOUND") and not filled(*_ENDS, "SITES"):
        raise Failure(f"{labels['BOUND']} needs a {labels['FLOOR']} or a {labels['CEILING']}.")
    for one, other in _EITHER:
        if len(filled(one, other)) == 2:
            raise Failure(f"{labels[one]} and {labels[other]} exclude each other. Clear one.")
        if filled(other):
            answers[one] = given[other]
    if "LABELS" in labels and not answers["LABELS"]:
        raise Failure(f"Choose the field of the {labels['LABELS']}, or a saved plan.")
    if "K" in labels and not filled("K", "PREVIOUS", "SEATS"):
        answers["K"] = bounds.K.default
    if filled("SITES") and not filled("SAMPLE_WEIGHT"):
        answers["SAMPLE_WEIGHT"] = given.get("BOUND")
    if given.get("CRITERION") in aims.CRITERION.choices and not filled("FIELDS"):
        answers["CRITERION"] = "travel" if filled("SITES") else "border"
    if filled("MAX_MOVED"):
        answers["MAX_MOVED"] = f"{given['MAX_MOVED']}%"
    return answers


def fit_for_a_bound(name: str) -> str:
    """A name for a field of the sites that `--bound` takes for neither a number nor two ends."""
    name = re.sub("[:=,]", " ", name).strip()
    try:
        float(name)
    except ValueError:
        return name if any(map(str.isalpha, name)) else f"field {name}"
    return f"field {name}"


def _changed(question: Question, answer: Any) -> list[str]:
    """An optional answer at its default is left to the command line."""
    unsaid = answer == question.usual and not (question.required or question.preset)
    return [] if answer is None or unsaid else [str(answer)]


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


def _interval(low: float | str | None, high: float | str | None) -> list[str]:
    ends = ["" if end is None else str(end) for end in (low, high)]
    return [":".join(ends)] if any(ends) else []


def _bound(answers: Answers) -> list[str]:
    interval = _interval(answers.get("FLOOR"), answers.get("CEILING"))
    return [f"{answers['BOUND']}={ends}" for ends in interval]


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
    "--size": lambda answers: _interval(answers.get("MIN_SIZE"), answers.get("MAX_SIZE")),
    "--balance": _balance,
    "--weights": _weights,
    "--exclude": _excluded,
    "--add-link": lambda answers: _pairs(answers.get("ADD_LINKS")),
    "--remove-link": lambda answers: _pairs(answers.get("REMOVE_LINKS")),
}
