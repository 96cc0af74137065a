"""The tools of the toolbox: which questions each asks, on its face and under Advanced."""

from __future__ import annotations

from dataclasses import dataclass, replace

from .questions import aims, bounds, data, links, outputs, plans, search, setup, sites
from .questions.question import Question


@dataclass(frozen=True)
class Tool:
    name: str
    title: str
    tags: str  # for the toolbox's search
    help: str
    face: tuple[Question, ...]
    advanced: tuple[Question, ...]
    results: tuple[Question, ...] = ()
    command: str = "run"

    @property
    def questions(self) -> tuple[Question, ...]:
        return self.face + self.advanced + self.results


_BOUNDS = (bounds.BOUND, bounds.FLOOR, bounds.CEILING)
_BALANCE = (bounds.BALANCE, bounds.TOLERANCE)
_RULES = (bounds.MIN_SIZE, bounds.MAX_SIZE, bounds.WITHIN, bounds.TOGETHER, bounds.FIXED)
_SPLITS, _CHANGE = (plans.KEEP_WHOLE, plans.MAX_SPLITS), (plans.PREVIOUS, plans.MAX_MOVED)
_LIKENESS = (aims.FIELD_WEIGHTS, aims.SAMPLE_WEIGHT, aims.SCALE, aims.METRIC)
_NEIGHBOURS = (
    *(links.NEIGHBOURS, links.NEAREST, links.DISTANCE, links.NEIGHBOURS_FILE, links.SNAP),
    *(links.DROP_ISLANDS, links.ADD_LINKS, links.REMOVE_LINKS),
)
_DATA = (data.NA_VALUES, data.EXCLUDE, data.KEY)
_MAP = (aims.SOLID, links.LINK_ISLANDS)
_SEARCH = (search.EFFORT, search.SEED, search.WORKERS)
_PRESENTATION = (outputs.AREAS, outputs.TITLE)
_RESULTS = (outputs.OUTPUT, outputs.REGIONS, outputs.REPORT, outputs.EDITABLE_MAP)
_FIRST_RUN = (
    "\nThe first run after an install or upgrade takes a minute or two longer, while contigua "
    "compiles itself."
)

REGIONALIZE = Tool(
    "regionalize",
    "Regions of similar areas",
    "regionalization,regionalisation,cluster,contiguous,zones,skater",
    "Groups the areas into a chosen number of connected regions, each as alike within as it can "
    "find.\nChoose the fields to compare and the number of regions. Under Advanced you can bound "
    "the regions' sizes, or keep them within states." + _FIRST_RUN,
    (data.INPUT, aims.FIELDS, bounds.K, aims.NEARNESS, *_MAP, data.MISSING, outputs.NAME_BY),
    (
        *(*_BOUNDS, *_BALANCE, bounds.SEATS, *_RULES, *_SPLITS, *_CHANGE),
        *(*_LIKENESS, aims.CRITERION, aims.COMPACTNESS),
        *(*_DATA, *_NEIGHBOURS, *_SEARCH, outputs.NAMES, *_PRESENTATION),
    ),
    _RESULTS,
)
DISTRICTS = Tool(
    "districts",
    "Districts of equal size",
    "districting,redistricting,territories,balanced,zones,electoral,sales",
    "Divides the map into compact, connected districts or territories with about the same sum of "
    "a field, such as population.\nChoose that field, the number of districts, and how far one may "
    "stray from an equal share. You can also keep counties whole, or stay close to the present "
    "districts." + _FIRST_RUN,
    (
        data.INPUT,
        replace(bounds.BALANCE, required=True),
        replace(bounds.K, label="Number of districts"),
        *(bounds.TOLERANCE, aims.SHAPE, plans.KEEP_WHOLE, plans.PREVIOUS, *_MAP, outputs.NAME_BY),
    ),
    (
        *(plans.MAX_SPLITS, plans.MAX_MOVED, bounds.SEATS, *_BOUNDS, *_RULES, aims.SAMPLE_WEIGHT),
        *(data.MISSING, *_DATA, *_NEIGHBOURS, *_SEARCH, outputs.NAMES, *_PRESENTATION),
    ),
    _RESULTS,
)
MAXP = Tool(
    "maxp",
    "As many regions as a floor allows (max-p)",
    "regionalization,regionalisation,max-p,threshold,minimum,population,zones",
    "Groups the areas into as many connected regions as it can find, such that each reaches a "
    "floor: 20,000 people, say, for a reliable rate.\nChoose the field to sum and its floor. With "
    "fields to compare, each region is then made as alike within as that allows; with none, as "
    "compact." + _FIRST_RUN,
    (
        *(data.INPUT, bounds.BOUND, bounds.FLOOR, aims.ANY_FIELDS, plans.KEEP_WHOLE),
        *(*_MAP, data.MISSING, outputs.NAME_BY),
    ),
    (
        *(bounds.COUNT, bounds.CEILING, *_RULES, plans.MAX_SPLITS, *_CHANGE),
        *(*_LIKENESS, aims.ANY_CRITERION, aims.NEARNESS, aims.COMPACTNESS),
        *(*_DATA, *_NEIGHBOURS, *_SEARCH, *_PRESENTATION),
    ),
    _RESULTS,
)
TERRITORIES = Tool(
    "territories",
    "Territories around sites",
    "catchments,service areas,schools,depots,capacity,allocation,travel,sales",
    "Gives each site a connected territory, such that the trips to the sites are short and no site "
    "gets more than it can take.\nChoose the sites, the demand of each area and the capacity of "
    "each site. Trips are straight lines unless you give a table of costs." + _FIRST_RUN,
    (
        data.INPUT,
        replace(
            bounds.BOUND,
            label="Demand of each area",
            help="Such as pupils. Its sum is a site's load, and an area's trip counts this often.",
        ),
        replace(sites.SITES, required=True),
        *(sites.SITE_ID, sites.CAPACITY, sites.TRAVEL, data.KEY, links.LINK_ISLANDS),
    ),
    (
        *(sites.SITE_FLOOR, bounds.FLOOR, bounds.CEILING, *_BALANCE, sites.SITE_SEATS),
        *(*_RULES, *_SPLITS, *_CHANGE, aims.TRIPS, replace(aims.SOLID, default=False)),
        *(aims.SAMPLE_WEIGHT, data.MISSING, data.NA_VALUES, data.EXCLUDE),
        *(*_NEIGHBOURS, *_SEARCH, *_PRESENTATION),
    ),
    _RESULTS,
)
REVIEW = Tool(
    "review",
    "Review a plan",
    "evaluate,compare,audit,edit,districts,redistricting,territories,report",
    "Judges any plan: the one in force, or one that you have edited. Nothing is changed.\nChoose "
    "the plan's field, and the bounds and rules that it should keep. The log and the report say "
    "which it breaks, and which regions are in pieces." + _FIRST_RUN,
    (
        *(data.INPUT, plans.LABELS, plans.LABELS_FILE, plans.AGAINST),
        *(*_BALANCE, plans.KEEP_WHOLE, aims.ANY_FIELDS, *_MAP),
    ),
    (
        *(*_BOUNDS, bounds.SEATS, *_RULES, plans.MAX_SPLITS, *_CHANGE),
        *(sites.SITES, sites.SITE_ID, sites.CAPACITY, sites.SITE_FLOOR, sites.TRAVEL),
        *(*_LIKENESS, aims.ANY_CRITERION, data.MISSING, *_DATA, *_NEIGHBOURS, *_PRESENTATION),
    ),
    (
        *(replace(outputs.OUTPUT, required=False), outputs.REGIONS),
        *(replace(outputs.REPORT, preset=True), outputs.EDITABLE_MAP),
    ),
    command="review",
)
SCAN = Tool(
    "scan",
    "Choose the number of regions",
    "scan,elbow,silhouette,regionalization,regionalisation,cluster",
    "Makes regions of similar areas for each number in a range, and suggests the one after which "
    "more regions add little.\nThe log and the table show how well each number fits." + _FIRST_RUN,
    (data.INPUT, aims.FIELDS, bounds.K_RANGE, aims.NEARNESS, *_MAP, data.MISSING),
    (
        *(*_BOUNDS, *_BALANCE, *_RULES, *_SPLITS, *_LIKENESS, aims.CRITERION, aims.COMPACTNESS),
        *(*_DATA, *_NEIGHBOURS, replace(search.EFFORT, default="cludia"), *_SEARCH[1:]),
    ),
    (outputs.FITS, outputs.PLOT),
    command="scan",
)
CHECK = Tool(
    "check",
    "Check a layer",
    "islands,gaps,neighbours,neighbors,missing,weights,contiguity",
    "Tells what to fix before you make regions: unusable fields, missing values, invalid shapes, "
    "islands, and hairline gaps between areas.\nThe findings appear in the log.",
    (
        data.INPUT,
        replace(aims.ANY_FIELDS, label="Fields to check", help="By default all numeric ones."),
        links.LINK_ISLANDS,
    ),
    (*_DATA, *_NEIGHBOURS),
    (outputs.LINKS_MAP, outputs.LINKS_FILE),
    command="check",
)
SETUP = Tool(
    "setup",
    "Set up contigua",
    "install,environment,python",
    "The other tools run the program contigua, which lives in a Python environment apart from "
    "QGIS's. Run this once if you installed the plugin from a ZIP file.\nWith nothing filled in, "
    "it makes a private environment in your QGIS profile. That downloads the libraries which "
    "contigua needs, and takes a few minutes and about 1 GB of disk. It ends with a small "
    "run, to see that all works.",
    (setup.ENVIRONMENT,),
    (setup.PYTHON,),
    command="setup",
)
TOOLS = (REGIONALIZE, DISTRICTS, MAXP, TERRITORIES, REVIEW, SCAN, CHECK, SETUP)
