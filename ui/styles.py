"""Styles for output layers."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsRendererCategory,
    QgsSymbol,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor

Style = Callable[[QgsVectorLayer], None]

# Stepping round the colour wheel by this share keeps any run of categories far apart.
_GOLDEN_TURN = 0.381966


def colour_by(field: str, values: Iterable[str]) -> Style:
    """A colour for each value, the same on points and on polygons."""
    ordered = sorted(values, key=lambda value: (len(value), value))

    def style(layer: QgsVectorLayer) -> None:
        if not layer.isSpatial():
            return
        areas = layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry
        categories = []
        for index, value in enumerate(ordered):
            symbol = QgsSymbol.defaultSymbol(layer.geometryType())
            hue = (0.57 + index * _GOLDEN_TURN) % 1
            symbol.setColor(QColor.fromHsvF(hue, 0.65, 0.85, 0.45 if areas else 1))
            categories.append(QgsRendererCategory(value, symbol, value))
        layer.setRenderer(QgsCategorizedSymbolRenderer(field, categories))

    return style
