"""What a flood report is made from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..engine.arrays import Floats
from ..engine.records.maxima import AnnualMaxima
from ..engine.storms.depths import DesignDepth
from .steps import Step

#: In degrees: each polygon is its outer ring, then its holes.
Polygons = Sequence[Sequence[Floats]]


@dataclass(frozen=True)
class Peak:
    """A row of a peaks layer."""

    catchment: str
    method: str
    return_period: float
    duration_h: float | None
    peak_m3s: float
    volume_m3: float | None = None
    rainfall_mm: float | None = None
    lower_m3s: float | None = None
    upper_m3s: float | None = None
    details: str = ""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Hydrograph:
    """One flood of a hydrographs layer."""

    catchment: str
    method: str
    return_period: float
    duration_h: float | None
    times_h: Floats
    flows_m3s: Floats


@dataclass(frozen=True, eq=False)
class StudyGauge:
    """Whatever is known of one gauge."""

    station: str
    name: str = ""
    lonlat: Floats | None = None
    maxima: Sequence[AnnualMaxima] = ()
    depths: Sequence[DesignDepth] = ()


@dataclass(frozen=True, eq=False)
class StudyCatchment:
    """Whatever is known of one catchment."""

    name: str
    peaks: Sequence[Peak]
    hydrographs: Sequence[Hydrograph] = ()
    depths: Sequence[DesignDepth] = ()
    polygons: Polygons = ()
    #: Labels and values, as given.
    characteristics: Sequence[tuple[str, str]] = ()
    weights: dict[StudyGauge, float] = field(default_factory=dict)
    cells: dict[StudyGauge, Polygons] = field(default_factory=dict)


@dataclass(frozen=True)
class Study:
    """A whole report's content."""

    title: str
    catchments: Sequence[StudyCatchment]
    gauges: Sequence[StudyGauge]
    steps: Sequence[Step]
