"""The duration and basis of a table's rows, from its fields or else from parameters."""

from __future__ import annotations

from collections.abc import Sequence

from ...engine.messages import InputError, tr
from ...engine.quantities import HOURS_A_DAY, duration_text, parse_duration, whole_seconds
from ...engine.storms.depths import Basis
from ..parameters import Choice, Text
from ..run import Run
from .table import Row, Table


class _Duration(Text[float]):
    def recorded(self, run: Run) -> str:
        return "" if self.shown(run) == self.default else self.shown(run)


class _Basis(Choice["Basis | None"]):
    def recorded(self, run: Run) -> str:
        return self.shown(run) if run[self] else ""


TABLE_DURATION = _Duration(
    tr("Duration, where the table has none"),
    tr('Used for a table without the field "duration_h". Give a unit, as in 1d or 8h.'),
    parse_duration,
    "1d",
    advanced=True,
)
TABLE_BASIS = _Basis(
    tr("Basis, where the table has none"),
    tr(
        'Used for a table without the field "basis". Daily readings are fixed: they split storms '
        "at the reading hour, and are 11-28 % below the continuous 24-hour depth."
    ),
    {
        tr("Fixed if all durations are whole days"): None,
        tr("Fixed (1 day)"): Basis.FIXED,
        tr("Continuous (24 hours)"): Basis.CONTINUOUS,
    },
    advanced=True,
)
TABLE_DURATION.name, TABLE_BASIS.name = "TABLE_DURATION", "TABLE_BASIS"


class DurationReader:
    """Gives each row its duration and basis, and says so where it has to assume them."""

    def __init__(self, table: Table, rows: Sequence[Row]) -> None:
        self._run, self._rows = table.run, rows
        self._duration_h: float | None = None
        self._basis: Basis | None = None
        if table.column("duration_h") is None:
            self._duration_h = self._given_duration(table)

    def read(self, row: Row) -> tuple[float, Basis]:
        """Raises `InputError` for a row whose own fields make no sense."""
        duration_h = self._duration_h or whole_seconds(row.needed_number("duration_h"))
        if duration_h <= 0:
            raise InputError(tr("It has a duration of {hours:g} h.", hours=duration_h))
        text = row.text("basis")
        if text is None:
            self._basis = self._basis or self._run[TABLE_BASIS] or self._assumed_basis()
            return duration_h, self._basis
        try:
            return duration_h, Basis(text.lower())
        except ValueError:
            raise InputError(
                tr('Its basis is "{text}". It must be "fixed" or "continuous".', text=text)
            ) from None

    def _given_duration(self, table: Table) -> float:
        duration_h = self._run[TABLE_DURATION]
        if any(field.name().lower().startswith("dur") for field in table.fields):
            raise InputError(tr('Give durations in hours, in a field named "duration_h".'))
        self._run.warn(
            tr(
                'The table has no "duration_h", so its depths are taken to be for {duration}.',
                duration=duration_text(duration_h, in_days=True),
            )
        )
        return duration_h

    def _assumed_basis(self) -> Basis:
        durations = {self._duration_h or _duration_or_zero(row) for row in self._rows}
        daily = all(duration_h % HOURS_A_DAY == 0 for duration_h in durations)
        basis = Basis.FIXED if daily else Basis.CONTINUOUS
        self._run.warn(
            tr(
                'Rows without a "basis" are taken to be {basis}. If they are not, set "{name}".',
                basis=basis.value,
                name=TABLE_BASIS.label,
            )
        )
        return basis


def _duration_or_zero(row: Row) -> float:
    try:
        return row.number("duration_h") or 0.0
    except InputError:
        return 0.0
