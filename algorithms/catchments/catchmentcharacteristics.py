"""Catchment characteristics."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsGeometry, QgsSpatialIndex

from ...engine.areal.outline import Outline
from ...engine.arrays import Floats
from ...engine.catchments.profile import Profile
from ...engine.catchments.survey import Survey
from ...engine.catchments.terrain.drawn import mapped_course, routed_course, short_course
from ...engine.catchments.terrain.land import Land, land_sums
from ...engine.ids import IdIndex
from ...engine.messages import tr
from ...engine.optional import present
from ...engine.progress import Progress
from ..about import CATCHMENT_GROUP, About
from ..layers.catchments.catchment import Catchment, CatchmentsInput
from ..layers.catchments.watercourses import WatercoursesOutput
from ..layers.geometry import multipolygon, rings_of, wgs84
from ..layers.rasters.dem import Overlay, OverlayInput, lines_of, read_dem
from ..layers.rasters.raster import Raster, moved
from ..layers.tables.table import Table
from ..run import Run
from .surveying import METHOD, Surveyed, Surveying, without

_MARGIN_CELLS = 10


class CatchmentCharacteristics(Surveying):
    about = About(
        "catchmentcharacteristics",
        tr("Catchment characteristics"),
        CATCHMENT_GROUP,
        purpose=tr(
            "Measures your own catchment polygons on a DEM: area, slopes, lengths and the time of "
            "concentration."
        ),
        method=tr(
            "Your watercourse is measured as drawn, from its lowest end. Of a network, the longest "
            "way up is taken. A catchment without one gets the DEM's longest flow path to the "
            "cell that drains most of it."
        )
        + f"\n\n{METHOD}",
        source=tr("DWS (2023), chapter 2."),
        valid_range=tr(
            "Up to 250 million cells around one catchment. The DEM must have heights for half of "
            "it, and the row says so if it has not for all."
        ),
        tags="dem, area, longest watercourse, slope, taylor-schwarz, 10-85, tc, long section",
        needs=("scipy",),
        compiled=True,
    )

    CATCHMENTS = CatchmentsInput(tr('Polygons, with ids in the field "catchment".'), drawn=True)
    WATERCOURSES = OverlayInput(
        tr("Watercourses"),
        tr(
            'Lines that run to the divide. They are matched by the field "catchment" if they have '
            "it, and are otherwise cut to each polygon."
        ),
        lines=True,
    )
    OUTPUT_WATERCOURSES = WatercoursesOutput()

    def compute(self, run: Run) -> None:
        layer, raster = run[self.CATCHMENTS], self.DEM.raster(run)
        table = present(layer.table)
        crs = table.crs
        ineffective = self.ineffective(run, crs)
        rivers = _Rivers(run[self.WATERCOURSES], table)

        def measure(catchment: Catchment, progress: Progress) -> Surveyed:
            catchment.doubts.clear()  # Those of an earlier survey, which this one replaces.
            shape = without(catchment.shape, ineffective) or multipolygon(rings_of(catchment.shape))
            survey = self._survey(catchment, shape, rivers.of(catchment), raster, progress)
            return Surveyed(shape, survey, self.characteristics(catchment, survey))

        results = run.for_each_slow(layer.catchments, measure, run.stage(0, 0.9))
        self.write(run, results, table, crs)
        self.OUTPUT_WATERCOURSES.write(run, [result[1:] for _, result in results], crs)

    def _survey(
        self,
        catchment: Catchment,
        effective: QgsGeometry,
        river: QgsGeometry | None,
        raster: Raster,
        progress: Progress,
    ) -> Survey:
        run, degrees = catchment.run, present(catchment.row).table.degrees

        def placed(parts: list[Floats]) -> list[Floats]:
            return [moved(lonlat, wgs84(), raster.crs, run) for lonlat in parts]

        whole, left = list(map(placed, catchment.polygons)), degrees.polygons(effective)
        lines = placed(lines_of(degrees.densified(river, 0.01))) if river else []
        corners = raster.grid.cells(np.concatenate([*(rings[0] for rings in whole), *lines]))
        window = raster.grid.around(np.vstack((corners - _MARGIN_CELLS, corners + _MARGIN_CELLS)))
        dem = read_dem(raster, window, run[self.METRES_PER_UNIT], lambda _: progress(0))
        enclosed = dem.covered(whole)
        shares = dem.covered(list(map(placed, left))) if run[self.INEFFECTIVE].rows else enclosed
        if lines:
            positions, heights_m, warnings = mapped_course(dem, enclosed, lines)
        else:
            positions, heights_m, warnings = routed_course(dem, enclosed, shares, progress)
        course, outline = dem.lonlat(positions), Outline.from_degrees(left)
        profile = Profile.along(course, heights_m)
        for warning in (*warnings, *short_course(outline, course, profile.length_m)):
            catchment.doubt(warning)
        land = Land(land_sums(dem, (shares > 0).astype(np.int32), 2, shares)[1])
        return Survey(outline, catchment.outline.area_km2, land, dem.cell_km2, course, profile)


class _Rivers:
    """The user's lines, in the catchments' CRS."""

    def __init__(self, lines: Overlay, catchments: Table) -> None:
        self._shapes: list[QgsGeometry] = []
        self._index = QgsSpatialIndex()
        named: dict[str, list[QgsGeometry]] = {}
        for row, shape in lines.shapes(catchments.crs):
            if name := row.text("catchment"):
                named.setdefault(name, []).append(shape)
            else:
                self._index.addFeature(len(self._shapes), shape.boundingBox())
                self._shapes.append(shape)
        self._named, self._given = IdIndex(named), bool(lines.rows)

    def of(self, catchment: Catchment) -> QgsGeometry | None:
        """A catchment's lines, cut where they meet."""
        lines = self._named.find(catchment.name) or [
            self._shapes[number].intersection(catchment.shape)
            for number in self._index.intersects(catchment.shape.boundingBox())
        ]
        if lines := [line for line in lines if line.length() > 0]:
            return lines[0] if len(lines) == 1 and not lines[0].isMultipart() else _noded(lines)
        if self._given:
            catchment.doubt(tr("No watercourse was given for it, so the DEM's is used."))
        return None


def _noded(lines: list[QgsGeometry]) -> QgsGeometry:
    """A union also cuts lines, but QGIS 3.44's joins two that meet, and so hides their outlet."""
    parts = [part for line in lines for part in line.asGeometryCollection()]
    linear = [part for part in parts if part.constGet().dimension() == 1]
    return QgsGeometry.collectGeometry(linear).node() or QgsGeometry.unaryUnion(lines)
