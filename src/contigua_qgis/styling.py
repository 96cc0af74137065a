"""The report's colours and labels, for the layers that QGIS loads after a run."""

from __future__ import annotations

from typing import Any, Iterable

from qgis.core import (
    Qgis,
    QgsCategorizedSymbolRenderer,
    QgsExpression,
    QgsGeometry,
    QgsPalLayerSettings,
    QgsProcessingLayerPostProcessorInterface,
    QgsRendererCategory,
    QgsRuleBasedLabeling,
    QgsSymbol,
    QgsTextFormat,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor

_FIRM_WIDTH, _FAINT_WIDTH, _FAINT_ALPHA = 0.4, 0.15, 100  # The widths are in millimetres.
# QGIS keeps only the C++ half of a post-processor alive, and would then skip the Python half.
_waiting: list[Style] = []


def anchor_of(region: QgsGeometry) -> tuple:
    """The x and y with the most room for the region's label."""
    if region.isEmpty():
        return None, None
    precision = region.area() ** 0.5 / 50
    point = region.poleOfInaccessibility(precision)[0] if precision else region.pointOnSurface()
    return point.vertexAt(0).x(), point.vertexAt(0).y()


class Style(QgsProcessingLayerPostProcessorInterface):
    def __init__(
        self, facts: dict[str, Any], anchors: list[tuple], field: str, dissolved: bool
    ) -> None:
        super().__init__()
        self._facts, self._legend = facts, facts["legend"]
        self._anchors, self._field, self._dissolved = anchors, field, dissolved
        self._column = QgsExpression.quotedColumnRef(field)

    def apply_on_loading(self, layer_id: str, context: Any) -> None:
        if context.willLoadLayerOnCompletion(layer_id):
            _waiting.append(self)
            context.layerToLoadOnCompletionDetails(layer_id).setPostProcessor(self)

    def postProcessLayer(self, layer: QgsVectorLayer, context: Any, feedback: Any) -> None:
        if QgsSymbol.defaultSymbol(layer.geometryType()):  # A table, or a mixed layer, has none.
            layer.setRenderer(QgsCategorizedSymbolRenderer(self._field, self._categories(layer)))
            layer.setLabeling(self._labels())
            layer.setLabelsEnabled(True)
            layer.triggerRepaint()
        if self in _waiting:
            _waiting.remove(self)

    def _categories(self, layer: QgsVectorLayer) -> list[QgsRendererCategory]:
        entries = [
            (one["region"], colour, ": ".join(filter(None, [title, one["description"]])))
            for one, colour, title in zip(
                self._facts["regions"], self._legend["colours"], self._legend["titles"]
            )
        ]
        if (self._facts["dropped"] or self._facts["unassigned"]) and not self._dissolved:
            title = "no region" if self._facts["unassigned"] else "left out"
            entries.append((-1, self._legend["dropped_colour"], title))
        return [
            QgsRendererCategory(region, self._symbol(layer, colour), text)
            for region, colour, text in entries
        ]

    def _symbol(self, layer: QgsVectorLayer, colour: str) -> QgsSymbol:
        symbol = QgsSymbol.defaultSymbol(layer.geometryType())
        symbol.setColor(QColor(colour))
        outline = symbol.symbolLayer(0)
        is_area = layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry
        if is_area and outline.layerType() == "SimpleFill":  # A project can set another default.
            border = QColor(self._legend["border_colour"])
            border.setAlpha(255 if self._dissolved else _FAINT_ALPHA)
            outline.setStrokeColor(border)
            outline.setStrokeWidth(_FIRM_WIDTH if self._dissolved else _FAINT_WIDTH)
        return symbol

    def _labels(self) -> QgsRuleBasedLabeling:
        """One label for each region, which the feature under its anchor carries."""
        xs, ys = zip(*self._anchors)
        anchor = f"make_point({self._by_region(xs)}, {self._by_region(ys)})"
        labels = QgsPalLayerSettings()
        labels.isExpression = True
        labels.fieldName = self._by_region(self._legend["titles"])
        labels.geometryGeneratorEnabled, labels.geometryGenerator = True, anchor
        labels.geometryGeneratorType = QgsWkbTypes.GeometryType.PointGeometry
        placements = getattr(Qgis, "LabelPlacement", None) or QgsPalLayerSettings.Placement
        labels.placement = placements.OverPoint
        text = QgsTextFormat()
        text.setColor(QColor(self._legend["border_colour"]))
        halo = text.buffer()
        halo.setEnabled(True)
        halo.setSize(0.8)
        text.setBuffer(halo)
        labels.setFormat(text)
        # On a large map a rule's filter is far quicker than a label that is mostly empty.
        carries = f"{self._column} >= 0 and intersects($geometry, {anchor})"
        rules = QgsRuleBasedLabeling.Rule(None)
        rules.appendChild(QgsRuleBasedLabeling.Rule(labels, filterExp=carries))
        return QgsRuleBasedLabeling(rules)

    def _by_region(self, values: Iterable[object]) -> str:
        listed = ", ".join(map(QgsExpression.quotedValue, values))
        return f"array_get(array({listed}), {self._column})"
