"""A layer's features, on their way to the command line and back with their regions.

Only the new fields come back, so the output has the input's own values and shapes.
"""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Any, Callable, Iterable, Iterator

from qgis.core import (
    NULL,
    Qgis,
    QgsFeature,
    QgsFeatureRequest,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsProcessingFeatureSource,
    QgsVectorFileWriter,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QMetaType, QVariant

from .process import Failure, stop_if_cancelled
from .scratch_files import mark_as_without_crs

if Qgis.QGIS_VERSION_INT >= 33800:
    WHOLE, _LONG, TEXT = QMetaType.Type.Int, QMetaType.Type.LongLong, QMetaType.Type.QString
    REAL, _FLAG = QMetaType.Type.Double, QMetaType.Type.Bool
else:
    WHOLE, _LONG, TEXT = QVariant.Int, QVariant.LongLong, QVariant.String
    REAL, _FLAG = QVariant.Double, QVariant.Bool
# contigua repairs invalid shapes for its own use.
_UNCHECKED = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks


def unused_name(name: str, taken: Iterable[str]) -> str:
    """The name, or name_2, name_3 ..., whichever is free in any letter case."""
    used, free, number = {other.casefold() for other in taken}, name, 1
    while free.casefold() in used:
        number += 1
        free = f"{name}_{number}"
    return free


def _is_a_measure(field: QgsField) -> bool:
    return (field.isNumeric() or field.type() == _FLAG) and field.name() != "fid"


class Features:
    """The features are read once, since a second reading need not give the same ones."""

    def __init__(
        self,
        source: QgsProcessingFeatureSource,
        label: str,
        feedback: Any,
        rename: Callable[[str], str] = str,
    ) -> None:
        self.fields, self.crs, self.shape = source.fields(), source.sourceCrs(), source.wkbType()
        self.features: list[QgsFeature] = []
        self._label, self._feedback = label, feedback
        for feature in source.getFeatures(QgsFeatureRequest(), _UNCHECKED):
            stop_if_cancelled(feedback)
            self.features.append(feature)
        if not self.features:
            raise Failure(f"“{label}” has no features. Check its filter and its selection.")
        # A file cannot hold two names that differ only in case, as a memory layer can.
        self.names: list[str] = []
        for name in map(rename, self.fields.names()):
            free = unused_name(name, self.names) == name
            self.names.append(name if free else unused_name(name, self.fields.names() + self.names))
        self.key = unused_name("feature id", self.names)

    def name_of(self, field: str) -> str:
        """A field's name in the exported file."""
        at = self.fields.lookupField(field)
        if at < 0:
            raise Failure(
                f"“{self._label}” has no field {field!r}. Its fields are: "
                f"{', '.join(self.fields.names())}."
            )
        return self.names[at]

    def export(
        self, path: Path, chosen: set[str], every_number: bool, keyed: bool, context: Any
    ) -> None:
        """Write the fields that are needed, and all text, in which contigua finds names."""
        places = [
            at
            for at, field in enumerate(self.fields)
            if field.type() == TEXT
            or self.names[at] in chosen
            or (every_number and _is_a_measure(field))
        ]
        fields = QgsFields()
        for at in places:
            fields.append(QgsField(self.names[at], self.fields.at(at).type()))
        if keyed:
            fields.append(QgsField(self.key, _LONG))
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.layerName, options.fileEncoding = "GPKG", "units", "UTF-8"
        # A field with the key's name would become the key, and set the order of the rows.
        # contigua takes a key of either of these names for a mere count of the rows.
        key = "OGC_FID" if unused_name("fid", self.names) != "fid" else "fid"
        options.layerOptions = [
            f"FID={unused_name(key, self.names)}",
            f"GEOMETRY_NAME={unused_name('geom', self.names)}",
            "SPATIAL_INDEX=NO",
        ]
        writer = QgsVectorFileWriter.create(
            str(path),
            fields,
            QgsWkbTypes.Type.Unknown,
            self.crs,
            context.transformContext(),
            options,
        )
        try:
            rows = (
                (one, [one.attribute(at) for at in places] + [one.id()] * keyed)
                for one in self.features
            )
            fill(writer, rows, self._feedback)
        finally:
            del writer  # Nothing else closes the file.
        if not self.crs.isValid():
            mark_as_without_crs(path)

    def fields_with(self, added: Iterable[tuple[str, Any]]) -> QgsFields:
        """The output's fields. The input's own `region` stays as it is."""
        fields = QgsFields(self.fields)
        for name, kind in added:
            fields.append(QgsField(unused_name(name, fields.names()), kind))
        return fields

    def key_options(self) -> list[str]:
        """For a GeoPackage, which takes a field named fid as its key even if it cannot be one."""
        folded = [name.casefold() for name in self.fields.names()]
        if "fid" not in folded:
            return []
        at = folded.index("fid")
        values = [one.attribute(at) for one in self.features]
        whole = all(type(value) is int and value >= 0 for value in values)
        if whole and len(set(values)) == len(values):
            return []
        return [f"FID={unused_name('fid', folded)}"]


def export_table(source: QgsProcessingFeatureSource, path: Path, feedback: Any) -> None:
    """A table of costs can have millions of rows, so they are not kept."""
    request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(source.fields().names())
        for feature in source.getFeatures(request, _UNCHECKED):
            stop_if_cancelled(feedback)
            writer.writerow(None if cell == NULL else cell for cell in feature.attributes())


def fill(sink: QgsFeatureSink, rows: Iterator[tuple[QgsFeature, list]], feedback: Any) -> None:
    """Write each feature's shape with these values."""
    for original, values in rows:
        stop_if_cancelled(feedback)
        feature = QgsFeature()
        feature.setGeometry(original.geometry())
        feature.setAttributes(values)
        if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
            raise Failure(f"Cannot write the feature {original.id()}: {sink.lastError()}")
