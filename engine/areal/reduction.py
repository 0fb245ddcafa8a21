"""Reducing point rainfall by a formula, within the range where that formula may be used."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..messages import InputError, distinct, listing, tr
from ..quantities import duration_text
from ..storms.depths import DesignDepth, never_falling

#: Short storms over large areas drive the formulas through zero. Near this factor, areal
#: intensity starts to rise with duration, which no rainfall does.
LEAST_FACTOR = 0.5


class Storm(NamedTuple):
    """What a factor depends on. Only some formulas have regions, and one uses the point depth."""

    area_km2: float
    duration_h: float
    return_period: float
    region: str = ""
    depth_mm: float = math.nan


class Range(NamedTuple):
    """Inclusive (least, most) limits."""

    area_km2: tuple[float, float] = (0, math.inf)
    duration_h: tuple[float, float] = (0, math.inf)
    return_period: tuple[float, float] = (1, math.inf)

    def breach(self, storm: Storm) -> str | None:
        """The limits that the storm breaks, in words."""
        units: tuple[Callable[[float], str], ...] = (_area_text, duration_text, _period_text)
        broken = []
        for (least, most), value, text in zip(self, storm[:3], units):
            if value < least * (1 - 1e-9):
                broken.append(tr("it starts at {limit}", limit=text(least)))
            if value > most * (1 + 1e-9):
                broken.append(tr("it ends at {limit}", limit=text(most)))
        return ", ".join(broken) or None


def _area_text(area_km2: float) -> str:
    return f"{float(f'{area_km2:.4g}'):,g} km²"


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
    equation: Callable[[Storm], Factor]
    published: Range = Range()  # noqa: RUF009 (a Range is a tuple)
    valid: Range = Range((0, 30_000), (5 / 60, 600))  # noqa: RUF009
    regions: tuple[str, ...] = ()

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
                    area=_area_text(storm.area_km2),
                    least=LEAST_FACTOR,
                )
            )
        if breach := self.published.breach(storm):
            warnings = (*warnings, outside_range(self.key, breach))
        return Factor(min(value, 1.0), warnings)


def outside_range(name: str, breach: str) -> str:
    """The warning for a formula that is used beyond what its authors state."""
    return tr("{name} is used outside its published range: {breach}.", name=name, breach=breach)


def reduce_depths(
    depths: Sequence[DesignDepth],
    area_km2: float,
    formula: ArfFormula,
    regions: Mapping[str, float] | None = None,
) -> tuple[list[DesignDepth], dict[str, list[DesignDepth]]]:
    """Areal depths from point depths, and the rows beyond the valid range, by reason.

    `regions` gives the catchment's share in each. Their factors are capped, then averaged.
    """
    if any(depth.arf is not None for depth in depths):
        raise InputError(tr('Its rainfall is already areal ("arf" is set). Reduce it only once.'))
    shares = _known_regions(formula, regions or {})
    named = (f"{r} ({100 * s:.0f} %)" if len(shares) > 1 else r for r, s in shares.items())
    step = f"ARF {formula.key}" + (f" region {' + '.join(named)}" if any(shares) else "")
    reduced: list[DesignDepth] = []
    refused: dict[str, list[DesignDepth]] = {}
    for depth in depths:
        storm = Storm(area_km2, depth.duration_h, depth.return_period, depth_mm=depth.depth_mm)
        try:
            factors = [formula.factor(storm._replace(region=region)) for region in shares]
        except InputError as error:
            refused.setdefault(str(error), []).append(depth)
            continue
        arf = min(sum(f.value * share for f, share in zip(factors, shares.values())), 1.0)
        areal = replace(depth.scaled(arf), arf=arf, arf_area_km2=area_km2).after(step)
        reduced.append(areal.warned(*distinct(*(factor.warnings for factor in factors))))
    if not reduced:
        raise InputError(" ".join(refused))
    return never_falling(reduced), refused


def _known_regions(formula: ArfFormula, regions: Mapping[str, float]) -> dict[str, float]:
    if not any(formula.regions) or (len(formula.regions) == 1 and not regions):
        return {next(iter(formula.regions), ""): 1.0}
    if not regions:
        raise InputError(
            tr(
                "{name} needs a region. Set it, give it in a field or as polygons, or choose "
                "another formula.",
                name=formula.key,
            )
        )
    known, total = {name.casefold(): name for name in formula.regions}, sum(regions.values())
    shares: dict[str, float] = {}
    for region, share in regions.items():
        name = known.get(region.casefold())
        if name is None:
            raise InputError(
                tr(
                    '{name} has no region "{region}", only {regions}.',
                    name=formula.key,
                    region=region,
                    regions=listing(formula.regions),
                )
            )
        shares[name] = shares.get(name, 0) + share / total
    return shares
