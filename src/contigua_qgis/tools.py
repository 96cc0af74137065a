"""The tools of the toolbox: which questions each asks, on its face and under Advanced."""

from __future__ import annotations

from dataclasses import dataclass, replace

from . import questions as q


@dataclass(frozen=True)
class Tool:
    name: str
    title: str
    tags: str  # for the toolbox's search
    help: str
    face: tuple[q.Question, ...]
    advanced: tuple[q.Question, ...]
    outputs: tuple[q.Question, ...] = ()

    @property
    def questions(self) -> tuple[q.Question, ...]:
        return self.face + self.advanced + self.outputs


_BOUNDS = (q.BOUND, q.FLOOR, q.CEILING)
_RULES = (q.MIN_SIZE, q.MAX_SIZE, q.WITHIN, q.TOGETHER, q.FIXED)
_LIKENESS = (q.FIELD_WEIGHTS, q.SAMPLE_WEIGHT, q.SCALE, q.METRIC, q.CRITERION, q.COMPACTNESS)
_NEIGHBOURS = (
    *(q.NEIGHBOURS, q.NEAREST, q.DISTANCE, q.NEIGHBOURS_FILE, q.SNAP, q.DROP_ISLANDS),
    *(q.KEY, q.ADD_LINKS, q.REMOVE_LINKS, q.EXCLUDE),
)
_SEARCH = (q.EFFORT, q.SEED, q.WORKERS)
_OUTPUTS = (q.OUTPUT, q.REGIONS, q.REPORT)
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
    (q.INPUT, q.FIELDS, q.K, q.SOLID, q.LINK_ISLANDS, q.MISSING, q.NAME_BY),
    (
        *(*_BOUNDS, q.BALANCE, q.TOLERANCE, *_RULES, *_LIKENESS),
        *(q.NA_VALUES, *_NEIGHBOURS, *_SEARCH, q.NAMES, q.AREAS, q.TITLE),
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
        q.INPUT,
        replace(q.BALANCE, required=True),
        replace(q.K, label="Number of districts"),
        *(q.TOLERANCE, q.SHAPE, q.SOLID, q.LINK_ISLANDS, q.NAME_BY),
    ),
    (
        *_BOUNDS,
        *_RULES,
        q.SAMPLE_WEIGHT,
        q.MISSING,
        q.NA_VALUES,
        *_NEIGHBOURS,
        *_SEARCH,
        q.NAMES,
        q.AREAS,
        q.TITLE,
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
    (q.INPUT, q.FIELDS, q.BOUND, q.FLOOR, q.SOLID, q.LINK_ISLANDS, q.MISSING, q.NAME_BY),
    (
        q.COUNT,
        q.CEILING,
        *_RULES,
        *_LIKENESS,
        q.NA_VALUES,
        *_NEIGHBOURS,
        *_SEARCH,
        q.AREAS,
        q.TITLE,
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
        q.INPUT,
        replace(
            q.FIELDS, label="Fields to check", help="By default all numeric ones.", required=False
        ),
        q.LINK_ISLANDS,
    ),
    (q.NA_VALUES, *_NEIGHBOURS),
    (q.LINKS_MAP, q.LINKS_FILE),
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
    (q.ENVIRONMENT,),
    (q.PYTHON,),
)
