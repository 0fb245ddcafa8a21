"""A text file or a spreadsheet as rows of text, each with the line that it came from."""

from __future__ import annotations

import csv
import re
import uuid
from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..messages import InputError, tr
from ..progress import Progress, awaited_each, unwatched
from .sources import SPREADSHEETS, Source, check_bytes, opened_zip
from .text import decoded, pieces

#: Rows of text take about twenty times the memory of their file.
MOST_SHEET_BYTES = 1 << 29
#: Of two that part a file equally well, the first. A comma may be a decimal mark.
DELIMITERS = "\t;|,"
_LINES_TO_JUDGE = 200
_PADDED_NUMBER = re.compile(r"-?\d+\.\d{14,}")
_DATE = re.compile(r"\d{4}/\d\d/\d\d")
_ODS_TIME = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")


@dataclass(frozen=True)
class Sheet:
    """Cells are stripped, and empty rows are left out. Rows may differ in length."""

    name: str
    rows: Sequence[Sequence[str]]
    #: Each row's line in the file, or its number in the spreadsheet, from 1.
    lines: Sequence[int]
    #: Nothing for a spreadsheet, whose numbers have a decimal point and whose dates are Y/M/D.
    delimiter: str = ""

    def every_row(self) -> Iterator[Sequence[str]]:
        """With the empty ones, so that counting them gives their lines."""
        rows = dict(zip(self.lines, self.rows))
        return (rows.get(line, [""]) for line in range(1, max(rows, default=0) + 1))


def read_sheets(file: Path | Source, progress: Progress = unwatched) -> list[Sheet]:
    """A text file's one sheet, or each of a spreadsheet's that holds anything."""
    source = Source.of(file)
    sheets = (
        _spreadsheet(source, progress)
        if source.suffix in SPREADSHEETS
        else [_text(source, progress)]
    )
    if found := [sheet for sheet in sheets if sheet.rows]:
        return found
    raise InputError(tr("It is empty."))


def read_lines(file: Path | Source, progress: Progress = unwatched) -> list[str]:
    """All the lines of a text file, without their ends."""
    lines, size = [], 0
    for piece in pieces(file, progress):
        check_bytes(size := size + len(piece), MOST_SHEET_BYTES)
        lines += decoded(piece).split("\n")[:-1]
    return lines


def find_delimiter(lines: Sequence[str]) -> str:
    """The one that parts the most lines into equally many cells."""
    sample = [line for line in lines[: 5 * _LINES_TO_JUDGE] if line.strip()][:_LINES_TO_JUDGE]

    def agreeing(delimiter: str) -> int:
        widths = Counter(
            len(row) for row in csv.reader(sample, delimiter=delimiter) if len(row) > 1
        )
        return max(widths.values(), default=0)

    return max(DELIMITERS, key=agreeing)


def _text(source: Source, progress: Progress) -> Sheet:
    lines, rows, numbers = read_lines(source, progress), [], []
    reader, first = csv.reader(lines), 1
    try:
        delimiter = find_delimiter(lines)
        reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, strict=True)
        for row in reader:
            if any(cells := [cell.strip() for cell in row]):
                rows.append(cells)
                numbers.append(first)
            first = reader.line_num + 1
            if not first % 20_000:
                progress(1)
    except csv.Error:
        raise InputError(tr("Line {line} has a stray quotation mark.", line=first)) from None
    return Sheet(source.name, rows, numbers, delimiter)


def _spreadsheet(source: Source, progress: Progress) -> list[Sheet]:
    sheets = []
    for sheet, share in awaited_each(_sheets_of(source)):  # GDAL parses a sheet in one long call.
        sheets.append(sheet)
        progress(share)
    if source.suffix in (".xlsx", ".xlsm"):
        _check_date_system(source, sheets)
    return sheets


def _sheets_of(source: Source) -> Generator[tuple[Sheet, float], None, None]:
    """Each sheet of a workbook, with the share of them that has then been read."""
    with _workbook(source) as book:
        for index in range(count := book.GetLayerCount()):
            layer, rows, numbers = book.GetLayer(index), [], []
            columns = range(layer.GetLayerDefn().GetFieldCount())
            for feature in layer:
                if any(
                    cells := [_as_shown(feature.GetFieldAsString(column)) for column in columns]
                ):
                    rows.append(cells)
                    numbers.append(feature.GetFID())
            yield Sheet(layer.GetName(), rows, numbers), (index + 1) / count


def _check_date_system(source: Source, sheets: list[Sheet]) -> None:
    """GDAL counts every workbook's dates from 1900, and would make these four years early."""
    with source.opened() as file, opened_zip(file) as archive:
        name = "xl/workbook.xml"
        settings = archive.read(name) if name in archive.namelist() else b""
    cells = (cell for sheet in sheets for row in sheet.rows for cell in row)
    if re.search(rb"date1904=.(1|true)", settings) and any(map(_DATE.match, cells)):
        raise InputError(tr("Its dates count from 1904, as on older Macs. Save it as CSV or .ods."))


def _as_shown(stored: str) -> str:
    """A spreadsheet shows a number without its padding, and ``PT09H00M00S`` as a time."""
    if len(stored) > 10:
        if _PADDED_NUMBER.fullmatch(stored):
            return repr(float(stored)).removesuffix(".0")
        if time := _ODS_TIME.fullmatch(stored):
            return ":".join(time.groups())
    return stored.strip()


@contextmanager
def _workbook(source: Source) -> Iterator[Any]:
    """GDAL's options are set for this thread alone, and only while the sheets are read."""
    from osgeo import gdal

    check_bytes(source.size, MOST_SHEET_BYTES)
    with source.opened() as file:
        if source.suffix != ".xls":
            with opened_zip(file) as archive:
                check_bytes(
                    sum(part.file_size for part in archive.infolist()), 4 * MOST_SHEET_BYTES
                )
            file.seek(0)
        content = file.read()
    options = {
        f"OGR_{driver}_{name}": value
        for driver in ("XLSX", "ODS", "XLS")
        for name, value in (("HEADERS", "DISABLE"), ("FIELD_TYPES", "STRING"))
    }
    before = {key: gdal.GetThreadLocalConfigOption(key) for key in options}
    name = f"/vsimem/{uuid.uuid4().hex}{source.suffix.replace('xlsm', 'xlsx')}"
    gdal.FileFromMemBuffer(name, content)
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        for key, value in options.items():
            gdal.SetThreadLocalConfigOption(key, value)
        gdal.ErrorReset()
        book = gdal.OpenEx(name, gdal.OF_VECTOR, ["XLSX", "ODS", "XLS"])
        if book is None:
            raise RuntimeError
        yield book
        if gdal.GetLastErrorType() >= gdal.CE_Failure:
            raise RuntimeError
    except RuntimeError:
        raise InputError(tr("The spreadsheet cannot be read. Save it as .xlsx or CSV.")) from None
    finally:
        for key, value in before.items():
            gdal.SetThreadLocalConfigOption(key, value)
        gdal.PopErrorHandler()
        gdal.Unlink(name)
