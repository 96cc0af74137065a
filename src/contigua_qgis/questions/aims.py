"""What makes regions good: likeness and shape."""

from dataclasses import replace

from .question import Kind, Question

FIELDS = Question(
    "FIELDS",
    Kind.FIELDS,
    "Fields to compare",
    "Areas with similar values in these fields are grouped. Use rates, not counts. A text field "
    "is taken as categories.",
    flag="--columns",
    required=True,
)
ANY_FIELDS = replace(
    FIELDS, required=False, help=FIELDS.help + " With none, only the regions' shapes count."
)
CRITERION = Question(
    "CRITERION",
    Kind.CHOICE,
    "What to keep small",
    "The differences between the areas of a region: their sum of squares, or the largest one.",
    choices={"ssq": "All differences within regions", "diameter": "The largest difference"},
)
SHAPE = replace(
    CRITERION,
    help="Short borders suit electoral districts: they part few pairs of neighbours. Short "
    "distances suit territories that are served from their centre. Polsby-Popper, which courts "
    "use, sets each region's area against its perimeter.",
    required=True,
    choices={
        "border": "The borders",
        "distance": "The distances to each region's centre",
        "polsby_popper": "The perimeters, for the areas (Polsby-Popper)",
    },
)
ANY_CRITERION = replace(
    CRITERION,
    help=f"{CRITERION.help} With no fields to compare, the borders take their place. {SHAPE.help}",
    choices={**CRITERION.choices, **SHAPE.choices},
)
TRIPS = replace(
    SHAPE,
    help="The trips from all areas to their sites, or else the territories' shapes.",
    choices={"travel": "The trips to the sites", **SHAPE.choices},
)
FIELD_WEIGHTS = Question(
    "FIELD_WEIGHTS",
    Kind.TEXT,
    "Weights of the fields",
    "One number for each field to compare, in their order, with commas between: 1, 1, 3 makes the "
    "third count three times.",
    flag=None,
)
SAMPLE_WEIGHT = Question(
    "SAMPLE_WEIGHT",
    Kind.SUMMED_FIELD,
    "Weight of each area",
    "An area counts as often as this field says. Choose the population, and cities count for more "
    "than deserts.",
)
SCALE = Question(
    "SCALE",
    Kind.CHOICE,
    "Scaling",
    "How fields in different units are made comparable. Automatic takes z-scores, if they suit "
    "the measure of difference.",
    choices={
        "auto": "Automatic",
        "zscore": "Z-scores",
        "minmax": "From 0 to 1",
        "robust": "Robust to outliers",
        "none": "None",
    },
)
METRIC = Question(
    "METRIC",
    Kind.CHOICE,
    "Measure of difference",
    "How two areas' difference is reckoned from their values. Euclidean suits most data.",
    choices={
        "euclidean": "Euclidean",
        "sqeuclidean": "Squared Euclidean",
        "manhattan": "Manhattan (sum of the differences)",
        "chebyshev": "Chebyshev (largest difference)",
        "pearson": "Correlation",
        "pearson_unsigned": "Correlation, of either sign",
        "canberra": "Canberra (relative differences)",
        "mahalanobis": "Mahalanobis (allows for related fields)",
        "matching": "Matching (categories)",
        "jaccard": "Jaccard (present or absent)",
        "chisquare": "Chi-square (counts)",
    },
)
SOLID = Question(
    "SOLID",
    Kind.SWITCH,
    "Solid regions",
    "Regions hang together by shared borders, not by corners, and have short borders. Without "
    "this they fit the data a little better, but may be frayed.",
    default=True,
)
COMPACTNESS = Question(
    "COMPACTNESS",
    Kind.NUMBER,
    "Compactness",
    "From 0 to about 1: a higher value gives up likeness for shorter borders. If it is not set, "
    "solid regions take it from the data.",
    least=0,
)
NEARNESS = Question(
    "NEARNESS",
    Kind.NUMBER,
    "Weight of nearness (0 to 1)",
    "How much being near on the ground counts beside the fields. Try 0.1 for rounder regions.",
    default=0.0,
    least=0,
    most=1,
)
