"""Pietersen's (2023) equation for the factor, Eqs 5.2-5.3, with any coefficients."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..quantities import HOURS_A_DAY


def terms(area_km2: Floats | float, duration_h: Floats | float, period: Floats | float) -> Floats:
    """What x1 to x7 multiply, along a new last axis. The printed minus signs are in here."""
    a, d, t = np.log10(np.broadcast_arrays(area_km2, np.divide(duration_h, HOURS_A_DAY), period))
    return np.stack((d**2, d, -(t**2), t, -(a**2), -a, np.ones_like(a)), axis=-1)


class Surface(NamedTuple):
    """ARF in % = a X^2 + b X - c. With a = 0, b = 1 and no squares in X, it is log-linear."""

    a: float
    b: float
    c: float
    x1: float
    x2: float
    x3: float
    x4: float
    x5: float
    x6: float
    x7: float

    def percent(self, terms: Floats, *, past_vertex: bool = True) -> Floats:
        """The factor in %. Without `past_vertex`, it stays level where the parabola turns."""
        x = terms @ np.array(self[3:])
        if self.a and not past_vertex:
            x = (np.minimum if self.a < 0 else np.maximum)(x, -self.b / (2 * self.a))
        return self.a * x**2 + self.b * x - self.c
