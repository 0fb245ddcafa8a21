"""The areal reduction formulas on offer: each equation with its range and its warnings."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ..catchments.response import typical_tc_h
from ..messages import tr
from ..quantities import HOURS_A_DAY, duration_text
from . import equations
from .equations import fsr
from .reduction import ArfFormula, Factor, Range, Storm, outside_range
from .surface import Surface, terms


def _pietersen(storm: Storm) -> Factor:
    area_km2, duration_h, return_period, region, _ = storm
    # Below 1 km2 the quadratic in area turns, and would reduce smaller areas more.
    held = max(area_km2, 1.0), max(duration_h, HOURS_A_DAY)
    daily = equations.pietersen(*held, return_period, region)
    if duration_h >= HOURS_A_DAY:
        return Factor(daily)
    note = tr("Below a day, Pietersen's 24 h factor is scaled by FSR(D)/FSR(24 h).")
    return Factor(min(daily, 1.0) * fsr(area_km2, duration_h) / fsr(area_km2, HOURS_A_DAY), (note,))


def _storm_centred(value: float, *warnings: str) -> Factor:
    note = tr("A storm-centred factor is usually too low for rainfall of a given return period.")
    return Factor(value, (note, *warnings))


def _any_storm(storm: Storm) -> Factor:
    value, larger = (
        equations.op_ten_noort_any_storm(storm.area_km2 * scale, storm.duration_h)
        for scale in (1, 1.01)
    )
    if larger > value:
        return _storm_centred(value, tr("Eq. 2.16 rises with area here, which is not physical."))
    return _storm_centred(value)


def _gericke_du_plessis(storm: Storm) -> Factor:
    value, tc_h = equations.gericke_du_plessis(storm.area_km2), typical_tc_h(storm.area_km2)
    if tc_h / 2 <= storm.duration_h <= 2 * tc_h:
        return Factor(value)
    breach = tr("it is for storms of about {duration} over this area", duration=duration_text(tc_h))
    return Factor(value, (outside_range("Gericke and Du Plessis 2011", breach),))


def _arr(storm: Storm) -> Factor:
    value = equations.arr_2019(*storm[:4])
    if storm.duration_h <= 12 and storm.area_km2 > 1000:
        breach = tr("for 12 h or less it ends at 1,000 km²")
        return Factor(value, (outside_range("ARR 2019", breach),))
    return Factor(value)


_UP_TO_A_WEEK = (5 / 60, 168)
_CHARTED = Range(area_km2=(0, 10_000))

PIETERSEN = ArfFormula(
    "Pietersen 2023",
    tr("Pietersen 2023 (five South African regions)"),
    _pietersen,
    published=Range(area_km2=(10, 30_000), return_period=(2, 200)),
    # Further out, the quadratics in duration and return period pass their peaks.
    valid=Range((0, 30_000), _UP_TO_A_WEEK, (1, 1000)),
    regions=tuple(equations.PIETERSEN_SURFACES),
)
ALEXANDER = ArfFormula(
    "Alexander 2001",
    tr("Alexander 2001"),
    lambda storm: Factor(equations.alexander_2001(*storm[:2])),
    _CHARTED,
)
FSR = ArfFormula(
    "UK FSR", tr("UK Flood Studies Report"), lambda storm: Factor(fsr(*storm[:2])), _CHARTED
)
OP_TEN_NOORT = ArfFormula(
    "Op ten Noort and Stephenson 1982",
    tr("Op ten Noort and Stephenson: fixed area"),
    lambda storm: Factor(equations.op_ten_noort(*storm[:2])),
    Range((0, 10_000), (0, 72)),
)
SIRIWARDENA_WEINMANN = ArfFormula(
    "Siriwardena and Weinmann 1996",
    tr("Siriwardena and Weinmann (Victoria)"),
    lambda storm: Factor(equations.siriwardena_weinmann(*storm[:3])),
    Range((1, 10_000), (18, 120), (2, 2000)),
)
ARR_2019 = ArfFormula(
    "ARR 2019",
    tr("ARR 2019 (ten Australian regions)"),
    _arr,
    published=Range(return_period=(2, 2000)),
    valid=Range((0, 30_000), (1 / 60, 168)),
    regions=tuple(equations.ARR_COEFFICIENTS),
)

#: In the order of the dialog's options, which scripts rely on: add to the end.
ARF_FORMULAS = (
    PIETERSEN,
    ALEXANDER,
    FSR,
    OP_TEN_NOORT,
    ArfFormula(
        "Op ten Noort and Stephenson 1982, Eq. 2.14",
        tr("Op ten Noort and Stephenson: storm-centred, to 800 km²"),
        lambda storm: _storm_centred(
            equations.op_ten_noort_small_storm(storm.area_km2, storm.depth_mm / storm.duration_h)
        ),
        Range(area_km2=(0, 800)),
    ),
    ArfFormula(
        "Op ten Noort and Stephenson 1982, Eq. 2.15",
        tr("Op ten Noort and Stephenson: storm-centred, from 500 km²"),
        lambda storm: _storm_centred(equations.op_ten_noort_large_storm(*storm[:2])),
        Range((500, 30_000), (1, 72)),
    ),
    ArfFormula(
        "Op ten Noort and Stephenson 1982, Eq. 2.16",
        tr("Op ten Noort and Stephenson: storm-centred, any area"),
        _any_storm,
        Range(duration_h=(1, 72)),
    ),
    ArfFormula(
        "Gericke and Du Plessis 2011", tr("Gericke and Du Plessis"), _gericke_du_plessis, _CHARTED
    ),
    SIRIWARDENA_WEINMANN,
    ARR_2019,
)


class FittedEquation(NamedTuple):
    """One region's equation from `fit_surface`, and the range that it was fitted over."""

    surface: Surface
    sampled: Range
    warnings: tuple[str, ...] = ()

    def factor(self, storm: Storm) -> Factor:
        """The polynomial is never extrapolated: it is held at the edge of its samples."""
        area_km2, duration_h, period = (
            min(max(value, least), most) for value, (least, most) in zip(storm[:3], self.sampled)
        )
        percent = self.surface.percent(terms(area_km2, duration_h, period), past_vertex=False)
        value, warnings = min(float(percent) / 100, 1.0), list(self.warnings)
        if breach := self.sampled._replace(duration_h=Range().duration_h).breach(storm):
            warnings.append(
                tr("The fitted equation is held at the edge of its range: {breach}.", breach=breach)
            )
        if duration_h != storm.duration_h:
            value *= fsr(storm.area_km2, storm.duration_h) / fsr(storm.area_km2, duration_h)
            warnings.append(
                tr(
                    "Beyond the durations sampled, the fitted {duration} factor is scaled by "
                    "FSR(D)/FSR({duration}).",
                    duration=duration_text(duration_h),
                )
            )
        return Factor(value, tuple(warnings))


def fitted_formula(regions: Mapping[str, FittedEquation]) -> ArfFormula:
    """A formula from fitted equations. A region named "" serves everywhere."""
    return ArfFormula(
        "Fitted equation",
        tr("Fitted equation"),
        lambda storm: regions[storm.region].factor(storm),
        regions=tuple(regions),
    )
