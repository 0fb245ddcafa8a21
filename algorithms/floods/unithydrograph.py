"""The synthetic unit hydrograph."""

from __future__ import annotations

from collections.abc import Sequence

from ...engine.catchments.losses import CurveNumber, Losses, RunoffFactor, RunoffFactorTable
from ...engine.floods.flood import Flood
from ...engine.floods.unit_hydrograph import VELD_ZONES, UnitHydrograph, basin_lag_h
from ...engine.messages import InputError, tr
from ...engine.quantities import parse_duration
from ...engine.storms.depths import DesignDepth, depth_curves
from ..about import FLOODS, About
from ..layers import characteristics
from ..layers.catchments import Catchment
from ..layers.overrides import Category, Measure
from ..layers.reading import PairsInput
from ..parameters import Text, by_name
from .method import FloodMethod, for_each_storm


class UnitHydrographFlood(FloodMethod):
    about = About(
        "unithydrograph",
        tr("Unit hydrograph method"),
        FLOODS,
        purpose=tr(
            "Gives the hydrograph of a medium or large South African catchment from the synthetic "
            "unit hydrograph of its veld zone."
        ),
        method=tr(
            "The zone's 1-hour unit hydrograph is scaled by the basin lag, and turned into one of "
            "any duration by the S-curve. Unless a duration is given, the one with the highest "
            "peak is searched for within the rainfall table, from 1 hour up."
            "\n\n"
            "Ordinates are hourly, as in the guide, where the lag is 8 hours or more. Shorter lags "
            "get finer steps. The volume always equals the runoff."
            "\n\n"
            "Runoff comes from the storm runoff factor, or from a curve number by SCS-SA. A factor "
            "or table given here wins over a curve number given here, and both win over fields."
        ),
        source=tr("DWS (2023), section 4.3, Tables 4-2 and A-1."),
        valid_range=tr("From 20 to 10,000 km²; other catchments carry a warning."),
        tags="suh, hru, veld zone, s-curve, critical duration, peak flow",
    )

    VELD_ZONE = Category(
        "veld_zone",
        tr("Veld zone"),
        tr("Read it from DWS (2023), Figure A-2."),
        by_name(VELD_ZONES),
    )
    RUNOFF_FACTOR = Measure(
        "runoff_factor",
        tr("Storm runoff factor k"),
        tr("Read it from DWS (2023), Figure A-3, as a fraction. It suits one storm depth only."),
        1,
    )
    RUNOFF_TABLE = PairsInput(
        tr("Or runoff factors by depth"),
        tr(
            'A table with the fields "depth_mm" (areal) and "runoff_factor", read from Figure A-3 '
            "for the catchment's zone and area. It is interpolated, and never extrapolated."
        ),
        ("depth_mm", "runoff_factor"),
    )
    CURVE_NUMBER = characteristics.CURVE_NUMBER
    DURATION = Text(
        tr("Storm duration"),
        tr("With a unit, as in 8h. Leave it blank to search for the critical duration."),
        lambda text: parse_duration(text) if text else None,
    )
    LENGTH_KM = characteristics.LENGTH_KM
    CENTROID_LENGTH_KM = characteristics.CENTROID_LENGTH_KM
    RIVER_SLOPE = characteristics.RIVER_SLOPE
    AREA_KM2 = characteristics.AREA_KM2

    def floods(self, catchment: Catchment, depths: Sequence[DesignDepth]) -> list[Flood]:
        curves, zone = depth_curves(depths), self.VELD_ZONE.needed(catchment)
        lag_h = basin_lag_h(
            characteristics.length_km(catchment),
            self.CENTROID_LENGTH_KM.needed(catchment),
            self.RIVER_SLOPE.needed(catchment),
            zone,
        )
        unit = UnitHydrograph(characteristics.area_km2(catchment), lag_h, zone)
        losses, duration_h = self._losses(catchment), catchment.run[self.DURATION]
        several = len(curves) > 1 or (duration_h is None and len(curves[0].rows) > 1)
        doubts = list(losses.doubts(several_storms=several))
        if duration_h:
            return for_each_storm(
                catchment, curves, lambda curve: unit.flood(curve.at(duration_h), losses, doubts)
            )
        return for_each_storm(
            catchment, curves, lambda curve: unit.critical_flood(curve, losses, doubts)
        )

    def _losses(self, catchment: Catchment) -> Losses:
        if rows := catchment.run[self.RUNOFF_TABLE]:
            if self.RUNOFF_FACTOR.overridden(catchment):
                raise InputError(tr("Give one storm runoff factor or a table of them, not both."))
            return RunoffFactorTable.from_rows(rows)
        for read in (Measure.overridden, Measure.of):
            if k := read(self.RUNOFF_FACTOR, catchment):
                return RunoffFactor(k)
            if number := read(self.CURVE_NUMBER, catchment):
                return CurveNumber(number)
        raise InputError(
            tr(
                'It has no "runoff_factor" or "curve_number". Add one of those fields, or set a '
                "storm runoff factor, a table of them, or a curve number."
            )
        )
