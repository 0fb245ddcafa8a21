"""The inputs that the imports of annual maxima and of flood peaks share."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from ....engine.files.sheets import Sheet
from ....engine.messages import InputError, tr
from ....engine.optional import present
from ....engine.quantities import parse_numbers
from ....engine.records.annual.entries import Options, Reading
from ....engine.records.annual.units import Quantity, Unit
from ... import settings
from ...base import Algorithm
from ...choices import Choice, by_name
from ...parameters import FileInput, Switch, Text
from ...run import Run, none_left
from ..tables.sheets import SheetInput

_MOST_NOTES = 40


def column(label: str, help: str) -> Text[str]:
    """The heading of a column, for where it is not found by itself."""
    return Text(label, help, str, advanced=True)


def units(quantity: Quantity) -> Choice[Unit | None]:
    """The units of a table that does not name them."""
    return Choice(
        tr("Units"),
        tr(
            "By default those that the headings or titles name, or else {unit}.",
            unit=quantity.units[0].name,
        ),
        {tr("Detect"): None, **by_name(quantity.units)},
    )


def missing_codes(default: str) -> Text[list[float]]:
    """The numbers that stand for no value."""
    return Text(
        tr("Missing codes"),
        tr("Numbers that stand for a missing year. Blanks and negative numbers always do."),
        parse_numbers,
        default,
        advanced=True,
        optional=True,
    )


class AnnualImport(Algorithm):
    """A subclass adds `UNITS`, `MISSING_CODES` and its output."""

    INPUT = FileInput(
        tr("File or ZIP"),
        tr("Text, gzipped or not, or a spreadsheet. The path of a folder also works."),
        optional=True,
    )
    FOLDER = FileInput(
        tr("Or a folder"),
        tr("Every table in it is read. A station may span several files."),
        folder=True,
        optional=True,
    )
    LAYER = SheetInput(tr("Or a loaded table"), tr("Any layer, or its selected rows."))
    YEAR_NAMES = Choice(
        tr("A year is named after"),
        tr(
            "Whether 1998 in a table is 1997/98 or 1998/99. Dates beside the years show which. "
            "The result always names a year after its end."
        ),
        {tr("Detect, or else its end"): None, tr("Its end"): False, tr("Its start"): True},
    )
    VALUE_COLUMN = column(tr("Value column"), tr("The heading of the one column to read."))
    STATION_COLUMN = column(tr("Station column"), tr("The heading of the stations' ids."))
    YEAR_COLUMN = column(tr("Year column"), tr("The heading of years such as 1998 or 1998/99."))
    DATE_COLUMN = column(tr("Date column"), tr("The heading of the date of each value."))
    YEAR_START = settings.YEAR_START
    DATE_ORDER = settings.DATE_ORDER
    DECIMAL_MARK = Choice(
        tr("Decimal mark"),
        tr("Needed only where no other number shows what 1,059 or 1.059 is."),
        {tr("Detect"): None, tr("Point"): ".", tr("Comma"): ","},
        advanced=True,
    )
    KEEP_LARGEST = Switch(
        tr("Keep the largest of a year"),
        tr("Otherwise a station with two different values for one year is left out."),
        advanced=True,
    )
    UNITS: Choice[Unit | None]
    MISSING_CODES: Text[list[float]]

    def given(self, run: Run) -> Path | Sheet:
        """The one file, folder or layer."""
        inputs = [each for each in (self.INPUT, self.FOLDER, self.LAYER) if each.is_given(run)]
        if len(inputs) != 1:
            raise InputError(tr("Give one of a file, a folder and a loaded table."))
        return (
            run[self.INPUT] or run[self.FOLDER] or self.LAYER.saved(run) or present(run[self.LAYER])
        )

    def options(self, run: Run, **more_columns: str) -> Options:
        """The user's answers."""
        columns = {
            "value": run[self.VALUE_COLUMN],
            "station": run[self.STATION_COLUMN],
            "year": run[self.YEAR_COLUMN],
            "date": run[self.DATE_COLUMN],
            **more_columns,
        }
        return Options(
            {role: heading for role, heading in columns.items() if heading},
            run[self.UNITS],
            tuple(run[self.MISSING_CODES]),
            run[self.DECIMAL_MARK],
            run[self.DATE_ORDER],
            run[self.YEAR_START],
            run[self.YEAR_NAMES],
            run[self.KEEP_LARGEST],
        )


def log_reading(run: Run, reading: Reading, label: Callable[[str], str], *, found: bool) -> None:
    """Say what was understood and what is left out. Unless anything was `found`, refuse."""
    faults = [*((label(s), why) for s, why in reading.faults.items()), *reading.unread.items()]
    if not found:
        raise InputError(tr("There is no record to import.") + f"\n{none_left(faults)}")
    notes = reading.notes
    if len(notes) > _MOST_NOTES:  # The last ones sum up.
        notes = [*notes[: _MOST_NOTES - 2], "\u2026", *notes[-2:]]
    for note in notes:
        run.say(note)
    for warning in reading.warnings:
        run.warn(warning)
    run.leave_out_all(faults, can_go_on=True)
