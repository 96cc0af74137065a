"""How many regions there are, and the bounds and rules that each must keep."""

from .question import Kind, Question

K = Question(
    "K",
    Kind.WHOLE,
    "Number of regions",
    "How many regions to make. Each is one connected piece. Clear it to make as many as there "
    "are present regions, or entries in the seats.",
    flag="-k",
    default=5,
    preset=True,
    least=1,
)
K_RANGE = Question(
    "K",
    Kind.RANGE,
    "Numbers of regions",
    "Every number from the first to the last is tried.",
    flag="-k",
    default="2,15",
    required=True,
)
COUNT = Question(
    "COUNT",
    Kind.CHOICE,
    "How many regions",
    "The search finds the number of regions, and then makes each as alike within as it can.",
    flag="-k",
    required=True,
    choices={"max": "As many as the floor allows", "min": "As few as the ceiling allows"},
)
BALANCE = Question(
    "BALANCE",
    Kind.SUMMED_FIELDS,
    "Fields to balance",
    "Every region gets about the same sum of each of these, such as population or clients.",
)
TOLERANCE = Question(
    "TOLERANCE",
    Kind.NUMBER,
    "Tolerance of the balance (%)",
    "How far a region's sum may lie above or below an equal share.",
    flag=None,
    default=5.0,
    required=True,
    least=0,
)
SEATS = Question(
    "SEATS",
    Kind.TEXT,
    "Seats of each region",
    "A region's share of the fields to balance is in proportion to its seats: 3, 2, 2; or by "
    "name: North=3, South=2",
)
BOUND = Question(
    "BOUND",
    Kind.SUMMED_FIELD,
    "Field to sum",
    "Each region's sum of this field, such as population, stays between the floor and the ceiling.",
)
FLOOR = Question("FLOOR", Kind.NUMBER, "Floor", "The least sum that a region may have.", flag=None)
CEILING = Question(
    "CEILING",
    Kind.NUMBER,
    "Ceiling",
    "The greatest sum that a region may have.",
    flag=None,
)
MIN_SIZE = Question(
    "MIN_SIZE",
    Kind.WHOLE,
    "Fewest areas in a region",
    "No region has fewer areas than this.",
    flag="--size",
    least=1,
)
MAX_SIZE = Question(
    "MAX_SIZE",
    Kind.WHOLE,
    "Most areas in a region",
    "No region has more areas than this.",
    flag=None,
    least=1,
)
WITHIN = Question(
    "WITHIN",
    Kind.FIELD,
    "Stay within",
    "No region holds two values of this field. Choose the state, and no region crosses a state "
    "line.",
)
TOGETHER = Question(
    "TOGETHER",
    Kind.FIELD,
    "Keep together",
    "Areas with the same value of this field share a region. Those with no value are free.",
)
FIXED = Question(
    "FIXED",
    Kind.FIELD,
    "Fixed areas",
    "Areas with the same value share a region, which takes that name; those with different "
    "values, such as depots, lie in different regions. Those with no value are free.",
)
