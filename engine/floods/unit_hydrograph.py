"""The synthetic unit hydrograph of South Africa's veld zones (DWS 2023, section 4.3)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..catchments.losses import Losses
from ..messages import InputError, tr
from ..published import published_table
from ..storms.depths import DepthCurve, DesignDepth
from .flood import M3S_PER_MM_H_KM2, Flood, area_doubts

AREA_RANGE_KM2 = (20, 10_000)

# The guide works in whole hours. At shorter lags than this, hourly ordinates miss the peak and up
# to 30 % of the volume, so the step follows Table A-1's own spacing instead.
_SHORTEST_HOURLY_LAG_H = 8.0
_STEPS_A_LAG = 20


@dataclass(frozen=True)
class VeldZone:
    """A row of DWS (2023), Table 4-2."""

    key: str
    veld_type: str
    lag_coefficient: float
    peak_coefficient: float

    @property
    def name(self) -> str:
        """For the dialog."""
        return f"{self.key}: {self.veld_type}"


#: Zone 5A comes last, so that every other zone's option number is its own.
VELD_ZONES = (
    VeldZone("1", tr("Coastal tropical forest"), 0.99, 0.261),
    VeldZone("2", tr("Sclerophyllous bush"), 0.62, 0.306),
    VeldZone("3", tr("Mountain sourveld"), 0.35, 0.277),
    VeldZone("4", tr("Grasslands of the interior plateau"), 0.32, 0.386),
    VeldZone("5", tr("Highland and Dohne sourveld"), 0.21, 0.351),
    VeldZone("6", tr("Karoo"), 0.19, 0.265),
    VeldZone("7", tr("False Karoo"), 0.19, 0.315),
    VeldZone("8", tr("Bushveld"), 0.19, 0.367),
    VeldZone("9", tr("Tall sourveld"), 0.13, 0.321),
    VeldZone("5A", tr("Zone 5 with weakly developed soils"), 0.53, 0.488),
)


def basin_lag_h(length_km: float, centroid_length_km: float, slope: float, zone: VeldZone) -> float:
    """T_L = C_t (L Lc / sqrt(S))^0.36, with the slope in m/m."""
    if centroid_length_km > length_km:
        raise InputError(tr("Its length to the centroid exceeds its longest watercourse."))
    return zone.lag_coefficient * (length_km * centroid_length_km / math.sqrt(slope)) ** 0.36


class UnitHydrograph:
    """A catchment's response to 1 mm of runoff, of any duration, by way of the S-curve."""

    def __init__(self, area_km2: float, lag_h: float, zone: VeldZone) -> None:
        self.area_km2, self.lag_h, self.zone = area_km2, lag_h, zone
        hourly = lag_h >= _SHORTEST_HOURLY_LAG_H
        steps_an_hour = 1 if hourly else math.ceil(_STEPS_A_LAG / lag_h)
        self.step_h = 1 / steps_an_hour

        table = published_table("floods/veld_hydrographs.csv")
        hours = math.ceil(table["t_over_tl"][-1] * lag_h) + 1
        times_h = self.step_h * np.arange(hours * steps_an_hour)
        one_hour = np.interp(times_h / lag_h, table["t_over_tl"], table[zone.key])
        # Scaled to exactly 1 mm. The printed K_u gives from 0.987 to 1.020 mm.
        steady_m3s = M3S_PER_MM_H_KM2 * area_km2
        one_hour *= steady_m3s / (one_hour.sum() * self.step_h)

        # At short lags the sum of hourly ordinates swings about the steady flow. A true S-curve
        # never falls and never passes that flow, and holding it so conserves volume.
        summed = one_hour.reshape(hours, steps_an_hour).cumsum(axis=0).ravel()
        s_curve = np.minimum(np.maximum.accumulate(summed), steady_m3s)
        self._s_curve = s_curve[: int(np.argmax(s_curve >= s_curve[-1])) + 1]
        self._peaks: dict[float, float] = {}

    def ordinates(self, duration_h: float) -> Floats:
        """Flow in m3/s at each step, from 1 mm spread evenly over the duration."""
        lag_steps = duration_h / self.step_h
        known = np.arange(len(self._s_curve))
        steps = np.arange(len(known) + math.ceil(lag_steps - 1e-9))
        s_curve, lagged = (np.interp(at, known, self._s_curve) for at in (steps, steps - lag_steps))
        return (s_curve - lagged) / duration_h

    def flood(self, storm: DesignDepth, losses: Losses, doubts: Sequence[str] = ()) -> Flood:
        """The flood from one storm."""
        runoff_mm = float(losses.runoff_mm(np.array(storm.depth_mm)))
        if math.isnan(runoff_mm):
            raise _beyond_factor_table(storm.depth_mm)
        flows_m3s = runoff_mm * self.ordinates(storm.duration_h)
        return Flood(
            "Unit hydrograph",
            storm,
            self.step_h * np.arange(len(flows_m3s)),
            flows_m3s,
            f"zone {self.zone.key}, lag {self.lag_h:.2f} h, {losses}, runoff {runoff_mm:.1f} mm",
            [*area_doubts(tr("The unit hydrograph"), self.area_km2, *AREA_RANGE_KM2), *doubts],
        )

    def critical_flood(
        self, curve: DepthCurve, losses: Losses, doubts: Sequence[str] = ()
    ) -> Flood:
        """The flood with the highest peak, over the durations that the rainfall table spans."""
        durations_h = self._trial_durations(curve)
        depths_mm = curve.depths_mm(durations_h)
        peaks = losses.runoff_mm(depths_mm) * [self._peak(h) for h in durations_h.tolist()]
        known = np.flatnonzero(~np.isnan(peaks))
        if not len(known):
            raise _beyond_factor_table(float(depths_mm[0]))
        best = int(known[peaks[known].argmax()])
        if peaks[best] > 0 and best in (0, len(peaks) - 1):
            edge = tr(
                "The critical duration is at the end of the rainfall table, so another may give "
                'a higher peak. Widen the table with "Convert durations" (convertduration).'
            )
            doubts = [*doubts, edge]
        elif peaks[best] > 0 and best in (known[0], known[-1]):
            edge = tr("A storm beyond the runoff factor table may give a higher peak. Extend it.")
            doubts = [*doubts, edge]
        return self.flood(curve.at(float(durations_h[best])), losses, doubts)

    def _trial_durations(self, curve: DepthCurve) -> Floats:
        step_h = 1.0 if self.step_h == 1 else 0.25
        # Long after the S-curve levels out, the peak is steady flow, which changes slowly.
        longest_h = min(curve.durations_h[-1], 2 * self.step_h * len(self._s_curve))
        regular = step_h * np.arange(1, math.floor(longest_h / step_h) + 1)
        return np.union1d(curve.durations_h, regular[regular > curve.durations_h[0]])

    def _peak(self, duration_h: float) -> float:
        if duration_h not in self._peaks:
            self._peaks[duration_h] = float(self.ordinates(duration_h).max())
        return self._peaks[duration_h]


def _beyond_factor_table(depth_mm: float) -> InputError:
    return InputError(
        tr("The runoff factor table does not cover {depth:.0f} mm. Extend it.", depth=depth_mm)
    )
