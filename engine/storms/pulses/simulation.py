"""Synthetic rainfall from monthly parameters (Smithers 1998, section 3.2.1).

Storms are drawn a decade at a time, each decade from its own stream of random numbers. So a seed
gives the same storms at any step, for any number of years and on any number of threads.
"""

from __future__ import annotations

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

import numpy as np

from ...arrays import Floats, Integers
from ...compiled import kernel
from ...messages import InputError, tr
from ...optional import present
from ...progress import Progress, in_threads, unwatched
from ...records.maxima import AnnualMaxima, annual_maxima, window_steps, windowed
from ...records.series import Series
from ...records.years import YearRule
from .model import Pulses

#: The name of the first synthetic year.
FIRST_YEAR = 2001
_DECADE = 10
_EPOCH = np.datetime64("1991-01", "M")  # The first decade of storms leads up to the record.
# Depths are summed in whole units: exact, so a dry step is 0 and the order of cells is immaterial.
_UNITS_A_MM = float(1 << 30)
_MOST_CELLS_AN_HOUR = 60
_MOST_CELLS_A_STORM = 10_000
_MOST_MM_PER_H = 10


def check_pulses(pulses: Pulses) -> None:
    """Refuse parameters that cannot be simulated."""
    if pulses.alpha <= 1:
        raise InputError(tr("alpha must be above 1, or cells have no mean duration."))
    if pulses.cells > _MOST_CELLS_A_STORM:
        raise InputError(
            tr("kappa / phi gives {count:,.0f} cells a storm. Check both.", count=pulses.cells)
        )
    cells = pulses.lambda_per_h * pulses.cells
    if cells > _MOST_CELLS_AN_HOUR or pulses.mean_mm_per_h > _MOST_MM_PER_H:
        raise InputError(
            tr(
                "The parameters give {cells:.3g} new cells an hour and {depth:,.0f} mm a month, "
                "which is not rainfall. Check them: their units are hours and millimetres.",
                cells=cells,
                depth=pulses.mean_mm_per_h * 730.5,
            )
        )


@dataclass(frozen=True, eq=False)
class Simulation:
    """Whole years of rain at one station. Stations are independent of each other."""

    #: January to December.
    months: Sequence[Pulses]
    years: int
    step_min: int
    seed: int
    station: str = ""
    start_month: int = YearRule.start_month

    @cached_property
    def start(self) -> np.datetime64:
        """The stamp of the first step."""
        return self._year_starts[0]

    @cached_property
    def edges(self) -> Integers:
        """The step at which each year begins, then the number of steps."""
        return -((self.start - self._year_starts).astype(np.int64) // self.step_min)

    @cached_property
    def _year_starts(self) -> np.ndarray:
        first = 12 * (FIRST_YEAR - 1970) - (13 - self.start_month) % 12
        months = first + 12 * np.arange(self.years + 1)
        return months.astype("datetime64[M]").astype("datetime64[m]")

    def series(self, progress: Progress = unwatched) -> Series:
        """The whole record."""
        depths_mm = np.empty(self.edges[-1], np.float32)

        def fill(piece: tuple[int, int, int, Floats]) -> int:
            _, first, end, cells = piece
            _rain(cells, first, depths_mm[first:end])
            return end

        for end in in_threads(fill, self._pieces(0)):
            progress(end / len(depths_mm))
        return Series.observed(self.start, self.step_min, depths_mm)

    def maxima(
        self, durations_h: Sequence[float], progress: Progress = unwatched
    ) -> list[AnnualMaxima]:
        """What `annual_maxima` finds in `series`, without ever holding it."""
        windows = {h: steps for h in durations_h if (steps := window_steps(h, self.step_min))}
        rule = YearRule(self.start_month, 0)

        def search(piece: tuple[int, int, int, Floats]) -> list[tuple[np.ndarray, ...]]:
            year, first, end, cells = piece
            depths_mm = np.empty(end - first, np.float32)
            _rain(cells, first, depths_mm)
            start = self.start + np.timedelta64(first * self.step_min, "m")
            own: list[tuple[np.ndarray, ...]] = []
            for m in annual_maxima(
                Series.observed(start, self.step_min, depths_mm), [*windows], rule
            ):
                kept = m.years >= FIRST_YEAR + year
                own.append((m.years[kept], m.depths_mm[kept], present(m.times)[kept]))
            return own

        found = []
        for piece in in_threads(search, self._pieces(max(windows.values(), default=1) - 1)):
            found.append(piece)
            progress(min(len(found) * _DECADE / self.years, 1))
        maxima = []
        for duration_h, pieces in zip(windows, zip(*found)):
            years, depths_mm, times = map(np.concatenate, zip(*pieces))
            maxima.append(
                replace(windowed(duration_h, self.step_min, years, depths_mm), times=times)
            )
        return maxima

    def _pieces(self, lead: int) -> Iterator[tuple[int, int, int, Floats]]:
        """Each decade's first year, its steps with `lead` more before, and the cells in them."""
        decades, cells, drawn = map(self._decade, count()), np.empty((3, 0)), -np.inf
        for year in range(0, self.years, _DECADE):
            first = max(int(self.edges[year]) - lead, 0)
            end = int(self.edges[min(year + _DECADE, self.years)])
            parts = [cells.compress(cells[1] > first, axis=1)]
            while drawn < end:
                new, drawn = next(decades)
                parts.append(new)
            cells = np.concatenate(parts, axis=1)
            yield year, first, end, cells

    def _decade(self, number: int) -> tuple[Floats, float]:
        """Its storms' cells, as start, end and depth a step, and its own end: all in steps."""
        generator = np.random.default_rng([self.seed, zlib.crc32(self.station.encode()), number])
        stamps = _EPOCH + (12 * number * _DECADE + np.arange(12 * _DECADE + 1)).astype("m8[M]")
        edges_h = (stamps.astype("datetime64[m]") - self.start).astype(np.int64) / 60
        lengths_h, by_month = np.diff(edges_h), np.array(self.months, float).T
        storms = generator.poisson(np.tile(by_month[0], _DECADE) * lengths_h)
        months = np.repeat(np.arange(len(storms)), storms)
        storm = Pulses(*by_month[:, months % 12])
        origins_h = edges_h[months] + lengths_h[months] * generator.random(len(months))
        cell_h = storm.nu_h / generator.standard_gamma(storm.alpha)
        active = generator.standard_exponential(len(months)) / storm.phi  # In cell durations.
        counts = 1 + generator.poisson(storm.kappa * active)

        delays = generator.random(counts.sum())
        delays[np.cumsum(counts) - counts] = 0
        starts_h = origins_h.repeat(counts) + delays * (active * cell_h).repeat(counts)
        ends_h = starts_h + generator.standard_exponential(len(delays)) * cell_h.repeat(counts)
        mm_per_h = generator.standard_gamma(storm.rho.repeat(counts))
        mm_per_h /= storm.delta_h_per_mm.repeat(counts)
        step_h = self.step_min / 60
        cells = np.stack((starts_h / step_h, ends_h / step_h, mm_per_h * step_h))
        return cells, edges_h[-1] / step_h


def _rain_plain(cells: Floats, first: int, depths_mm: Floats) -> None:
    end = first + len(depths_mm)
    starts, ends, rates = cells[:, (cells[1] > first) & (cells[0] < end)]
    starts, ends, rates = np.maximum(starts, first), np.minimum(ends, end), rates * _UNITS_A_MM
    a, b = np.floor(starts), np.floor(ends)
    head = np.ceil(rates * (np.minimum(ends, a + 1) - starts))
    body, tail = np.ceil(rates) * (b > a), np.ceil(rates * (ends - b)) * (b > a)
    places = np.concatenate((a, a + 1, b, b + 1)).astype(np.int64) - first
    changes = np.concatenate((head, body - head, tail - body, -tail))
    totals = np.bincount(places, changes, len(depths_mm))[: len(depths_mm)].astype(np.int64)
    depths_mm[:] = np.cumsum(totals) / _UNITS_A_MM


@kernel(plain=_rain_plain)
def _rain(cells: Floats, first: int, depths_mm: Floats) -> None:
    """Fill the steps from `first` on with the rain of these cells."""
    end = first + len(depths_mm)
    changes = np.zeros(len(depths_mm) + 2, np.int64)
    for cell in range(cells.shape[1]):
        if cells[1, cell] <= first or cells[0, cell] >= end:
            continue
        start, stop = max(cells[0, cell], first), min(cells[1, cell], end)
        a, b, rate = int(start), int(stop), cells[2, cell] * _UNITS_A_MM
        head = int(np.ceil(rate * (min(stop, a + 1) - start)))
        body, tail = int(np.ceil(rate)) * (b > a), int(np.ceil(rate * (stop - b))) * (b > a)
        changes[a - first] += head
        changes[a - first + 1] += body - head
        changes[b - first] += tail - body
        changes[b - first + 1] -= tail
    running = 0
    for step in range(len(depths_mm)):
        running += changes[step]
        depths_mm[step] = running / _UNITS_A_MM
