"""What is written, and what the regions are called there."""

from .question import Kind, Question

PAGES = "HTML files (*.html)"
NAME_BY = Question(
    "NAME_BY",
    Kind.FIELD,
    "Name the regions by",
    "Each region takes its name from this field of its most central area.",
)
NAMES = Question(
    "NAMES",
    Kind.TEXT,
    "Names of the regions",
    "One for each region, the largest first, with commas between.",
)
AREAS = Question(
    "AREAS",
    Kind.SWITCH,
    "Regions of points or lines as polygons",
    "The dissolved regions are polygons that share out the ground: each place goes to the region "
    "of the nearest feature.",
    default=False,
)
TITLE = Question("TITLE", Kind.TEXT, "Title of the report", "The report's heading.")
OUTPUT = Question(
    "OUTPUT",
    Kind.NEW_LAYER,
    "Areas by region",
    "The input with a new field, region, which counts from 0.",
    flag=None,
    required=True,
)
REGIONS = Question(
    "REGIONS",
    Kind.NEW_LAYER,
    "Dissolved regions",
    "One feature for each region, with its size, sums and means.",
    flag=None,
)
REPORT = Question(
    "REPORT",
    Kind.NEW_FILE,
    "Report",
    "A web page with the map, what sets each region apart, and how well the regions fit.",
    files=PAGES,
)
EDITABLE_MAP = Question(
    "EDITABLE_MAP",
    Kind.NEW_FILE,
    "Editable map",
    "A web page on which you can move areas between regions, see the sums change, and save the "
    "plan for a review.",
    flag="--map",
    files=PAGES,
)
FITS = Question(
    "OUTPUT",
    Kind.NEW_TABLE,
    "Fit by number of regions",
    "For each number k: the criterion, R², pseudo-F, the silhouette, and the sizes of the smallest "
    "and the largest region.",
    flag=None,
    preset=True,
)
PLOT = Question(
    "PLOT",
    Kind.NEW_FILE,
    "Plot",
    "A picture of R² and the silhouette against the number of regions.",
    files="PNG files (*.png);;SVG files (*.svg);;PDF files (*.pdf)",
)
LINKS_MAP = Question(
    "REPORT",
    Kind.NEW_FILE,
    "Map of the links",
    "A web page that shows the pieces of the map, and which areas are neighbours.",
    flag="--map",
    files=PAGES,
)
LINKS_FILE = Question(
    "LINKS",
    Kind.NEW_FILE,
    "List of the links",
    "The neighbours, in a file for GeoDa, R or a spreadsheet. Choose a key field for it.",
    flag="--save-weights",
    files="GAL files (*.gal);;GWT files (*.gwt);;CSV files (*.csv)",
)
