"""Plans that exist already, and the counties that a plan should not split."""

from .question import Kind, Question

LABELS = Question(
    "LABELS",
    Kind.FIELD,
    "Plan to review",
    "The field with each area's region, as a number or a name. Empty or -1 is no region.",
)
LABELS_FILE = Question(
    "LABELS_FILE",
    Kind.FILE,
    "Or a plan saved from an editable map",
    "Review this CSV file instead of a field. Choose the key field that the map was made with.",
    flag=None,
)
AGAINST = Question(
    "AGAINST",
    Kind.FIELD,
    "Compare with",
    "The field of another plan, such as the one before your edits. The report sets the two side "
    "by side.",
)
PREVIOUS = Question(
    "PREVIOUS",
    Kind.FIELD,
    "Present regions",
    "The field of the plan in force. Its regions change as little as they can, and keep their "
    "names. Areas with no value are new.",
)
MAX_MOVED = Question(
    "MAX_MOVED",
    Kind.NUMBER,
    "Most to move (%)",
    "Let this share leave its present region, for better regions. It is a share of the areas' "
    "weight, or else of the field that is balanced or summed, or else of the areas.",
    least=0,
    most=100,
)
KEEP_WHOLE = Question(
    "KEEP_WHOLE",
    Kind.FIELD,
    "Keep whole where possible",
    "Choose the county, and counties are split between regions as seldom as can be.",
)
MAX_SPLITS = Question(
    "MAX_SPLITS",
    Kind.WHOLE,
    "Most splits",
    "Allow so many splits of what is kept whole, for better regions. A county in three regions "
    "counts as two.",
    least=0,
)
