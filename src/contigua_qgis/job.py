"""One run of a tool: the layer goes out to contigua, and the results come back."""

from __future__ import annotations

import csv
import json
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Iterator

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFields,
    QgsVectorLayer,
    QgsWkbTypes,
)

from .arguments import Answers, arguments
from .command import run_contigua
from .environment import current_python
from .parameters import FIELD_KINDS
from .process import Failure
from .questions.data import INPUT
from .questions.outputs import OUTPUT, REGIONS
from .scratch_files import mark_as_old_version
from .styling import Style, anchor_of
from .units import Units, fill
from .wording import LAYER_FILE, Wording

_LABELS_FILE, _REGIONS_FILE = "labels.csv", "regions.gpkg"
_MOST_LOGGED_REGIONS = 30


@dataclass
class Job:
    algorithm: Any
    parameters: dict
    context: Any
    feedback: Any
    answers: Answers
    folder: Path  # for scratch files

    def check(self) -> dict:
        _, wording, printed = self._run("check")
        findings = wording.reworded(printed)
        for line in filter(None, findings.splitlines()):
            (self.feedback.pushWarning if line.startswith("- ") else self.feedback.pushInfo)(line)
        return {"FINDINGS": findings}

    def find_regions(self) -> dict:
        units, _, printed = self._run(
            "run", f"--output={_LABELS_FILE}", f"--regions={_REGIONS_FILE}", "--json"
        )
        facts = json.loads(printed)
        self.feedback.setProgressText("Writing the layers")
        mark_as_old_version(self.folder / _REGIONS_FILE)
        dissolved = QgsVectorLayer(str(self.folder / _REGIONS_FILE), "regions", "ogr")
        regions = sorted(dissolved.getFeatures(), key=lambda region: region["region"])
        style = partial(Style, facts, [anchor_of(region.geometry()) for region in regions])

        output, field = self._write_units(units, [one.get("name") for one in facts["regions"]])
        style(field, dissolved=False).apply_on_loading(output, self.context)
        results = {OUTPUT.name: output, "REGION_COUNT": facts["k"], "R2": facts["r2"]}
        if outlines := self._write_regions(dissolved, regions, units):
            style("region", dissolved=True).apply_on_loading(outlines, self.context)
            results[REGIONS.name] = outlines
        self._log_regions(facts)
        return results

    def _run(self, command: str, *words: str) -> tuple[Units, Wording, str]:
        """Hand the input to a command, and return it with what the command printed."""
        python, tool = current_python(), self.algorithm.tool
        source = self.algorithm.parameterAsSource(self.parameters, INPUT.name, self.context)
        if source is None:
            raise Failure(self.algorithm.invalidSourceError(self.parameters, INPUT.name))
        self.feedback.setProgressText("Reading the layer")
        units = Units(source, self.feedback)
        answers, chosen = self._in_exported_names(units)
        # A file of neighbours with no key goes by the order of the features.
        by_feature_id = not any(map(answers.get, ("KEY", "NEIGHBOURS_FILE", "LINKS")))
        flags = arguments(tool, {**answers, "KEY": units.key} if by_feature_id else answers)
        every_number = "FIELDS" in answers and answers["FIELDS"] is None
        units.export(self.folder / LAYER_FILE, chosen, every_number, by_feature_id, self.context)
        wording, line = Wording(tool, units.names), [command, LAYER_FILE, *flags, *words]
        return units, wording, run_contigua(python, line, self.folder, self.feedback, wording)

    def _in_exported_names(self, units: Units) -> tuple[Answers, set[str]]:
        """The answers, and the fields that they name."""
        answers, chosen = dict(self.answers), set()
        for question in self.algorithm.tool.questions:
            if question.kind in FIELD_KINDS and (answer := answers[question.name]):
                several = isinstance(answer, list)
                names = [units.name_of(name) for name in (answer if several else [answer])]
                answers[question.name] = names if several else names[0]
                chosen.update(names)
        tests = (answers.get("EXCLUDE") or "").casefold()
        return answers, chosen | {name for name in units.names if name.casefold() in tests}

    def _write_units(self, units: Units, names: list[str | None]) -> tuple[str, str]:
        """Return the layer, and the name of its new field."""
        named = any(names)
        csv.field_size_limit(2**31 - 1)  # The table repeats the layer's text, however long.
        with (self.folder / _LABELS_FILE).open(encoding="utf-8-sig", newline="") as file:
            _, *table = csv.reader(file)
        labels = [int(row[-2 if named else -1]) for row in table]
        rows = (
            (one, [*one.attributes(), label] + [names[label] if label >= 0 else None] * named)
            for one, label in zip(units.features, labels)
        )
        fields = units.with_regions(named)
        field = fields.at(units.fields.count()).name()
        if field != "region":
            self.feedback.pushInfo(f"The name 'region' is taken, so the new field is {field!r}.")
        destination = self.parameters[OUTPUT.name]
        destination = getattr(destination, "sink", None) or destination
        path = destination.staticValue() if hasattr(destination, "staticValue") else destination
        options = units.key_options() if ".gpkg" in str(path).lower() else []
        layer = self._write(OUTPUT.name, fields, units.shape, units.crs, rows, options)
        if not layer:
            raise Failure(self.algorithm.invalidSinkError(self.parameters, OUTPUT.name))
        return layer, field

    def _write_regions(self, layer: QgsVectorLayer, regions: list[QgsFeature], units: Units) -> str:
        fields = QgsFields(layer.fields())
        fields.remove(0)  # the scratch file's own key
        for region in regions:
            shape = region.geometry()
            shape.convertToMultiType()
            region.setGeometry(shape)
        rows = ((region, region.attributes()[1:]) for region in regions)
        known = layer.wkbType() != QgsWkbTypes.Type.Unknown
        kind = QgsWkbTypes.linearType(layer.wkbType() if known else units.shape)
        return self._write(REGIONS.name, fields, QgsWkbTypes.multiType(kind), units.crs, rows, [])

    def _write(
        self,
        name: str,
        fields: QgsFields,
        shape: Any,
        crs: QgsCoordinateReferenceSystem,
        rows: Iterator[tuple[QgsFeature, list]],
        options: list[str],
    ) -> str:
        """Return the layer's id or path, which is empty if the layer is not wanted."""
        sink, layer = self.algorithm.parameterAsSink(
            self.parameters, name, self.context, fields, shape, crs, layerOptions=options
        )
        if sink is None:
            return ""
        fill(sink, rows, self.feedback)
        return layer

    def _log_regions(self, facts: dict[str, Any]) -> None:
        fit = "" if facts["r2"] is None else f"; R² = {facts['r2']:.3f}"
        limit = f"; no map can pass {facts['k_limit']:,}" if facts["k_limit"] else ""
        self.feedback.pushInfo(f"Regions: {facts['k']:,}{limit}{fit}")
        if facts["k"] <= _MOST_LOGGED_REGIONS:
            for title, region in zip(facts["legend"]["titles"], facts["regions"]):
                self.feedback.pushInfo(
                    f"{title} (size {region['size']:,}): {region['description']}"
                )
