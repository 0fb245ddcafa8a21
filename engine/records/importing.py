"""From a file, a folder or a ZIP to a regular series for each gauge."""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..files.batch import Batch, is_named
from ..files.sheets import Sheet
from ..files.sources import Source, sources
from ..messages import InputError, listing, tr
from ..progress import Progress, part, parts, unwatched
from .anytable import ANY_TABLE, read_layer
from .clocks import Clock, find_clock
from .depths import unit_doubts
from .formats import FORMATS
from .layout import NoRainfallTable
from .limits import check_size
from .periods import with_periods
from .readings import FileRecords, Format, Place, Readings, ReadOptions, joined
from .regular import regular_series
from .series import Series
from .sidecolumns import listed_places

_MOST_FILES_LOGGED = 50
_ROWS_TO_DETECT = 200


@dataclass(frozen=True)
class Imported:
    """The gauges that were read, why each other one was not, and what the user should know."""

    records: dict[str, Series] = field(default_factory=dict)
    places: dict[str, Place] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def import_rainfall(
    path: Path, options: ReadOptions, progress: Progress = unwatched, form: Format | None = None
) -> Imported:
    """Read a file, or all those in a folder or a ZIP. Without a `form`, each file's is detected.

    A gauge may be spread over several files. Rows that are absent are missing, never dry.
    """
    imported = Imported()
    files = _files(path, options, form, imported, part(progress, 0, 0.9))
    return _gathered(files, imported, options, part(progress, 0.9, 1))


def import_rows(
    rows: Iterable[Sequence[str]],
    name: str,
    options: ReadOptions,
    progress: Progress = unwatched,
    form: Format | None = None,
    titles: Sequence[str] = (),
) -> Imported:
    """Read a table whose cells are at hand. `titles` are any that were taken off its top."""
    rows = iter(rows)
    first = list(itertools.islice(rows, _ROWS_TO_DETECT))
    rows = itertools.chain(first, rows)
    try:
        batch, source = Batch.holding(_sheet_of(first, name))
        form = form or _detected(source, batch.head(source))
        if form is ANY_TABLE:
            found = read_layer(rows, name, options)
            found.warnings.extend(unit_doubts(titles, options.unit))
        else:
            batch, source = Batch.holding(sheet := _sheet_of(rows, name))
            found = form.read(source, replace(options, batch=batch), part(progress, 0, 0.5))
            found = replace(found, places={**listed_places(sheet, found.readings), **found.places})
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return _gathered([(name, form, found)], Imported(), options, part(progress, 0.5, 1))


def _sheet_of(rows: Iterable[Sequence[str]], name: str) -> Sheet:
    kept = {n: [cell.strip() for cell in row] for n, row in enumerate(rows, 1) if any(row)}
    if not any(map(any, kept.values())):
        raise InputError(tr("It is empty."))
    return Sheet(name, list(kept.values()), list(kept))


def _gathered(
    files: Iterable[tuple[str, Format, FileRecords]],
    imported: Imported,
    options: ReadOptions,
    progress: Progress,
) -> Imported:
    parts: dict[str, list[Readings]] = defaultdict(list)
    codes: Counter[str] = Counter()
    names: Counter[str] = Counter()
    kinds: Counter[str] = Counter()
    size = 0
    for done, (name, kind, found) in enumerate(files):
        if done < _MOST_FILES_LOGGED:
            imported.notes.append(_understood(name, kind, found))
        else:
            kinds[kind.name] += 1
        names.update(gauge for gauge in found.readings if name.startswith(f"{gauge}."))
        size += sum(len(readings.minutes) for readings in found.readings.values())
        imported.faults.update({gauge: f"{name}: {why}" for gauge, why in found.faults.items()})
        imported.warnings.extend(f"{name}: {doubt}" for doubt in found.warnings)
        imported.places.update(found.places)
        codes += found.codes
        for gauge, readings in found.readings.items():
            parts[gauge].append(readings)
        check_size(len(parts), size)
    if kinds:
        others = listing(f"{kind} ({count})" for kind, count in kinds.items())
        imported.notes.append(tr("Other files read: {kinds}.", kinds=others))
    if shared := [gauge for gauge, count in names.items() if count > 1]:
        imported.warnings.append(
            tr("Files of one name were read as one gauge: {names}.", names=listing(shared))
        )
    if codes:
        counts = listing(f"{code} ({count})" for code, count in codes.most_common())
        imported.warnings.append(tr("These values were read as missing: {codes}.", codes=counts))
    spellings = Counter(gauge.casefold().lstrip("0") for gauge in parts)
    if alike := [gauge for gauge in parts if spellings[gauge.casefold().lstrip("0")] > 1]:
        imported.warnings.append(
            tr(
                "These gauges differ only in letter case or leading zeros, and were kept apart: "
                "{names}.",
                names=listing(alike),
            )
        )
    _make_records(parts, imported, options, progress)
    return imported


def _make_records(
    parts: dict[str, list[Readings]], imported: Imported, options: ReadOptions, progress: Progress
) -> None:
    """All the clocks come first, so that too much is refused before any of it is allocated."""
    timed: dict[str, tuple[Readings, Clock]] = {}
    last: tuple[Readings, Clock] | None = None
    for done, (gauge, listed) in enumerate(parts.items()):
        progress(0.5 * done / len(parts))
        readings = joined(listed)
        listed.clear()
        try:
            # The gauges of a wide table share their stamps.
            if last is None or last[0].minutes is not readings.minutes:
                last = readings, find_clock(readings, options)
            timed[gauge] = readings, last[1]
        except InputError as error:
            imported.faults.setdefault(gauge, str(error))
    check_size(len(timed), sum(clock.count for _, clock in timed.values()))

    doubted: dict[str, list[str]] = defaultdict(list)
    for done, gauge in enumerate(gauge for gauge in list(timed) if gauge not in imported.faults):
        progress(0.5 + 0.5 * done / len(parts))
        try:
            readings, clock = timed.pop(gauge)
            series, doubts = regular_series(readings, clock, options)
            imported.records[gauge], said = with_periods(gauge, series, readings, clock)
        except InputError as error:
            imported.faults[gauge] = str(error)
            continue
        imported.notes.extend(said.notes)
        imported.warnings.extend(said.warnings)
        for doubt in doubts:
            doubted[doubt].append(gauge)
    for doubt, gauges in doubted.items():
        imported.warnings.append(tr("Gauge {names}: {doubt}", names=listing(gauges), doubt=doubt))


def _files(
    path: Path, options: ReadOptions, form: Format | None, imported: Imported, progress: Progress
) -> Iterator[tuple[str, Format, FileRecords]]:
    try:
        batch = Batch(sources(path))
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    files = [source for source in batch.sources if not _is_companion(source)] or batch.sources
    options, failures = replace(options, batch=batch), []
    for file, stage in zip(files, parts(progress, len(files))):
        try:
            kind = form or _detected(file, batch.head(file, stage))
            yield file.name, kind, kind.read(file, options, stage)
        except InputError as error:
            failures.append(f"{file.name}: {error}")
            skipped = tr("{name} is left out. {reason}", name=file.name, reason=error)
            expected = isinstance(error, NoRainfallTable) and "station" in file.name.lower()
            (imported.notes if expected else imported.warnings).append(skipped)
    if len(failures) == len(files):
        raise InputError("\n".join(failures[:5]) or tr("{path} holds no files.", path=path))


def _is_companion(source: Source) -> bool:
    return any(is_named(source, pattern) for form in FORMATS for pattern in form.companions)


def _detected(source: Source, head: str) -> Format:
    return next((form for form in FORMATS if form.recognises(source, head)), ANY_TABLE)


def _understood(name: str, form: Format, found: FileRecords) -> str:
    note = tr(
        "{name}: {format}, read as {unit}. Gauges: {names}.",
        name=name,
        format=tr("a table") if form is ANY_TABLE else form.name,
        unit=found.unit or tr("millimetres"),
        names=listing(found.readings),
    )
    return " ".join((note, *found.notes))
