"""The sites around which territories are drawn, and the trips to them."""

from .question import Kind, Question

SITES = Question(
    "SITES",
    Kind.LAYER,
    "Sites",
    "Schools, depots or offices, in any CRS. Each has a region that holds it.",
)
SITE_ID = Question(
    "SITE_ID",
    Kind.FIELD,
    "Name of each site",
    "The regions take these names, and a table of costs refers to them. By default the feature id.",
    layer=SITES.name,
)
CAPACITY = Question(
    "CAPACITY",
    Kind.SUMMED_FIELD,
    "Capacity of each site",
    "The greatest sum that the site's region may have, such as a school's places.",
    flag=None,
    layer=SITES.name,
)
SITE_FLOOR = Question(
    "SITE_FLOOR",
    Kind.SUMMED_FIELD,
    "Floor of each site",
    "The least sum that the site's region may have.",
    flag=None,
    layer=SITES.name,
)
SITE_SEATS = Question(
    "SEATS",
    Kind.SUMMED_FIELD,
    "Staff of each site",
    "A region's share of the fields to balance is in proportion to this.",
    layer=SITES.name,
)
TRAVEL = Question(
    "TRAVEL",
    Kind.TABLE,
    "Table of costs",
    "Times or distances between areas and sites, as from Distance matrix, QNEAT3 or r5py. Choose "
    "the key field and the sites' name that it refers to. By default the straight distance counts.",
)
