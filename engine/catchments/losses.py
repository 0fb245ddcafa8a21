"""How much of a storm runs off: by curve number, or by the storm runoff factor."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..arrays import Floats
from ..messages import InputError, tr

SA_ABSTRACTION = 0.1
NRCS_ABSTRACTION = 0.2


class Losses(Protocol):
    """Turns storm depths into runoff depths."""

    def runoff_mm(self, rainfall_mm: Floats) -> Floats:
        """The runoff from each depth, or NaN where it is not known."""

    def doubts(self, *, several_storms: bool) -> Iterator[str]:
        """Warnings on the use made of it."""


@dataclass(frozen=True)
class CurveNumber:
    """The SCS runoff equation (SANRAL 2013, Eqs 3.22-3.23)."""

    number: float
    #: The initial abstraction, as a share of the potential retention S.
    abstraction: float = SA_ABSTRACTION

    def runoff_mm(self, rainfall_mm: Floats) -> Floats:
        retention_mm = 25_400 / self.number - 254
        excess_mm = np.maximum(rainfall_mm - self.abstraction * retention_mm, 0.0)
        return excess_mm**2 / np.maximum(excess_mm + retention_mm, 1e-300)

    def doubts(self, *, several_storms: bool) -> Iterator[str]:
        if self.number < 50:
            yield tr("Curve numbers below 50 are unreliable.")

    def __str__(self) -> str:
        return f"CN {self.number:g}, Ia {self.abstraction:g} S"


@dataclass(frozen=True)
class RunoffFactor:
    """One storm runoff factor k, read from DWS (2023), Figure A-3."""

    k: float

    def runoff_mm(self, rainfall_mm: Floats) -> Floats:
        return self.k * rainfall_mm

    def doubts(self, *, several_storms: bool) -> Iterator[str]:
        if several_storms:
            yield tr(
                "One storm runoff factor serves several storms, though it grows with depth. "
                "Give a table of depths and factors."
            )

    def __str__(self) -> str:
        return f"k {self.k:g}"


@dataclass(frozen=True)
class RunoffFactorTable:
    """Storm runoff factors by areal depth: interpolated, and never extrapolated."""

    depths_mm: tuple[float, ...]
    factors: tuple[float, ...]

    @classmethod
    def from_rows(cls, rows: Sequence[tuple[float, float]]) -> RunoffFactorTable:
        """From (depth in mm, factor) pairs in any order."""
        depths_mm, factors = np.array(sorted(set(rows)), float).reshape(-1, 2).T
        rising = (np.diff(depths_mm) > 0).all() and (np.diff(factors) >= 0).all()
        if len(factors) < 2 or not rising or factors[0] < 0 or factors[-1] > 1:
            raise InputError(
                tr(
                    "The runoff factor table needs two depths or more, each once, with factors "
                    "from 0 to 1 that never fall as depth grows."
                )
            )
        return cls(tuple(depths_mm.tolist()), tuple(factors.tolist()))

    def runoff_mm(self, rainfall_mm: Floats) -> Floats:
        # Rounded, so that a depth on the table's last row is not lost to floating point.
        depths_mm = np.round(rainfall_mm, 6)
        return rainfall_mm * np.interp(depths_mm, self.depths_mm, self.factors, np.nan, np.nan)

    def doubts(self, *, several_storms: bool) -> Iterator[str]:
        return iter(())

    def __str__(self) -> str:
        return f"k {self.factors[0]:g}-{self.factors[-1]:g}"
