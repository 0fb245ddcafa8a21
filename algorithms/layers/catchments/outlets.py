"""Outlets: a layer of points, or one that is clicked on the map."""

from __future__ import annotations

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterPoint,
)

from ....engine.arrays import Floats
from ....engine.messages import InputError, tr
from ...parameters import Parameter
from ...run import Run
from ..kinds import POINTS
from ..rasters.raster import moved
from .catchment import Catchment, Catchments, CatchmentsInput

Point = tuple[Floats, QgsCoordinateReferenceSystem]


class OutletsInput(CatchmentsInput):
    """Catchments that are, so far, only points."""

    def __init__(self, label: str, help: str) -> None:
        super().__init__(help, optional=True)
        self.label, self.geometries = label, (POINTS,)

    def read(self, run: Run) -> Catchments:
        outlets = super().read(run)
        if outlets.table and not outlets.table.has_geometry:
            raise InputError(tr('It has no points. Use "Create points layer from table" first.'))
        return outlets


class PointInput(Parameter[Point]):
    """An optional point, with its CRS or else the project's. Without either, the CRS is invalid."""

    def __init__(self, label: str, help: str) -> None:
        super().__init__(label, help, optional=True)

    def _define(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterPoint(self.name, self.label)

    def read(self, run: Run) -> Point:
        given = run.parameters, self.name, run.context
        point = run.algorithm.parameterAsPoint(*given)
        return np.array([point.x(), point.y()]), run.algorithm.parameterAsPointCrs(*given)

    def shown(self, run: Run) -> str:
        if not self.is_given(run):
            return ""
        (x, y), crs = run[self]
        return f"{x:.10g},{y:.10g}" + (f" [{crs.authid()}]" if crs.isValid() else "")


def position(outlet: Catchment, clicked: PointInput, crs: QgsCoordinateReferenceSystem) -> Floats:
    """Where an outlet is in a CRS. A clicked point that has no CRS of its own is in that one."""
    if outlet.row is None:
        xy, own = outlet.run[clicked]
    else:
        shape = outlet.row.feature.geometry()
        if shape.isEmpty() or shape.constGet().nCoordinates() != 1:
            raise InputError(tr("It is not a single point."))
        point = shape.vertexAt(0)
        xy, own = np.array([point.x(), point.y()]), outlet.row.table.crs
    return moved(xy[None], own, crs, outlet.run)[0] if own.isValid() else xy
