"""The tools of the toolbox: which questions each asks, on its face and under Advanced."""

from __future__ import annotations

from dataclasses import dataclass, replace

from .questions import aims, bounds, data, links, outputs, search, setup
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

    @property
    def questions(self) -> tuple[Question, ...]:
        return self.face + self.advanced + self.results


_BOUNDS = (bounds.BOUND, bounds.FLOOR, bounds.CEILING)
_RULES = (bounds.MIN_SIZE, bounds.MAX_SIZE, bounds.WITHIN, bounds.TOGETHER, bounds.FIXED)
_LIKENESS = (
    aims.FIELD_WEIGHTS,
    aims.SAMPLE_WEIGHT,
    aims.SCALE,
    aims.METRIC,
    aims.CRITERION,
    aims.COMPACTNESS,
)
_NEIGHBOURS = (
    *(
        links.NEIGHBOURS,
        links.NEAREST,
        links.DISTANCE,
        links.NEIGHBOURS_FILE,
        links.SNAP,
        links.DROP_ISLANDS,
    ),
    *(data.KEY, links.ADD_LINKS, links.REMOVE_LINKS, data.EXCLUDE),
)
_SEARCH = (search.EFFORT, search.SEED, search.WORKERS)
_OUTPUTS = (outputs.OUTPUT, outputs.REGIONS, outputs.REPORT)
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
    (
        data.INPUT,
        aims.FIELDS,
        bounds.K,
        aims.SOLID,
        links.LINK_ISLANDS,
        data.MISSING,
        outputs.NAME_BY,
    ),
    (
        *(*_BOUNDS, bounds.BALANCE, bounds.TOLERANCE, *_RULES, *_LIKENESS),
        *(data.NA_VALUES, *_NEIGHBOURS, *_SEARCH, outputs.NAMES, outputs.AREAS, outputs.TITLE),
    ),
    _OUTPUTS,
)
DISTRICTS = Tool(
    "districts",
    "Districts of equal size",
    "districting,redistricting,territories,balanced,zones,electoral,sales",
    "Divides the map into compact, connected districts or territories with about the same sum of "
    "a field, such as population.\nChoose that field, the number of districts, and how far one may "
    "stray from an equal share." + _FIRST_RUN,
    (
        data.INPUT,
        replace(bounds.BALANCE, required=True),
        replace(bounds.K, label="Number of districts"),
        *(bounds.TOLERANCE, aims.SHAPE, aims.SOLID, links.LINK_ISLANDS, outputs.NAME_BY),
    ),
    (
        *_BOUNDS,
        *_RULES,
        aims.SAMPLE_WEIGHT,
        data.MISSING,
        data.NA_VALUES,
        *_NEIGHBOURS,
        *_SEARCH,
        outputs.NAMES,
        outputs.AREAS,
        outputs.TITLE,
    ),
    _OUTPUTS,
)
MAXP = Tool(
    "maxp",
    "As many regions as a floor allows (max-p)",
    "regionalization,regionalisation,max-p,threshold,minimum,population,zones",
    "Groups the areas into as many connected regions as it can find, such that each reaches a "
    "floor: 20,000 people, say, for a reliable rate. Each region is then made as alike within as "
    "that allows.\nChoose the fields to compare, the field to sum and its floor." + _FIRST_RUN,
    (
        data.INPUT,
        aims.FIELDS,
        bounds.BOUND,
        bounds.FLOOR,
        aims.SOLID,
        links.LINK_ISLANDS,
        data.MISSING,
        outputs.NAME_BY,
    ),
    (
        bounds.COUNT,
        bounds.CEILING,
        *_RULES,
        *_LIKENESS,
        data.NA_VALUES,
        *_NEIGHBOURS,
        *_SEARCH,
        outputs.AREAS,
        outputs.TITLE,
    ),
    _OUTPUTS,
)
CHECK = Tool(
    "check",
    "Check a layer",
    "islands,gaps,neighbours,neighbors,missing,weights,contiguity",
    "Tells what to fix before you make regions: unusable fields, missing values, invalid shapes, "
    "islands, and hairline gaps between areas.\nThe findings appear in the log.",
    (
        data.INPUT,
        replace(
            aims.FIELDS,
            label="Fields to check",
            help="By default all numeric ones.",
            required=False,
        ),
        links.LINK_ISLANDS,
    ),
    (data.NA_VALUES, *_NEIGHBOURS),
    (outputs.LINKS_MAP, outputs.LINKS_FILE),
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
)
