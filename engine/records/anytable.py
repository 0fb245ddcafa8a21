"""Any table of rainfall, from a text file, a spreadsheet or a layer."""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ..files.sheets import Sheet
from ..files.sources import SPREADSHEETS, Source
from ..files.text import decoded, pieces
from ..messages import InputError, tr
from ..progress import Progress, parts
from .clocks import lists_wet_only
from .depths import with_dry_blanks
from .grids import grid_delimiter, read_grid
from .layout import NoRainfallTable
from .readings import Dry, FileRecords, Format, Readings, ReadOptions, joined
from .tables import file_gauge_of, head_lines, read_rows

_ROWS_A_PIECE = 5000
_UNNAMED_SHEET = re.compile(r"(sheet|blad|tabelle|feuil|hoja)\s*\d*", re.IGNORECASE)
_YEAR_SHEET = re.compile(r"(1[89]|20)\d\d([-_ ]\d\d(\d\d)?)?")


def read_any_table(source: Source, options: ReadOptions, progress: Progress) -> FileRecords:
    """A text file, or every sheet of a spreadsheet that holds rainfall."""
    gauge = file_gauge_of(source)
    if source.suffix in SPREADSHEETS:
        found = _workbook(options.batch.sheets(source, progress), gauge, options, progress)
    else:
        found = _text(pieces(source, progress), gauge, gauge, options)
    return _finished(found, options)


def read_layer(rows: Iterable[Sequence[str]], name: str, options: ReadOptions) -> FileRecords:
    """Rows of cells, of which the first is the header."""
    return _finished(_text(_as_text(enumerate(rows, 1)), name, name, options), options)


ANY_TABLE = Format("table", tr("Any table"), lambda _source, _head: True, read_any_table)


def _text(text: Iterator[bytes], gauge: str, name: str, options: ReadOptions) -> FileRecords:
    first, head = head_lines(text)
    text = itertools.chain([first], text)
    if delimiter := grid_delimiter(head):
        lines = (line for piece in text for line in decoded(piece).split("\n")[:-1])
        return read_grid(lines, delimiter, gauge, name, options)
    if not any(line.strip() for line in head):
        raise NoRainfallTable(tr("It is empty: it has no header and no rows."))
    return read_rows(text, gauge, options)


def _workbook(
    sheets: Sequence[Sheet], gauge: str, options: ReadOptions, progress: Progress
) -> FileRecords:
    """A sheet of one gauge names it, unless it is the only one or is named after a year."""
    read: dict[str, FileRecords] = {}
    whole, failures = FileRecords(), []
    for sheet, stage in zip(sheets, parts(progress, len(sheets))):
        text = _as_text(zip(sheet.lines, sheet.rows), stage, sheet.lines[-1])
        name = sheet.name if _YEAR_SHEET.search(sheet.name) else gauge
        try:
            read[sheet.name] = _text(text, "", name, options)
        except InputError as error:
            failures.append(tr('Sheet "{name}": {error}', name=sheet.name, error=error))
            whole.warnings.append(
                tr('Sheet "{name}" is left out. {reason}', name=sheet.name, reason=error)
            )
    if not read:
        raise InputError(" ".join(failures[:3]))
    by_station: dict[str, list[Readings]] = defaultdict(list)
    for name, found in read.items():
        own = f"{gauge} {name}" if _UNNAMED_SHEET.fullmatch(name) else name
        own = gauge if len(read) == 1 or _YEAR_SHEET.fullmatch(name) else own
        label = tr('Sheet "{name}":', name=name)
        for station, readings in found.readings.items():
            by_station[station or own].append(readings)
        whole.faults.update({s or own: f"{label} {why}" for s, why in found.faults.items()})
        whole.places.update({station or own: place for station, place in found.places.items()})
        whole.notes.extend((label, *found.notes))
        whole.warnings.extend(f"{label} {warning}" for warning in found.warnings)
        whole.codes.update(found.codes)
    return replace(whole, readings={station: joined(some) for station, some in by_station.items()})


def _as_text(
    rows: Iterable[tuple[int, Sequence[str]]], progress: Progress | None = None, count: int = 1
) -> Iterator[bytes]:
    """Numbered rows as tab-separated text, each on the line of its number."""
    rows, last = iter(rows), 0
    while some := list(itertools.islice(rows, _ROWS_A_PIECE)):
        lines = []
        for number, cells in some:
            line = "\t".join(cells)
            if line.count("\t") >= len(cells) or re.search(r'["\r\n]', line):
                line = "\t".join(" ".join(cell.split()).replace('"', "\u2033") for cell in cells)
            lines.append("\n" * (number - last - 1) + line + "\n")
            last = number
        if progress:
            progress(last / count)
        yield "".join(lines).encode(errors="replace")


def _finished(found: FileRecords, options: ReadOptions) -> FileRecords:
    readings = found.readings
    if Dry.BLANKS in (options.dry or Dry.NEITHER):
        readings = {station: with_dry_blanks(some) for station, some in readings.items()}
        found.notes.append(tr("Blank cells were read as dry."))
    if lists_wet_only(options):
        readings = {station: replace(some, wet_only=True) for station, some in readings.items()}
        found.notes.append(tr("Absent rows were read as dry."))
    return replace(found, readings=readings, unit=options.unit.name if options.unit else "")
