"""Finding a rainfall table's header, and what each of its columns holds."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ..messages import InputError, listing, tr
from .stamps import looks_like_stamp

STATION_HEADINGS = (
    *("station", "station_id", "stationid", "station_no", "station_number"),
    *("gauge", "gauge_id", "site", "site_id", "id"),
)
_DEPTH = re.compile(r"(daily_|hourly_)?(rain|precip|prcp$|depth|value|amount|mm$|p$)\D*")
_INCHES = re.compile(r".*_(in|inch|inches)")
_ABOUT_VALUES = re.compile(r"(.*_)?(flag|quality|qc|ind|indicator|code|comment|note|remark)s?")
_NOT_GAUGES = ("", "year", "month", "day", "hour", "minute", "doy", "total", "mean", "average")
_CLOCK = re.compile(r"\d{1,2}[:h]\d\d(:\d\d)?( ?[ap]m)?", re.IGNORECASE)
_DELIMITERS = "\t;|,"


class NoRainfallTable(InputError):
    """The file holds something else, such as a list of stations."""


@dataclass(frozen=True)
class Layout:
    """A wide table has a depth column for each gauge. A long one has a station column."""

    delimiter: str
    width: int
    header_line: int
    date_column: int
    clock_column: int | None
    station_column: int | None
    #: The gauge in each depth column. The name is unused in a long table.
    depth_columns: dict[int, str]
    ignored: tuple[str, ...]


def heading_key(heading: str) -> str:
    """``Rain (mm)`` as ``rain_mm``."""
    return re.sub(r"[\W_]+", "_", heading.casefold()).strip("_")


def find_layout(lines: Sequence[str], file_gauge: str) -> Layout:
    """Read the layout from a file's first lines.

    The header is the last full line before the first dated one. A lone column with a heading
    such as "rain" belongs to `file_gauge`.
    """
    for delimiter in _DELIMITERS:
        header: list[str] = []
        header_line = 0
        for number, line in enumerate(lines, 1):
            cells = _split(line, delimiter)
            dated = next((i for i, cell in enumerate(cells[:12]) if looks_like_stamp(cell)), None)
            if dated is not None and header and _fits(cells, header):
                return _columns(delimiter, header_line, header, cells, dated, file_gauge)
            if dated is None and len(cells) > 1 and any(cells[1:]) and not line.startswith("#"):
                header, header_line = cells, number
    raise NoRainfallTable(
        tr(
            "It has no header followed by dated rows. Each row needs a date with a four-digit "
            "year, such as 1998-02-27, and either a column for each gauge or the columns "
            '"station" and "depth_mm".'
        )
    )


def _split(line: str, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def _fits(cells: list[str], header: list[str]) -> bool:
    """Whether a dated line is data under this header, and not a title that mentions a date."""
    return len(cells) > 1 and sum(map(bool, header)) >= min(2, len(cells) - 1)


def _columns(
    delimiter: str, line: int, header: list[str], row: list[str], dated: int, file_gauge: str
) -> Layout:
    while not header[-1] and not any(row[len(header) - 1 :]):
        header = header[:-1]
    clock = next((i for i, cell in enumerate(row) if _CLOCK.fullmatch(cell)), None)
    keys = {i: heading_key(text) for i, text in enumerate(header) if i not in (dated, clock)}
    station = next((i for name in STATION_HEADINGS for i in keys if keys[i] == name), None)
    others = [
        i
        for i, key in keys.items()
        if i != station and key not in _NOT_GAUGES and not _ABOUT_VALUES.fullmatch(key)
    ]
    named = [i for i in others if _DEPTH.fullmatch(keys[i])]
    if len(named) == 1 and (station is not None or len(others) == 1 or _is_plain(keys[named[0]])):
        gauges = {named[0]: file_gauge}
    elif others and (station is None or len(others) == 1):
        gauges = {i: header[i] for i in others}
    else:
        raise InputError(
            tr(
                'It is unclear which column holds the rainfall ({names}). Name it "depth_mm".',
                names=listing(header),
            )
        )
    _check_gauges(gauges, header)
    ignored = tuple(header[i] for i in keys if i != station and i not in gauges and header[i])
    return Layout(delimiter, len(header), line, dated, clock, station, gauges, ignored)


def _is_plain(key: str) -> bool:
    """Tells the rainfall column of a weather table from a gauge at Rainbow."""
    words = {"daily", "hourly", "rain", "rainfall", "precip", "precipitation", "prcp", "depth"}
    return set(key.split("_")) <= words | {"amount", "value", "mm", "millimetres"}


def _check_gauges(gauges: dict[int, str], header: list[str]) -> None:
    if repeated := [name for name, count in Counter(gauges.values()).items() if count > 1]:
        raise InputError(tr("More than one column is headed {names}.", names=listing(repeated)))
    for column in gauges:
        if _INCHES.fullmatch(heading_key(header[column])):
            raise InputError(
                tr('Column "{name}" is in inches. Convert it to millimetres.', name=header[column])
            )
