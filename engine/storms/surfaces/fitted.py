"""What every interpolator takes and gives."""

from __future__ import annotations

from typing import NamedTuple, Protocol

from ...arrays import Floats, Integers


class Known(NamedTuple):
    """Values at distinct spots: a row for each spot, and a column for each surface."""

    #: East, north and perhaps elevation.
    positions_km: Floats
    values: Floats
    #: A number for each column. Columns with the same one are smoothed alike.
    families: Integers
    #: How many spots a local method uses.
    neighbours: int = 16


class Estimate(NamedTuple):
    """A row for each position. Only kriging gives variances."""

    values: Floats
    variances: Floats | None = None


class Fitted(Protocol):
    """Surfaces through some `Known` values."""

    #: What was fitted, in words.
    details: str

    def at(self, positions_km: Floats) -> Estimate:
        """The surfaces at other positions."""

    def left_out(self) -> Floats:
        """Each spot's values as the others estimate them, with the same smoothing."""
