"""Reading every table of a file, a folder or a ZIP, and keeping one value for each year."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from ...files.sheets import Sheet, read_sheets
from ...files.sources import Source, sources
from ...messages import InputError, listing, tr
from ...progress import Progress, part, parts
from .cells import year_of
from .entries import Entry, Options, Reading, TooMany, check_count

_NOT_TABLES = (".md", ".pdf", ".doc", ".docx", ".html", ".xml", ".png", ".jpg", ".cd3", ".pt")
_NO_NAME = re.compile(r"(sheet|blad|tabelle|feuil|hoja) ?\d*", re.IGNORECASE)
_FAR_YEARS = 50


def named_sheets(source: Source, progress: Progress) -> list[Sheet]:
    """A lone sheet is named after its file."""
    stem = Path(re.sub(r"(?i)\.gz$", "", source.name)).stem
    sheets = read_sheets(source, progress)
    if len(sheets) == 1:
        return [replace(sheets[0], name=stem)]
    return [
        replace(s, name=f"{stem} {s.name}") if _NO_NAME.fullmatch(s.name) else s for s in sheets
    ]


def collect(
    given: Path | Sheet,
    read: Callable[[Sheet, Progress], Reading],
    progress: Progress,
    sheets_of: Callable[[Source, Progress], list[Sheet]] = named_sheets,
) -> Reading:
    """Tables that cannot be read are named in `unread`."""
    whole, implied = Reading(), Counter[tuple[str, str]]()

    def take(name: str, sheet: Sheet, stage: Progress) -> None:
        try:
            reading = read(sheet, stage)
            if not reading.faults and all(entry.value is None for entry in reading.entries):
                raise InputError(tr("It holds no values."))
            whole.add(name, reading)
            implied[sheet.name, reading.implied] += bool(reading.implied)
        except TooMany:
            raise
        except InputError as error:
            whole.unread[name] = str(error)
        check_count(len(whole.entries))

    if isinstance(given, Sheet):
        take(given.name, given, progress)
        return whole
    files = [s for s in sources(given) if s.suffix not in _NOT_TABLES or s == Source.of(given)]
    for source, stage in zip(files, parts(progress, len(files))):
        try:
            sheets = sheets_of(source, part(stage, 0, 0.3))
        except InputError as error:
            whole.unread[source.name] = str(error)
            continue
        for sheet in sheets:
            name = f"{source.name}, {sheet.name}" if sheets[1:] else source.name
            take(name, sheet, part(stage, 0.3, 1))
    if shared := {station: 0 for (_, station), count in implied.items() if count > 1}:
        whole.warnings.append(
            tr("Files of one name were read as one gauge: {names}.", names=listing(shared))
        )
    return whole


def by_station(reading: Reading, options: Options, progress: Progress) -> dict[str, list[Entry]]:
    """Each station's entries, by duration and year. One whose values disagree becomes a fault."""
    groups = defaultdict(list)
    for entry in reading.entries:
        groups[entry.station].append(entry)
    stations = {}
    for number, (station, entries) in enumerate(groups.items()):
        progress(number / len(groups))
        try:
            if station not in reading.faults:
                stations[station] = _one_a_year(entries, options, reading)
        except InputError as error:
            reading.faults[station] = str(error)
    return stations


def _one_a_year(entries: Sequence[Entry], options: Options, reading: Reading) -> list[Entry]:
    kept: dict[tuple[float, str, int], Entry] = {}
    repeated = set()
    for entry in entries:
        key = entry.duration_h, entry.basis.value if entry.basis else "", entry.year
        other = kept.setdefault(key, entry)
        if other is entry or entry.value is None:
            continue
        if other.value is not None:
            if (other.value, other.date) != (entry.value, entry.date) and not options.keep_largest:
                raise _disagreement(other, entry, entries)
            repeated.add(entry.year)
        if other.value is None or entry.value > other.value:
            kept[key] = entry
    years = sorted({entry.year for entry in kept.values() if entry.value is not None})
    if not years:
        raise InputError(tr("All its values are missing."))
    if repeated:
        reading.warnings.append(
            tr(
                "Station {station} repeats {years}. The largest value of each is kept.",
                station=entries[0].station,
                years=listing(sorted(repeated), 6),
            )
        )
    gauged = sorted({entry.year for entry in entries if not entry.historical})
    reading.warnings += [
        tr(
            "Station {station} has nothing between {first} and {last}. Check those years.",
            station=entries[0].station,
            first=first,
            last=last,
        )
        for first, last in zip(gauged, gauged[1:])
        if last - first > _FAR_YEARS and (first == gauged[0] or last == gauged[-1])
    ]
    return [kept[key] for key in sorted(kept)]


def _disagreement(first: Entry, second: Entry, entries: Sequence[Entry]) -> InputError:
    text = tr(
        "It has two values for {year}, on line {line} of {file} and line {other_line} of {other}. "
        'Remove one, give the "Station column", or tick "Keep the largest of a year".',
        year=first.year,
        line=first.line,
        file=first.file,
        other_line=second.line,
        other=second.file,
    )
    dates = [entry.date for entry in entries if entry.duration_h == first.duration_h]
    return InputError(f"{text} {fitting_months(dates)}".strip())


def fitting_months(dates: Sequence[str]) -> str:
    """Advice on the months that would give each of these dates a year of its own, if any would."""
    if any(len(date) < len("1998-03") for date in dates):
        return ""
    months = [m for m in range(1, 13) if len({year_of(date, m) for date in dates}) == len(dates)]
    if not months:
        return ""
    return tr('Its dates fit a "First month of the year" of {months}.', months=listing(months))


def overview(series: Iterable[Sequence[Entry]], unit: str) -> str:
    """The stations, period, missing share and largest value of series that are each in order."""
    present, years = [], 0
    for entries in series:
        gauged = [entry.year for entry in entries if not entry.historical] or [1, 0]
        years += gauged[-1] - gauged[0] + 1
        present += [entry for entry in entries if entry.value is not None]
    largest = max(present, key=lambda entry: entry.value or 0)
    return tr(
        "{values} values at {count} station(s), from {first} to {last}. {missing:.1f} % of the "
        "years within their records are missing. The largest is {value:g} {unit}, at {station} in "
        "{year}.",
        values=len(present),
        count=len({entry.station for entry in present}),
        first=min(entry.year for entry in present),
        last=max(entry.year for entry in present),
        missing=100 * (years - sum(not entry.historical for entry in present)) / max(years, 1),
        value=largest.value,
        unit=unit,
        station=largest.station,
        year=largest.year,
    )
