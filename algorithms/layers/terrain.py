"""What the land gives a site: its elevation, and its distance from the sea."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from qgis.core import (
    QgsGeometry,
    QgsProcessing,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterRasterLayer,
)

from ...engine.arrays import Floats
from ...engine.frequency.regional.characteristics import Coast, is_possible
from ...engine.messages import InputError, tr
from ..parameters import Parameter
from ..run import Run
from .geometry import Degrees
from .kinds import POLYGONS
from .reading import LayerInput


class ElevationInput(Parameter["Callable[[Floats], float | None] | None"]):
    """An optional DEM, as a function of longitude and latitude."""

    def _define(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterRasterLayer(self.name, self.label)

    def read(self, run: Run) -> Callable[[Floats], float | None] | None:
        if not self.is_given(run):
            return None
        layer = run.algorithm.parameterAsRasterLayer(run.parameters, self.name, run.context)
        if layer is None or not layer.crs().isValid():
            raise InputError(tr("The raster cannot be opened, or has no CRS."))
        cells, degrees = layer.dataProvider().clone(), Degrees(layer.crs(), run)

        def elevation_m(lonlat: Floats) -> float | None:
            try:
                value = cells.sample(degrees.point(lonlat).asPoint(), 1)[0]
            except InputError:
                return None
            return value if is_possible("elevation_m", value) else None

        return elevation_m

    def shown(self, run: Run) -> str:
        layer = run.algorithm.parameterAsRasterLayer(run.parameters, self.name, run.context)
        return "" if layer is None else str(layer.name())


class CoastInput(LayerInput["Coast | None"]):
    """Optional lines, or polygons whose edges are taken."""

    geometries = (QgsProcessing.SourceType.TypeVectorLine, POLYGONS)

    def read(self, run: Run) -> Coast | None:
        if not self.is_given(run):
            return None
        table, lines = self.table(run), []
        for row in table.rows():
            if not row.feature.hasGeometry():
                continue
            shape = row.feature.geometry().constGet().segmentize()
            edges = QgsGeometry(shape.boundary() if shape.dimension() == 2 else shape)
            if edges.length() > 0:
                for part in table.degrees.densified(edges, 0.01).asGeometryCollection():
                    lines.append(np.array([(p.x(), p.y()) for p in part.asPolyline()]))
        if not lines:
            raise InputError(tr("The layer has no lines."))
        return Coast(lines)
