"""The fit at each number of regions, as a table and in the log."""

from __future__ import annotations

import json

from qgis.core import QgsCoordinateReferenceSystem, QgsFeature, QgsField, QgsFields, QgsWkbTypes

from .features import REAL, WHOLE
from .job import Job
from .questions.outputs import FITS

_COUNTS = ("k", "smallest", "largest")
_LOGGED = {"r2": "R²", "silhouette": "silhouette"}


def scan(job: Job) -> dict:
    facts = json.loads(job.run("--json")[2])
    fields = QgsFields()
    for name in facts["table"][0]:
        fields.append(QgsField(name, WHOLE if name in _COUNTS else REAL))
    rows = ((QgsFeature(), list(row.values())) for row in facts["table"])
    nowhere = QgsWkbTypes.Type.NoGeometry, QgsCoordinateReferenceSystem()
    table = job.write(FITS.name, fields, *nowhere, rows, [])
    for row in facts["table"]:
        fit = [f"{word} = {row[name]:.3f}" for name, word in _LOGGED.items() if row[name]]
        sizes = f"sizes from {row['smallest']:,} to {row['largest']:,}"
        job.feedback.pushInfo(f"k = {row['k']}: {'; '.join([*fit, sizes])}")
    job.feedback.pushInfo(f"Suggested k = {facts['suggested']}. {facts['rule']}")
    return {"SUGGESTED": facts["suggested"], **({FITS.name: table} if table else {})}
