"""From a file, or a folder of files, to a regular series for each gauge."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..arrays import Integers
from ..messages import InputError, listing, tr
from ..progress import Progress, part, unwatched
from ..quantities import MINUTES_A_DAY, duration_text
from .layout import NoRainfallTable
from .series import Series
from .tables import Readings, ReadOptions, Table, read_table

_SUFFIXES = (".csv", ".tsv", ".txt")
# A record that lists fewer than 1 in 20 of its steps, and is this long, has a mistyped year.
_SPARSEST = 20
_ALWAYS_ALLOWED_STEPS = 100_000
# Usual gaps of two to four days are a daily record with holes. Longer ones are another step.
_DAYS_SKIPPED = tuple(days * MINUTES_A_DAY for days in (2, 3, 4))
# Chance does not leave this many equal gaps in a row between lone values.
_GAPS_OF_ANOTHER_STEP = 12


@dataclass(frozen=True)
class Imported:
    """The gauges that were read, why each other one was not, and what the user should know."""

    records: dict[str, Series] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class _Clock:
    """Where listed values fall in a regular series. `slots` is None if they fill it in order."""

    start: np.datetime64
    step_min: int
    count: int
    slots: Integers | None


def import_rainfall(path: Path, options: ReadOptions, progress: Progress = unwatched) -> Imported:
    """Read a wide or long CSV file, or every such file in a folder.

    A gauge may be spread over several files. Rows that are absent are missing, never dry.
    """
    imported = Imported()
    parts: dict[str, list[Readings]] = defaultdict(list)
    codes: Counter[str] = Counter()
    for name, table in _tables(path, options, imported, part(progress, 0, 0.9)).items():
        imported.notes.append(_understood(name, table))
        imported.faults.update({gauge: f"{name}: {why}" for gauge, why in table.faults.items()})
        imported.warnings.extend(f"{name}: {doubt}" for doubt in _doubts(table))
        codes += table.codes
        for gauge, readings in table.readings.items():
            parts[gauge].append(readings)
    if codes:
        counts = listing(f"{code} ({count})" for code, count in codes.most_common())
        imported.warnings.append(tr("These values were read as missing: {codes}.", codes=counts))

    minutes, clock = None, None
    for done, (gauge, listed) in enumerate(parts.items()):
        progress(0.9 + 0.1 * done / len(parts))
        if gauge in imported.faults:
            continue
        readings = _joined(listed)
        try:
            if clock is None or readings.minutes is not minutes:
                minutes, clock = readings.minutes, _find_clock(readings.minutes)
            series = _regular(readings, clock).trimmed()
            _check_one_step(series)
            imported.records[gauge] = series
        except InputError as error:
            imported.faults[gauge] = str(error)
    return imported


def _tables(
    path: Path, options: ReadOptions, imported: Imported, progress: Progress
) -> dict[str, Table]:
    files = [path]
    if path.is_dir():
        files = sorted(file for file in path.iterdir() if _is_table(file))
    tables, failures = {}, []
    for done, file in enumerate(files):
        try:
            stage = part(progress, done / len(files), (done + 1) / len(files))
            tables[file.name] = read_table(file, options, stage)
        except InputError as error:
            failures.append(f"{file.name}: {error}")
            skipped = tr("{name} is left out. {reason}", name=file.name, reason=error)
            expected = isinstance(error, NoRainfallTable) and "station" in file.name.lower()
            (imported.notes if expected else imported.warnings).append(skipped)
    if not tables:
        nothing = tr("The folder {path} holds no .csv, .tsv or .txt file.", path=path)
        raise InputError("\n".join(failures[:5]) or nothing)
    return tables


def _is_table(file: Path) -> bool:
    name = file.name.lower().removesuffix(".gz")
    return file.is_file() and name.endswith(_SUFFIXES) and not name.startswith((".", "~"))


def _understood(name: str, table: Table) -> str:
    shape = tr("wide") if table.layout.station_column is None else tr("long")
    note = tr(
        "{name}: a {shape} table of {count} gauge(s), read as millimetres.",
        name=name,
        shape=shape,
        count=len(table.readings),
    )
    note += " " + tr("Gauges: {names}.", names=listing(table.readings))
    if table.layout.ignored:
        note += " " + tr("Columns not used: {names}.", names=listing(table.layout.ignored))
    return note


def _doubts(table: Table) -> Iterator[str]:
    yield from table.layout.warnings
    if not table.is_utf8 and (names := [name for name in table.readings if not name.isascii()]):
        yield tr(
            "It was read as Windows-1252. If these names look wrong, save it as UTF-8: {names}.",
            names=listing(names),
        )


def _joined(parts: list[Readings]) -> Readings:
    if len(parts) == 1:
        return parts[0]
    return Readings(
        np.concatenate([readings.minutes for readings in parts]),
        np.concatenate([readings.depths_mm for readings in parts]),
    )


def _find_clock(minutes: Integers) -> _Clock:
    in_order = bool((minutes[1:] > minutes[:-1]).all())
    stamps = minutes if in_order else np.unique(minutes)
    if len(stamps) < 2:
        raise InputError(tr("It has only one date."))
    gaps = np.diff(stamps)
    sizes, counts = np.unique(gaps, return_counts=True)
    step = int(sizes[counts.argmax()])
    if step in _DAYS_SKIPPED:
        step = MINUTES_A_DAY
    if MINUTES_A_DAY % step:
        raise InputError(
            tr(
                "Its usual step is {step}. The step must be a day, or divide one.",
                step=duration_text(step / 60, in_days=True),
            )
        )
    if (sizes % step).any():
        raise InputError(
            tr(
                "The stamp {time} is off its step of {step}. The step must be regular.",
                time=_time_text(stamps[1:][gaps % step > 0][0]),
                step=duration_text(step / 60, in_days=True),
            )
        )
    count = int(stamps[-1] - stamps[0]) // step + 1
    if count > max(_ALWAYS_ALLOWED_STEPS, _SPARSEST * len(stamps)):
        raise InputError(
            tr(
                "It jumps from {before} to {after}. Check the years, and list dry steps as 0.",
                before=_time_text(stamps[gaps.argmax()]),
                after=_time_text(stamps[gaps.argmax() + 1]),
            )
        )
    slots = None if in_order and count == len(minutes) else (minutes - stamps[0]) // step
    return _Clock(np.datetime64(int(stamps[0]), "m"), step, count, slots)


def _regular(readings: Readings, clock: _Clock) -> Series:
    if clock.slots is None:
        return Series.observed(clock.start, clock.step_min, readings.depths_mm)
    present = ~np.isnan(readings.depths_mm)
    slots, listed = clock.slots[present], readings.depths_mm[present]
    depths_mm = np.full(clock.count, np.nan, np.float32)
    depths_mm[slots] = listed
    if (disagree := depths_mm[slots] != listed).any():
        first = disagree.argmax()
        raise InputError(
            tr(
                "{time} is listed twice, with {one:g} and {other:g} mm. Remove one of the rows, "
                "or the file that repeats them.",
                time=_time_text(readings.minutes[present][first]),
                one=listed[first],
                other=depths_mm[slots[first]],
            )
        )
    return Series.observed(clock.start, clock.step_min, depths_mm)


def _check_one_step(series: Series) -> None:
    """Refuse a stretch at a longer step, whose totals would pass for single steps' depths."""
    missing = np.concatenate(([True], np.isnan(series.depths_mm), [True]))
    lone = np.flatnonzero(missing[:-2] & ~missing[1:-1] & missing[2:])
    if len(lone) <= _GAPS_OF_ANOTHER_STEP:
        return
    ranks = np.searchsorted(np.flatnonzero(~missing[1:-1]), lone)
    gaps_min = np.where(np.diff(ranks) == 1, np.diff(lone) * series.step_min, 0)
    gaps_min[np.isin(gaps_min, MINUTES_A_DAY * np.arange(28, 32))] = 30 * MINUTES_A_DAY
    starts = np.flatnonzero(np.diff(gaps_min, prepend=-1))
    lengths = np.diff(starts, append=len(gaps_min))
    stretches = starts[(lengths >= _GAPS_OF_ANOTHER_STEP) & (gaps_min[starts] > 0)]
    if len(stretches):
        raise InputError(
            tr(
                "From {time} it has a value every {other}, but the table's step is {step}. "
                "Import each step from a file of its own.",
                time=_time_text(int(series.time_of(int(lone[stretches[0]])).astype(np.int64))),
                other=duration_text(gaps_min[stretches[0]] / 60, in_days=True),
                step=duration_text(series.step_min / 60, in_days=True),
            )
        )


def _time_text(minutes: int) -> str:
    return str(np.datetime64(int(minutes), "m")).replace("T", " ").removesuffix(" 00:00")
