"""What the dialogs ask, in plain words, and the flag that each answer goes to."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from typing import Any

Kind = Enum(
    "Kind",
    "LAYER FIELD FIELDS SUMMED_FIELD SUMMED_FIELDS WHOLE NUMBER SWITCH CHOICE TEXT FILE FOLDER "
    "NEW_LAYER NEW_FILE",
)


@dataclass(frozen=True)
class Question:
    name: str  # of the Processing parameter
    kind: Any
    flag: str | None
    label: str
    help: str
    default: Any = None  # A choice has its first as the default.
    required: bool = False
    least: float | None = None
    # Saved models hold a choice by its place, so new ones go at the end.
    choices: dict[str, str] = field(default_factory=dict)  # the flag's word, and the dialog's
    files: str = ""  # a filter for the file dialog


PAGES = "HTML files (*.html)"

INPUT = Question(
    "INPUT",
    Kind.LAYER,
    None,
    "Input layer",
    "The areas, points or lines to group. Selections, filters, joins and unsaved edits are heeded.",
    required=True,
)
FIELDS = Question(
    "FIELDS",
    Kind.FIELDS,
    "--columns",
    "Fields to compare",
    "Areas with similar values in these fields are grouped. Use rates, not counts. A text field "
    "is taken as categories.",
    required=True,
)
K = Question(
    "K",
    Kind.WHOLE,
    "-k",
    "Number of regions",
    "How many regions to make. Each is one connected piece.",
    default=5,
    required=True,
    least=1,
)
SOLID = Question(
    "SOLID",
    Kind.SWITCH,
    "--solid",
    "Solid regions",
    "Regions hang together by shared borders, not by corners, and have short borders. Without "
    "this they fit the data a little better, but may be frayed.",
    default=True,
)
LINK_ISLANDS = Question(
    "LINK_ISLANDS",
    Kind.SWITCH,
    "--link-islands",
    "Link islands",
    "Join the separate pieces of the map by their shortest crossings, so that a region can span "
    "them.",
    default=False,
)
MISSING = Question(
    "MISSING",
    Kind.CHOICE,
    "--missing",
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
    "--na-values",
    "Codes for missing values",
    "Values that stand for no data, with commas between: -9999, -8888",
)
EXCLUDE = Question(
    "EXCLUDE",
    Kind.TEXT,
    "--exclude",
    "Features to leave out",
    "Those with these values get the region -1, and no region passes through them: "
    "ALAND=0; type=water",
)
DROP_ISLANDS = Question(
    "DROP_ISLANDS",
    Kind.SWITCH,
    "--drop-islands",
    "Leave out islands",
    "Areas with no neighbour get the region -1.",
    default=False,
)
NAME_BY = Question(
    "NAME_BY",
    Kind.FIELD,
    "--name-by",
    "Name the regions by",
    "Each region takes its name from this field of its most central area.",
)

BALANCE = Question(
    "BALANCE",
    Kind.SUMMED_FIELDS,
    "--balance",
    "Fields to balance",
    "Every region gets about the same sum of each of these, such as population or clients.",
)
TOLERANCE = Question(
    "TOLERANCE",
    Kind.NUMBER,
    None,
    "Tolerance of the balance (%)",
    "How far a region's sum may lie above or below an equal share.",
    default=5.0,
    required=True,
    least=0,
)
BOUND = Question(
    "BOUND",
    Kind.SUMMED_FIELD,
    "--bound",
    "Field to sum",
    "Each region's sum of this field, such as population, stays between the floor and the ceiling.",
)
FLOOR = Question("FLOOR", Kind.NUMBER, None, "Floor", "The least sum that a region may have.")
CEILING = Question(
    "CEILING", Kind.NUMBER, None, "Ceiling", "The greatest sum that a region may have."
)
MIN_SIZE = Question(
    "MIN_SIZE",
    Kind.WHOLE,
    "--size",
    "Fewest areas in a region",
    "No region has fewer areas than this.",
    least=1,
)
MAX_SIZE = Question(
    "MAX_SIZE",
    Kind.WHOLE,
    None,
    "Most areas in a region",
    "No region has more areas than this.",
    least=1,
)
COUNT = Question(
    "COUNT",
    Kind.CHOICE,
    "-k",
    "How many regions",
    "The search finds the number of regions, and then makes each as alike within as it can.",
    required=True,
    choices={"max": "As many as the floor allows", "min": "As few as the ceiling allows"},
)
WITHIN = Question(
    "WITHIN",
    Kind.FIELD,
    "--within",
    "Stay within",
    "No region holds two values of this field. Choose the state, and no region crosses a state "
    "line.",
)
TOGETHER = Question(
    "TOGETHER",
    Kind.FIELD,
    "--together",
    "Keep together",
    "Areas with the same value of this field share a region. Those with no value are free.",
)
FIXED = Question(
    "FIXED",
    Kind.FIELD,
    "--fixed",
    "Fixed areas",
    "Areas with the same value share a region, which takes that name; those with different "
    "values, such as depots, lie in different regions. Those with no value are free.",
)

CRITERION = Question(
    "CRITERION",
    Kind.CHOICE,
    "--criterion",
    "What to keep small",
    "The differences between the areas of a region: their sum of squares, or the largest one.",
    choices={"ssq": "All differences within regions", "diameter": "The largest difference"},
)
SHAPE = Question(
    "CRITERION",
    Kind.CHOICE,
    "--criterion",
    "What to keep small",
    "Short borders suit electoral districts: they part few pairs of neighbours. Short distances "
    "suit territories that are served from their centre.",
    required=True,
    choices={"border": "The borders", "distance": "The distances to each region's centre"},
)
FIELD_WEIGHTS = Question(
    "FIELD_WEIGHTS",
    Kind.TEXT,
    None,
    "Weights of the fields",
    "One number for each field to compare, in their order, with commas between: 1, 1, 3 makes the "
    "third count three times.",
)
SAMPLE_WEIGHT = Question(
    "SAMPLE_WEIGHT",
    Kind.SUMMED_FIELD,
    "--sample-weight",
    "Weight of each area",
    "An area counts as often as this field says. Choose the population, and cities count for more "
    "than deserts.",
)
SCALE = Question(
    "SCALE",
    Kind.CHOICE,
    "--scale",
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
    "--metric",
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
COMPACTNESS = Question(
    "COMPACTNESS",
    Kind.NUMBER,
    "--compactness",
    "Compactness",
    "From 0 to about 1: a higher value gives up likeness for shorter borders. If it is not set, "
    "solid regions take it from the data.",
    least=0,
)

NEIGHBOURS = Question(
    "NEIGHBOURS",
    Kind.CHOICE,
    "--weights",
    "Neighbours",
    "Which areas count as next to each other. The last three rules go by their centres, and also "
    "suit points and lines. Points get Delaunay neighbours unless you choose otherwise.",
    choices={
        "queen": "Share a border or a corner (queen)",
        "rook": "Share a border (rook)",
        "delaunay": "Joined in a mesh of triangles (Delaunay)",
        "knn": "The nearest few",
        "distance": "All within a distance",
    },
)
NEAREST = Question(
    "NEAREST",
    Kind.WHOLE,
    None,
    "Number of nearest neighbours",
    "Used only if the neighbours are the nearest few.",
    default=6,
    least=1,
)
DISTANCE = Question(
    "DISTANCE",
    Kind.NUMBER,
    None,
    "Distance for neighbours",
    "Used only if the neighbours are all within a distance: in metres, or in map units if the "
    "layer has no CRS.",
    least=0,
)
NEIGHBOURS_FILE = Question(
    "NEIGHBOURS_FILE",
    Kind.FILE,
    None,
    "File of neighbours",
    "Take the neighbours from this file instead, such as a .gal file from GeoDa. Choose the key "
    "field that it refers to.",
)
SNAP = Question(
    "SNAP",
    Kind.NUMBER,
    "--snap",
    "Close gaps up to",
    "Areas this near count as touching: in metres, or in map units if the layer has no CRS.",
    default=0.0,
    least=0,
)
KEY = Question(
    "KEY",
    Kind.FIELD,
    "--id",
    "Key field",
    "The field by which messages, links and a file of neighbours refer to areas. By default "
    "the feature id; or the features' order, if such a file is read or written.",
)
ADD_LINKS = Question(
    "ADD_LINKS",
    Kind.TEXT,
    "--add-link",
    "Links to add",
    "Pairs of keys to treat as neighbours, such as the ends of a ferry: 12,40; 12,41",
)
REMOVE_LINKS = Question(
    "REMOVE_LINKS",
    Kind.TEXT,
    "--remove-link",
    "Links to remove",
    "Pairs of keys not to treat as neighbours, such as across a ridge: 7,8; 7,9",
)

EFFORT = Question(
    "EFFORT",
    Kind.CHOICE,
    "--effort",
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
    "--seed",
    "Random seed",
    "The same seed gives the same regions. Try others to see how firm they are.",
    default=0,
    least=0,
)
WORKERS = Question(
    "WORKERS",
    Kind.WHOLE,
    "--n-jobs",
    "Processor cores",
    "How many to use; -1 for all. It never changes the result.",
    default=1,
    least=-1,
)
NAMES = Question(
    "NAMES",
    Kind.TEXT,
    "--names",
    "Names of the regions",
    "One for each region, the largest first, with commas between.",
)
AREAS = Question(
    "AREAS",
    Kind.SWITCH,
    "--areas",
    "Regions of points or lines as polygons",
    "The dissolved regions are polygons that share out the ground: each place goes to the region "
    "of the nearest feature.",
    default=False,
)
TITLE = Question("TITLE", Kind.TEXT, "--title", "Title of the report", "The report's heading.")

OUTPUT = Question(
    "OUTPUT",
    Kind.NEW_LAYER,
    None,
    "Areas by region",
    "The input with a new field, region, which counts from 0, the largest first.",
    required=True,
)
REGIONS = Question(
    "REGIONS",
    Kind.NEW_LAYER,
    None,
    "Dissolved regions",
    "One feature for each region, with its size, sums and means.",
)
REPORT = Question(
    "REPORT",
    Kind.NEW_FILE,
    "--report",
    "Report",
    "A web page with the map, what sets each region apart, and how well the regions fit.",
    files=PAGES,
)
LINKS_MAP = Question(
    "REPORT",
    Kind.NEW_FILE,
    "--map",
    "Map of the links",
    "A web page that shows the pieces of the map, and which areas are neighbours.",
    files=PAGES,
)
LINKS_FILE = Question(
    "LINKS",
    Kind.NEW_FILE,
    "--save-weights",
    "List of the links",
    "The neighbours, in a file for GeoDa, R or a spreadsheet. Choose a key field for it.",
    files="GAL files (*.gal);;GWT files (*.gwt);;CSV files (*.csv)",
)

ENVIRONMENT = Question(
    "ENVIRONMENT",
    Kind.FOLDER,
    None,
    "Existing environment",
    "The folder of a venv or conda environment that has contigua. Leave it empty to have a "
    "private one made.",
)
PYTHON = Question(
    "PYTHON",
    Kind.FILE,
    None,
    "Python for a private environment",
    "The program of Python 3.11 or later. By default QGIS's own, or another that is installed.",
)
