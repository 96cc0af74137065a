"""One run of a tool: its layers go out to contigua, and new ones are written."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator

from qgis.core import QgsCoordinateReferenceSystem, QgsFeature, QgsFields

from .arguments import Answers, arguments, fit_for_a_bound
from .command import run_contigua
from .environment import current_python
from .features import Features, export_table, fill
from .parameters import FIELD_KINDS
from .process import Failure
from .questions.data import INPUT
from .questions.sites import SITES, TRAVEL
from .wording import LAYER_FILE, SITES_FILE, TRAVEL_FILE, Wording

# With no key these files go by the order of the features, which an output keeps; its ids are new.
_BY_ORDER = ("NEIGHBOURS_FILE", "LINKS", "EDITABLE_MAP", "LABELS_FILE")


@dataclass
class Job:
    algorithm: Any
    parameters: dict
    context: Any
    feedback: Any
    answers: Answers
    folder: Path  # for scratch files

    def run(self, *words: str) -> tuple[Features, Wording, str]:
        """Hand the layers to the tool's command, and return the input with what was printed."""
        python, tool, answers = current_python(), self.algorithm.tool, dict(self.answers)
        self.feedback.setProgressText("Reading the layer")
        units = Features(answers[INPUT.name], INPUT.label, self.feedback)
        chosen = self._rename_fields(answers, INPUT.name, units)
        tests = (answers.get("EXCLUDE") or "").casefold()
        chosen |= {name for name in units.names if name.casefold() in tests}
        if answers.get(TRAVEL.name) is not None:
            self._require_keys()
            export_table(answers[TRAVEL.name], self.folder / TRAVEL_FILE, self.feedback)
            answers[TRAVEL.name] = TRAVEL_FILE
        has_sites = answers.get(SITES.name) is not None
        site_fields = self._export_sites(answers) if has_sites else []
        by_feature_id = not any(map(answers.get, ("KEY", *_BY_ORDER)))
        flags = arguments(tool, {**answers, "KEY": units.key} if by_feature_id else answers)
        every_number = tool.command == "check" and answers["FIELDS"] is None
        units.export(self.folder / LAYER_FILE, chosen, every_number, by_feature_id, self.context)
        wording = Wording(tool, units.names + site_fields)
        line = [tool.command, LAYER_FILE, *flags, *words]
        return units, wording, run_contigua(python, line, self.folder, self.feedback, wording)

    def _require_keys(self) -> None:
        """Feature ids could pass for the table's keys, and match the wrong features."""
        for question in self.algorithm.tool.questions:
            if question.name in ("KEY", "SITE_ID") and not self.answers[question.name]:
                raise Failure(
                    f"Choose the “{question.label}” to which the “{TRAVEL.label}” refers."
                )

    def _export_sites(self, answers: Answers) -> list[str]:
        """Point the answers to the file, and return the names of its fields."""
        sites = Features(answers[SITES.name], SITES.label, self.feedback, fit_for_a_bound)
        chosen = self._rename_fields(answers, SITES.name, sites)
        sites.export(self.folder / SITES_FILE, chosen, False, True, self.context)
        answers.update(SITES=SITES_FILE, SITE_ID=answers["SITE_ID"] or sites.key)
        return sites.names

    def _rename_fields(self, answers: Answers, layer: str, features: Features) -> set[str]:
        """Give a layer's fields their exported names in the answers, and return those."""
        chosen = set()
        for question in self.algorithm.tool.questions:
            answer = answers[question.name]
            if question.kind in FIELD_KINDS and question.layer == layer and answer:
                several = isinstance(answer, list)
                names = [features.name_of(name) for name in (answer if several else [answer])]
                answers[question.name] = names if several else names[0]
                chosen.update(names)
        return chosen

    def write(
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
        if sink is not None:
            fill(sink, rows, self.feedback)
            return layer
        if any(one.name == name and one.required for one in self.algorithm.tool.results):
            raise Failure(self.algorithm.invalidSinkError(self.parameters, name))
        return ""
