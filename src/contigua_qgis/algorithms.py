"""The tools as Processing algorithms."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingUtils,
)
from qgis.PyQt.QtGui import QIcon

from . import environment
from .job import Job
from .parameters import answer_to, parameter_for
from .process import Cancelled, Failure
from .questions.question import Kind
from .regions import regions_of
from .scan import scan
from .tools import Tool


def _check(job: Job) -> dict:
    _, wording, printed = job.run()
    findings = wording.reworded(printed)
    for line in filter(None, findings.splitlines()):
        (job.feedback.pushWarning if line.startswith("- ") else job.feedback.pushInfo)(line)
    return {"FINDINGS": findings}


def _set_up(job: Job) -> dict:
    if job.answers["ENVIRONMENT"]:
        environment.adopt(Path(job.answers["ENVIRONMENT"]), job.feedback)
    else:
        home = Path(QgsApplication.qgisSettingsDirPath(), "contigua").absolute()
        environment.make_private(home, job.answers["PYTHON"], job.feedback)
    job.feedback.pushInfo("contigua is set up, and the other tools are ready.")
    return {"PYTHON_IN_USE": environment.current_python()}


_FIGURES = {
    "REGION_COUNT": "Number of regions",
    "R2": "Share of the variation explained (R²)",
    "SPLITS": "Splits of what is kept whole",
    "MOVED": "Share moved from the present regions",
}
_PROBLEMS = {"PROBLEM_COUNT": "Number of problems", "PROBLEMS": "Problems"}
# By a tool's command: what does its work, and the values that this gives a model.
_WORK = {
    "run": (regions_of, _FIGURES),
    "review": (regions_of, {**_FIGURES, **_PROBLEMS}),
    "scan": (scan, {"SUGGESTED": "Suggested number of regions"}),
    "check": (_check, {"FINDINGS": "Findings"}),
    "setup": (_set_up, {"PYTHON_IN_USE": "The Python that runs contigua"}),
}
_TEXTS = ("PROBLEMS", "FINDINGS", "PYTHON_IN_USE")  # The other values are numbers.


class Algorithm(QgsProcessingAlgorithm):
    def __init__(self, tool: Tool) -> None:
        super().__init__()
        self.tool = tool
        self._work, self._values = _WORK[tool.command]

    def createInstance(self) -> Algorithm:
        return Algorithm(self.tool)

    def name(self) -> str:
        return self.tool.name

    def displayName(self) -> str:
        return self.tool.title

    def tags(self) -> list[str]:
        return self.tool.tags.split(",")

    def shortHelpString(self) -> str:
        return self.tool.help

    def icon(self) -> QIcon:
        return QIcon(str(Path(__file__).with_name("icon.svg")))

    def initAlgorithm(self, configuration: Any = None) -> None:
        for question in self.tool.questions:
            self.addParameter(parameter_for(question, question in self.tool.advanced))
        for name, label in self._values.items():
            output = QgsProcessingOutputString if name in _TEXTS else QgsProcessingOutputNumber
            self.addOutput(output(name, label))

    def processAlgorithm(self, parameters: dict, context: Any, feedback: Any) -> dict:
        folder = Path(tempfile.mkdtemp(dir=QgsProcessingUtils.tempFolder()))
        try:
            answers = {
                question.name: answer_to(question, self, parameters, context)
                for question in self.tool.questions
            }
            results = self._work(Job(self, parameters, context, feedback, answers, folder))
        except Cancelled:
            return {}
        except (Failure, OSError) as error:
            raise QgsProcessingException(str(error)) from None
        finally:
            shutil.rmtree(folder, ignore_errors=True)
        feedback.setProgress(100)
        files = [one.name for one in self.tool.results if one.kind is Kind.NEW_FILE]
        return {**results, **{name: answers[name] for name in files if answers[name]}}
