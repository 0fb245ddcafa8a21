"""The design raster: a GeoTIFF whose bands say what they hold."""

from __future__ import annotations

import json
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterRasterDestination,
)

from ....engine.areal.outline import Outline
from ....engine.arrays import Floats
from ....engine.grid import TILE, Grid, Window
from ....engine.messages import InputError, tr
from ....engine.quantities import parse_number, whole_seconds
from ....engine.storms.depths import Basis, DesignDepth
from ....engine.storms.surfaces import readings
from ....engine.storms.surfaces.bands import GROWTH, LOWER, UPPER, Band
from ....ui.steps import Step
from ...originals import unwritten
from ...run import Pending, Run
from ..files import replacing
from ..kinds import joined_warnings, split_warnings
from ..loading import on_loading
from ..outputs import Output
from .raster import HISTORY_KEY, Raster, RasterInput, wkt
from .style import style_text

_GAUGES_KEY = "DESIGN_FLOOD_GAUGES"
_NODATA = -9999.0
_OPTIONS = ("TILED=YES", "COMPRESS=DEFLATE", "PREDICTOR=3", "INTERLEAVE=BAND", "BIGTIFF=IF_SAFER")


@dataclass(frozen=True)
class DesignRaster:
    """An open design raster, with the positions of the gauges that it was made from."""

    raster: Raster
    bands: Sequence[Band]
    gauges: Mapping[str, Floats]

    def depths(
        self, place: Outline | Floats, values: Floats, warnings: Sequence[str] = ()
    ) -> list[DesignDepth]:
        """The rows for a catchment or a point that has these values."""
        shares, remote = readings.gauges_near(place, self.gauges)
        return readings.design_depths(self.bands, values, shares, (*warnings, *remote))


class DesignRasterInput(RasterInput):
    """Each band needs `duration_h` and `basis` in its metadata, and a depth `return_period` too."""

    def read(self, run: Run) -> Raster | None:
        return self.opened(run)

    def design(self, run: Run) -> DesignRaster | None:
        """The raster with its bands read, if it was given."""
        raster = run[self]
        if raster is None:
            return None
        try:
            bands = [_band(band.GetDescription(), band.GetMetadata()) for band in raster.bands]
            gauges = json.loads(raster.dataset.GetMetadataItem(_GAUGES_KEY) or "{}")
        except (KeyError, ValueError):
            bands = []
        if not any(band.return_period and not band.derived for band in bands):
            raise InputError(
                tr(
                    "The raster's bands do not say their duration, basis and return period. "
                    'Give the main output of "Design rainfall raster", made from design rainfall.'
                )
            )
        if len({(b.basis, b.duration_h, b.return_period, b.derived) for b in bands}) < len(bands):
            raise InputError(tr("Two bands have the same duration and return period. Keep one."))
        return DesignRaster(raster, bands, {name: np.array(xy) for name, xy in gauges.items()})


def _band(name: str, stored: Mapping[str, str]) -> Band:
    period, statistic = stored.get("return_period"), stored.get("statistic", "")
    if "error_of" in stored or statistic == GROWTH or not (period or statistic == "mean"):
        raise KeyError(name)
    return Band(
        name,
        Basis(stored["basis"]),
        whole_seconds(parse_number(stored["duration_h"])),
        parse_number(period) if period else None,
        stored.get("method", ""),
        json.loads(stored.get("gauge_warnings", "{}")),
        json.loads(stored.get("lacking", "[]")),
        split_warnings(stored.get("warning")),
        json.loads(stored.get("gauged_range", "null")),
        statistic if statistic in (LOWER, UPPER) else "",
    )


def _metadata(band: Band) -> dict[str, str]:
    stored = {
        "basis": band.basis and band.basis.value,
        "duration_h": band.duration_h,
        "return_period": band.return_period,
        "statistic": band.basis and (band.derived or ("depth" if band.return_period else "mean")),
        "method": band.method,
        "warning": joined_warnings(band.warnings),
        "gauge_warnings": band.gauge_warnings,
        "lacking": band.lacking,
        "gauged_range": band.gauged,
    }
    return {k: v if isinstance(v, str) else json.dumps(v) for k, v in stored.items() if v}


class Canvas:
    """A GeoTIFF that is being written, in a scratch folder."""

    def __init__(self, grid: Grid, crs: QgsCoordinateReferenceSystem, count: int) -> None:
        from osgeo import gdal

        self.folder = TemporaryDirectory(prefix="designflood-")
        self.path = Path(self.folder.name) / "raster.tif"
        options = [*_OPTIONS, f"BLOCKXSIZE={TILE}", f"BLOCKYSIZE={TILE}", "ZLEVEL=1"]
        self._dataset = gdal.GetDriverByName("GTiff").Create(
            str(self.path), grid.columns, grid.rows, count, gdal.GDT_Float32, options
        )
        _check(self._dataset is None)
        self._dataset.SetGeoTransform(grid.placement)
        self._dataset.SetProjection(wkt(crs))
        for number in range(count):
            self._dataset.GetRasterBand(number + 1).SetNoDataValue(_NODATA)
        self._least, self._most = np.full(count, np.inf), np.full(count, -np.inf)
        self.style = ""

    def write(self, window: Window, values: Floats) -> None:
        """Values with a row for each band. NaN is no data."""
        from osgeo import gdal

        self._least = np.fmin(self._least, np.fmin.reduce(values, axis=1))
        self._most = np.fmax(self._most, np.fmax.reduce(values, axis=1))
        stored = np.where(np.isnan(values), _NODATA, values).astype(np.float32)
        gdal.ErrorReset()
        _check(self._dataset.WriteRaster(*window, stored.tobytes()))
        self._dataset.FlushCache()
        _check(gdal.GetLastErrorType() >= gdal.CE_Failure)

    def describe(
        self, bands: Sequence[Band], gauges: Mapping[str, Floats], error: str = ""
    ) -> None:
        """Name the bands. With the unit of an `error`, they are not to be read as rainfall."""
        for number, band in enumerate(bands, 1):
            stored = self._dataset.GetRasterBand(number)
            name = tr("Standard error of {band}", band=band.name) if error else band.name
            stored.SetDescription(name)
            stored.SetMetadata({"error_of": band.name} if error else _metadata(band))
            stored.SetUnitType(error or ("mm" if band.basis and band.derived != GROWTH else ""))
        positions = {name: lonlat.round(6).tolist() for name, lonlat in gauges.items()}
        self._dataset.SetMetadataItem(_GAUGES_KEY, json.dumps(positions))
        unlike = [(abs(b.duration_h - 24), abs((b.return_period or -1e9) - 100)) for b in bands]
        shown = unlike.index(min(unlike))
        self.style = style_text(shown + 1, float(self._least[shown]), float(self._most[shown]))

    def close(self, steps: Sequence[Step]) -> None:
        """Finish the file."""
        from osgeo import gdal

        self._dataset.SetMetadataItem(HISTORY_KEY, "\n".join(step.to_text() for step in steps))
        gdal.ErrorReset()
        self._dataset = None
        _check(gdal.GetLastErrorType() >= gdal.CE_Failure)

    def discard(self) -> None:
        """Remove whatever is in the scratch folder."""
        self._dataset = None
        self.folder.cleanup()


def _check(failed: Any) -> None:
    from osgeo import gdal

    if failed:
        raise InputError(tr("The raster could not be written. {why}", why=gdal.GetLastErrorMsg()))


class RasterOutput(Output):
    """A compressed GeoTIFF, with its style beside it."""

    def _define(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterRasterDestination(self.name, self.label)

    def output_path(self, run: Run) -> Path | None:
        path = super().output_path(run)
        if path and path.suffix.lower() not in (".tif", ".tiff", ""):
            raise InputError(tr("Only a GeoTIFF keeps the bands' meaning. Save it as .tif."))
        return path

    @contextmanager
    def canvas(
        self, run: Run, grid: Grid, crs: QgsCoordinateReferenceSystem, count: int
    ) -> Iterator[Canvas]:
        """Somewhere to write tiles. An older file stays whole until the new one is."""
        canvas = Canvas(grid, crs, count)
        run.cleanup.callback(canvas.discard)
        yield canvas

        def write(steps: Sequence[Step]) -> str:
            name = run.algorithm.parameterAsOutputLayer(run.parameters, self.name, run.context)
            path = Path(name)
            try:
                canvas.close(steps)
                with replacing(run, path) as partial:
                    shutil.move(str(canvas.path), partial)
                # Those of an older raster would override the new one's metadata and picture.
                for suffix in (".aux.xml", ".ovr"):
                    run.originals.set_aside(Path(f"{path}{suffix}"))
                    if Path(f"{canvas.path}{suffix}").exists():
                        shutil.move(f"{canvas.path}{suffix}", f"{path}{suffix}")
                with replacing(run, path.with_suffix(".qml")) as partial:
                    partial.write_text(canvas.style, "utf-8")
            except OSError as error:
                raise unwritten(path, error.strerror) from None
            on_loading(name, run.context, lambda layer: layer.loadDefaultStyle())
            return str(name)

        run.add_output(Pending(self.name, write))
