"""The regions of a run or a review, as styled layers and in the log."""

from __future__ import annotations

import csv
import json
import re
from functools import partial
from typing import Any

from qgis.core import QgsFeature, QgsFields, QgsVectorLayer, QgsWkbTypes

from .features import REAL, TEXT, WHOLE, Features
from .job import Job
from .questions.outputs import OUTPUT, REGIONS
from .scratch_files import mark_as_old_version
from .styling import Style, anchor_of

_LABELS_FILE, _REGIONS_FILE = "labels.csv", "regions.gpkg"
_MOST_LOGGED_REGIONS = 30
_FURTHER_FIELDS = {"moved": (WHOLE, lambda cell: int(cell == "True")), "cost": (REAL, float)}


def regions_of(job: Job) -> dict:
    units, wording, printed = job.run(
        f"--output={_LABELS_FILE}", f"--regions={_REGIONS_FILE}", "--json"
    )
    facts = json.loads(printed)
    job.feedback.setProgressText("Writing the layers")
    mark_as_old_version(job.folder / _REGIONS_FILE)
    dissolved = QgsVectorLayer(str(job.folder / _REGIONS_FILE), "regions", "ogr")
    regions = sorted(dissolved.getFeatures(), key=lambda region: region["region"])
    style = partial(Style, facts, [anchor_of(region.geometry()) for region in regions])

    problems = [wording.reworded(problem) for problem in facts["problems"]]
    results = {"REGION_COUNT": facts["k"], "R2": facts["r2"]}
    results.update(SPLITS=facts["splits"], MOVED=facts["moved"])
    if job.algorithm.tool.command == "review":
        results.update(PROBLEM_COUNT=len(problems), PROBLEMS="\n".join(problems))
    output, field = _write_units(job, units, [one.get("name") for one in facts["regions"]])
    if output:
        style(field, dissolved=False).apply_on_loading(output, job.context)
        results[OUTPUT.name] = output
    if outlines := _write_regions(job, dissolved, regions, units):
        style("region", dissolved=True).apply_on_loading(outlines, job.context)
        results[REGIONS.name] = outlines
    _log(facts, job.feedback)
    for problem in problems:
        job.feedback.pushWarning(problem)
    if results.get("PROBLEM_COUNT") == 0:
        job.feedback.pushInfo("The plan has no problems.")
    return results


def _write_units(job: Job, units: Features, names: list[str | None]) -> tuple[str, str]:
    """Return the layer, and the name of its field of regions."""
    csv.field_size_limit(2**31 - 1)  # The table repeats the layer's text, however long.
    with (job.folder / _LABELS_FILE).open(encoding="utf-8-sig", newline="") as file:
        header, *table = csv.reader(file)
    # What contigua adds starts at the last `region`, and has a number after any name that is taken.
    header = [re.sub(r"_\d+$", "", name) for name in header]
    start = max(at for at, name in enumerate(header) if name == "region")
    cells = dict(zip(header[start:], zip(*(row[start:] for row in table))))
    labels = [int(cell) for cell in cells["region"]]
    added: dict[str, tuple[Any, list]] = {"region": (WHOLE, labels)}
    if any(names):
        added["region_name"] = TEXT, [names[label] if label >= 0 else None for label in labels]
    for name, (kind, read) in _FURTHER_FIELDS.items():
        if name in cells:
            added[name] = kind, [read(cell) if cell else None for cell in cells[name]]
    kinds, columns = zip(*added.values())
    fields = units.fields_with(zip(added, kinds))
    field = fields.at(units.fields.count()).name()
    rows = ((one, [*one.attributes(), *more]) for one, *more in zip(units.features, *columns))
    destination: Any = job.parameters.get(OUTPUT.name)
    destination = getattr(destination, "sink", None) or destination
    path = destination.staticValue() if hasattr(destination, "staticValue") else destination
    options = units.key_options() if ".gpkg" in str(path).lower() else []
    layer = job.write(OUTPUT.name, fields, units.shape, units.crs, rows, options)
    if layer and field != "region":
        job.feedback.pushInfo(f"The name 'region' is taken, so the new field is {field!r}.")
    return layer, field


def _write_regions(
    job: Job, layer: QgsVectorLayer, regions: list[QgsFeature], units: Features
) -> str:
    fields = QgsFields(layer.fields())
    fields.remove(0)  # the scratch file's own key
    for region in regions:
        shape = region.geometry()
        shape.convertToMultiType()
        region.setGeometry(shape)
    rows = ((region, region.attributes()[1:]) for region in regions)
    known = layer.wkbType() != QgsWkbTypes.Type.Unknown
    kind = QgsWkbTypes.linearType(layer.wkbType() if known else units.shape)
    return job.write(REGIONS.name, fields, QgsWkbTypes.multiType(kind), units.crs, rows, [])


def _log(facts: dict[str, Any], feedback: Any) -> None:
    forms = {
        "k": "Regions: {:,}",
        "k_limit": "no map can pass {:,}",
        "r2": "R² = {:.3f}",
        "splits": "splits: {:,}",
        "moved": "moved: {:.1%}",
    }
    known = [name for name in forms if facts[name] is not None]
    feedback.pushInfo("; ".join(forms[name].format(facts[name]) for name in known))
    if facts["k"] <= _MOST_LOGGED_REGIONS:
        for title, region in zip(facts["legend"]["titles"], facts["regions"]):
            parts = f"{title} (size {region['size']:,})", region["description"]
            feedback.pushInfo(": ".join(filter(None, parts)))
