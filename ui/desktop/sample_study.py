"""The sample study: a styled project that goes from synthetic gauges to floods."""

from __future__ import annotations

import os
import shutil
import threading
from pathlib import Path
from typing import Any

import processing
from qgis.core import (
    QgsApplication,
    QgsBilinearRasterResampler,
    QgsCoordinateReferenceSystem,
    QgsHillshadeRenderer,
    QgsProcessingMultiStepFeedback,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
    QgsReferencedRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QColor

from ... import __version__
from ...engine.messages import tr
from ...engine.progress import Cancelled
from ..styles import name_fields

_PROJECT, _CATCHMENT, _CRS = "sample_study.qgz", "catchment.gpkg", "EPSG:32735"
_FLOOD = {"CATCHMENTS": _CATCHMENT, "RAINFALL": "areal_rainfall.gpkg"}
_ROUTED = ("rational", "scs", "unithydrograph", "directrunoff")
_RAINLESS = ("standarddesignflood", "empiricalfloods", "regionalmaximumflood")
_POOLED = {"SITES": "sites.gpkg", "MAXIMA": "maxima.gpkg"}
#: Each algorithm with its parameters. Text with a dot is a file of the study.
_STEPS: tuple[tuple[str, dict[str, Any]], ...] = (
    ("sampledata", {"OUTPUT": "gauges.gpkg", "DEM": "dem.tif", "OUTLETS": "outlet.gpkg"}),
    ("annualmaxima", {"GAUGES": "gauges.gpkg", "OUTPUT": "maxima.gpkg"}),
    ("sitecharacteristics", {"SITES": "gauges.gpkg", "OUTPUT": "described.gpkg"}),
    (
        "clusterregions",
        {
            "SITES": "described.gpkg",
            "REGION_COUNT": 3,
            "OUTPUT": "sites.gpkg",
            "POLYGONS": "regions.gpkg",
        },
    ),
    (
        "regionalfrequency",
        {**_POOLED, "SIMULATIONS": 200, "OUTPUT": "gauge_rainfall.gpkg", "GROWTH": "growth.gpkg"},
    ),
    (
        "delineate",
        {
            "DEM": "dem.tif",
            "OUTLETS": "outlet.gpkg",
            "OUTPUT": "drawn.gpkg",
            "WATERCOURSES": "watercourse.gpkg",
        },
    ),
    (
        "catchmentrainfall",
        {
            "RAINFALL": "gauge_rainfall.gpkg",
            "CATCHMENTS": "drawn.gpkg",
            "OUTPUT": "daily_rainfall.gpkg",
            "OUTPUT_CATCHMENTS": _CATCHMENT,
        },
    ),
    ("convertduration", {"RAINFALL": "daily_rainfall.gpkg", "OUTPUT": "point_rainfall.gpkg"}),
    (
        "applyarf",
        {
            "RAINFALL": "point_rainfall.gpkg",
            "CATCHMENTS": _CATCHMENT,
            "OUTPUT": "areal_rainfall.gpkg",
        },
    ),
    *(
        (name, {**_FLOOD, "OUTPUT": f"{name}.gpkg", "HYDROGRAPHS": f"{name}_flows.gpkg"})
        for name in _ROUTED
    ),
    *((name, {"CATCHMENTS": _CATCHMENT, "OUTPUT": f"{name}.gpkg"}) for name in _RAINLESS),
    (
        "floodreport",
        {
            **_FLOOD,
            "PEAKS": [f"{name}.gpkg" for name in (*_ROUTED, *_RAINLESS)],
            "HYDROGRAPHS": [f"{name}_flows.gpkg" for name in _ROUTED],
            "WATERCOURSES": "watercourse.gpkg",
            "GAUGE_RAINFALL": "gauge_rainfall.gpkg",
            "MAXIMA": "maxima.gpkg",
            "OUTPUT": "report.html",
            "ALL_PEAKS": "peaks.gpkg",
            "CHARTED_HYDROGRAPHS": "hydrographs.gpkg",
        },
    ),
)
_MAP = {
    "gauges.gpkg": tr("Synthetic gauges"),
    "outlet.gpkg": tr("Synthetic outlet"),
    "watercourse.gpkg": tr("Longest watercourses"),
    _CATCHMENT: tr("Synthetic catchment"),
    "dem.tif": tr("Synthetic DEM"),
    "regions.gpkg": tr("Regions"),
}
_TABLES = {
    "peaks.gpkg": tr("Peaks"),
    "hydrographs.gpkg": tr("Hydrographs"),
    "areal_rainfall.gpkg": tr("Areal design rainfall"),
    "gauge_rainfall.gpkg": tr("Design rainfall at gauges"),
    "growth.gpkg": tr("Growth curves"),
    "maxima.gpkg": tr("Annual maxima"),
}


def project_file(feedback: Any) -> Path:
    """The project, made first if this version has not made it in the user's profile."""
    profile = Path(QgsApplication.qgisSettingsDirPath())
    home = profile if os.access(profile, os.W_OK) else Path(QgsProcessingUtils.tempFolder())
    folder = home / f"designflood-sample-{__version__}"
    if not (folder / _PROJECT).exists():
        folder.mkdir(exist_ok=True)
        try:
            _compute(folder, feedback)
            _write_project(folder)
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise
    return folder / _PROJECT


def first_subject() -> QgsVectorLayer | None:
    """The catchment's layer in the open project."""
    layers = QgsProject.instance().mapLayers().values()
    return next((layer for layer in layers if Path(layer.source()).name == _CATCHMENT), None)


class _Responsive(QgsProcessingMultiStepFeedback):
    """The study is made on the window's thread, which must still redraw and hear a cancel."""

    def isCanceled(self) -> bool:
        if threading.current_thread() is threading.main_thread():
            QgsApplication.processEvents()
        return bool(super().isCanceled())


def _compute(folder: Path, feedback: Any) -> None:
    def placed(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(placed, value))
        return str(folder / value) if isinstance(value, str) and "." in value else value

    steps = _Responsive(len(_STEPS), feedback)
    for number, (name, given) in enumerate(_STEPS):
        steps.setCurrentStep(number)
        processing.run(
            f"designflood:{name}", {k: placed(v) for k, v in given.items()}, feedback=steps
        )
        if feedback.isCanceled():
            raise Cancelled


def _write_project(folder: Path) -> None:
    project = QgsProject()
    project.setTitle(tr("Design Flood: a synthetic sample study"))
    project.setCrs(QgsCoordinateReferenceSystem(_CRS))
    project.setSelectionColor(QColor(240, 228, 66, 110))
    root = project.layerTreeRoot()
    for file, name in _MAP.items():
        root.addLayer(project.addMapLayer(_layer(folder / file, name), False)).setExpanded(False)
    tables = root.addGroup(tr("Results"))
    for file, name in _TABLES.items():
        node = tables.addLayer(project.addMapLayer(_layer(folder / file, name), False))
        node.setItemVisibilityChecked(False)
    project.mapLayersByName(_MAP["regions.gpkg"])[0].setOpacity(0.35)
    catchment = project.mapLayersByName(_MAP[_CATCHMENT])[0]
    extent = catchment.extent()
    extent.scale(3.2)
    project.viewSettings().setDefaultViewExtent(QgsReferencedRectangle(extent, catchment.crs()))
    if not project.write(str(folder / _PROJECT)):
        raise OSError(project.error())


def _layer(path: Path, name: str) -> Any:
    if path.suffix == ".tif":
        dem = QgsRasterLayer(str(path), name)
        shading = QgsHillshadeRenderer(dem.dataProvider(), 1, 315, 45)
        shading.setZFactor(3 / 111_000)  # Its cells are in degrees.
        shading.setOpacity(0.6)
        dem.setRenderer(shading)
        dem.resampleFilter().setZoomedInResampler(QgsBilinearRasterResampler())
        dem.resampleFilter().setZoomedOutResampler(QgsBilinearRasterResampler())
        return dem
    layer = QgsVectorLayer(str(path), name)
    name_fields(layer)
    return layer
