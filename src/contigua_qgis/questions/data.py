"""The layer, its key, and what is missing or left out."""

from .question import Kind, Question

INPUT = Question(
    "INPUT",
    Kind.LAYER,
    "Input layer",
    "The areas, points or lines to group. Selections, filters, joins and unsaved edits are heeded.",
    flag=None,
    required=True,
)
KEY = Question(
    "KEY",
    Kind.FIELD,
    "Key field",
    "The field by which messages, links and a file of neighbours refer to areas. By default "
    "the feature id; or the features' order, if such a file is read or written.",
    flag="--id",
)
MISSING = Question(
    "MISSING",
    Kind.CHOICE,
    "Missing values",
    "If an area lacks a value: stop with a message, leave it out (its region is then -1), "
    "fill in the mean of its neighbours, or take it as 0, as for a place with no sales.",
    choices={
        "raise": "Stop",
        "drop": "Leave out",
        "neighbours": "Neighbours' mean",
        "zero": "Zero",
    },
)
NA_VALUES = Question(
    "NA_VALUES",
    Kind.TEXT,
    "Codes for missing values",
    "Values that stand for no data, with commas between: -9999, -8888",
)
EXCLUDE = Question(
    "EXCLUDE",
    Kind.TEXT,
    "Features to leave out",
    "Those with these values get the region -1, and no region passes through them: "
    "ALAND=0; type=water",
)
