"""How long to search, and with what."""

from .question import Kind, Question

EFFORT = Question(
    "EFFORT",
    Kind.CHOICE,
    "Effort",
    "How long to search. A longer search usually finds slightly better regions.",
    choices={
        "normal": "Normal",
        "none": "No search",
        "cludia": "Quick",
        "thorough": "Thorough (16 times as long)",
        "exact": "Proven best (small maps only)",
    },
)
SEED = Question(
    "SEED",
    Kind.WHOLE,
    "Random seed",
    "The same seed gives the same regions. Try others to see how firm they are.",
    default=0,
    least=0,
)
WORKERS = Question(
    "WORKERS",
    Kind.WHOLE,
    "Processor cores",
    "How many to use; -1 for all. It never changes the result.",
    flag="--n-jobs",
    default=1,
    least=-1,
)
