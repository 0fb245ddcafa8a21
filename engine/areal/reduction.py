"""Areal reduction factors (ARF): the published formulas, uncapped, and where each may be used."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..messages import InputError, tr
from ..quantities import HOURS_A_DAY, duration_text
from ..storms.depths import DesignDepth, never_falling

#: Short storms over large areas drive the formulas through zero. Near this factor, areal
#: intensity starts to rise with duration, which no rainfall does.
LEAST_FACTOR = 0.5


class Storm(NamedTuple):
    """What a factor depends on. Only some formulas have regions."""

    area_km2: float
    duration_h: float
    return_period: float
    region: int | None = None


class Range(NamedTuple):
    """Inclusive (least, most) limits."""

    area_km2: tuple[float, float] = (0, math.inf)
    duration_h: tuple[float, float] = (0, math.inf)
    return_period: tuple[float, float] = (1, math.inf)

    def breach(self, storm: Storm) -> str | None:
        """The first limit that the storm breaks, in words."""
        units: tuple[Callable[[float], str], ...] = (_area_text, duration_text, _period_text)
        for (least, most), value, text in zip(self, storm[:3], units):
            if value < least * (1 - 1e-9):
                return tr("it starts at {limit}", limit=text(least))
            if value > most * (1 + 1e-9):
                return tr("it ends at {limit}", limit=text(most))
        return None


def _area_text(area_km2: float) -> str:
    return f"{area_km2:,g} km²"


def _period_text(years: float) -> str:
    return tr("{years:,g} years", years=years)


class Factor(NamedTuple):
    """A factor, and what to say about it."""

    value: float
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class ArfFormula:
    """Outside `published` a factor carries a warning. Outside `valid` there is none."""

    key: str
    name: str
    source: str
    equation: Callable[[Storm], Factor]
    published: Range
    valid: Range
    regions: tuple[int, ...] = ()

    def factor(self, storm: Storm) -> Factor:
        """The factor, capped at 1. Raises `InputError` outside the valid range."""
        if breach := self.valid.breach(storm):
            raise InputError(tr("{name} does not apply: {breach}.", name=self.key, breach=breach))
        value, warnings = self.equation(storm)
        if not value >= LEAST_FACTOR:
            raise InputError(
                tr(
                    "{name} does not apply to storms so short over {area}: it falls below {least}.",
                    name=self.key,
                    area=_area_text(round(storm.area_km2)),
                    least=LEAST_FACTOR,
                )
            )
        if breach := self.published.breach(storm):
            outside = tr(
                "{name} is used outside its published range: {breach}.",
                name=self.key,
                breach=breach,
            )
            warnings = (*warnings, outside)
        return Factor(min(value, 1.0), warnings)


# Pietersen (2023), Table 5.8: a, b, c, then x1 to x7.
_PIETERSEN = {
    1: (-0.034, 7.286, 287.648, -9.415, 19.494, 1.164, 7.666, 0.754, 1.081, 86.067),
    2: (-0.037, 7.896, 319.770, -9.527, 18.229, 1.042, 6.816, 0.629, 1.058, 88.019),
    3: (-0.055, 11.395, 487.770, -7.608, 15.724, 0.330, 4.562, 0.330, 1.216, 89.190),
    4: (-0.024, 5.391, 196.710, -12.363, 24.372, 0.817, 7.660, 0.540, 2.436, 85.056),
    5: (-0.025, 5.502, 200.890, -11.957, 23.453, 0.896, 7.037, 0.953, 0.129, 84.444),
}


def pietersen(area_km2: float, duration_h: float, return_period: float, region: int) -> float:
    """Pietersen (2023), Eqs 5.2-5.3, as a fraction. It collapses below one day."""
    a, b, c, x1, x2, x3, x4, x5, x6, x7 = _PIETERSEN[region]
    d, t, area = map(math.log10, (duration_h / HOURS_A_DAY, return_period, area_km2))
    x = x1 * d**2 + x2 * d - x3 * t**2 + x4 * t - x5 * area**2 - x6 * area + x7
    return (a * x**2 + b * x - c) / 100


def alexander_2001(area_km2: float, duration_h: float) -> float:
    """Alexander (2001), as in Pietersen (2023), Eq. 2.7b; as a fraction."""
    base = 90_000 - 12_800 * math.log(area_km2) + 9830 * math.log(60 * duration_h)
    return max(base, 0.0) ** 0.4 / 100


def fsr(area_km2: float, duration_h: float) -> float:
    """Keers and Wescott's fit to the chart of the UK Flood Studies Report."""
    offset = 4.6 - math.log(area_km2)
    if area_km2 <= 20:
        a = 0.40 - 0.0208 * math.log(offset)
    elif area_km2 < 500:
        a = 0.40 - 0.00382 * offset**2
    else:
        a = 0.40 - 0.0208 * math.log(-offset)
    if area_km2 < 100:
        b = 0.0394 * area_km2**0.354
    elif area_km2 < 1000:
        b = 0.0627 * area_km2**0.254
    else:
        b = 0.1050 * area_km2**0.180
    return 1 - b * duration_h**-a


def _pietersen_for_design(storm: Storm) -> Factor:
    area_km2, duration_h, return_period, region = storm
    assert region
    # Below 1 km2 the quadratic in area turns, and would reduce smaller areas more.
    daily = pietersen(max(area_km2, 1.0), max(duration_h, HOURS_A_DAY), return_period, region)
    if duration_h >= HOURS_A_DAY:
        return Factor(daily)
    scaling = fsr(area_km2, duration_h) / fsr(area_km2, HOURS_A_DAY)
    note = tr("Below a day, Pietersen's 24 h factor is scaled by FSR(D)/FSR(24 h).")
    return Factor(min(daily, 1.0) * scaling, (note,))


_FIVE_MINUTES = 5 / 60

PIETERSEN = ArfFormula(
    "Pietersen 2023",
    tr("Pietersen 2023 (five South African regions)"),
    "Pietersen (2023), Eqs 5.2-5.3",
    _pietersen_for_design,
    published=Range(area_km2=(10, 30_000), return_period=(2, 200)),
    # Further out, the quadratics in duration and return period pass their peaks.
    valid=Range((0, 30_000), (_FIVE_MINUTES, 168), (1, 1000)),
    regions=tuple(_PIETERSEN),
)
ALEXANDER = ArfFormula(
    "Alexander 2001",
    tr("Alexander 2001"),
    "Pietersen (2023), Eq. 2.7b",
    lambda storm: Factor(alexander_2001(storm.area_km2, storm.duration_h)),
    published=Range(area_km2=(0, 10_000)),
    valid=Range((0, 30_000), (_FIVE_MINUTES, 600)),
)
FSR = ArfFormula(
    "UK FSR",
    tr("UK Flood Studies Report"),
    "NERC (1975), in Keers and Wescott's formula",
    lambda storm: Factor(fsr(storm.area_km2, storm.duration_h)),
    published=Range(area_km2=(0, 10_000)),
    valid=Range((0, 30_000), (_FIVE_MINUTES, 600)),
)

#: In the order of the dialog's options, which scripts rely on: add to the end.
ARF_FORMULAS = (PIETERSEN, ALEXANDER, FSR)


def reduce_depths(
    depths: Sequence[DesignDepth], area_km2: float, formula: ArfFormula, region: int | None = None
) -> tuple[list[DesignDepth], dict[str, list[DesignDepth]]]:
    """Areal depths from point depths, and the rows beyond the valid range, by reason."""
    if any(depth.arf is not None for depth in depths):
        raise InputError(tr("Its rainfall is already areal (`arf` is set). Reduce it only once."))
    if formula.regions and region not in formula.regions:
        raise InputError(
            tr(
                '{name} needs a region. Set it, add the field "arf_region", or choose another '
                "formula: outside South Africa, the UK FSR.",
                name=formula.key,
            )
        )
    step = f"ARF {formula.key}" + (f" region {region}" if formula.regions else "")
    reduced: list[DesignDepth] = []
    refused: dict[str, list[DesignDepth]] = {}
    for depth in depths:
        try:
            factor = formula.factor(Storm(area_km2, depth.duration_h, depth.return_period, region))
        except InputError as error:
            refused.setdefault(str(error), []).append(depth)
            continue
        areal = replace(depth.scaled(factor.value), arf=factor.value, arf_area_km2=area_km2)
        reduced.append(areal.after(step).warned(*factor.warnings))
    if not reduced:
        raise InputError(" ".join(refused))
    return never_falling(reduced), refused
