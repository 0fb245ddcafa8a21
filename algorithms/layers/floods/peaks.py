"""Peaks and hydrographs: a flood for each catchment, method, return period and duration."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

import numpy as np

from ....engine.floods.flood import Flood, PeakFlow
from ....engine.messages import InputError, OutOfRange, distinct, tr
from ....ui.study import Hydrograph, Peak
from ...run import Run
from ..catchments.catchment import Catchment
from ..kinds import TABLE, Kind, joined_warnings, split_warnings
from ..reading import LayerInput, LayersInput
from ..tables.row import Row
from ..writing import Feature, LayerOutput

_KEY_FIELDS: dict[str, type] = {
    "catchment": str,
    "method": str,
    "return_period": float,
    "duration_h": float,
}
PEAKS = Kind("peaks", TABLE, _KEY_FIELDS).with_fields(
    peak_m3s=float,
    lower_m3s=float,
    upper_m3s=float,
    volume_m3=float,
    rainfall_mm=float,
    bounds=str,
    out_of_range=int,
    details=str,
    warning=str,
)
HYDROGRAPHS = Kind("hydrographs", TABLE, _KEY_FIELDS).with_fields(time_h=float, flow_m3s=float)

Floods = Sequence[tuple[Catchment, Sequence[Flood]]]


class PeaksOutput(LayerOutput):
    """The peak of each flood."""

    kind = PEAKS

    def __init__(self, label: str = "", **options: bool) -> None:
        help = tr("A row for each catchment, method and return period, with its warnings.")
        super().__init__(label or tr("Peaks"), help, **options)

    def write(self, run: Run, peaks: Sequence[tuple[Catchment, Sequence[PeakFlow]]]) -> None:
        """Write the peaks of each catchment, or of each river gauge."""
        rows = [
            Peak(
                **{**vars(peak), "warnings": distinct(catchment.doubts, peak.warnings)},
                catchment=catchment.name,
                out_of_range=any(isinstance(warning, OutOfRange) for warning in peak.warnings),
            )
            for catchment, own in peaks
            for peak in own
        ]
        run.echo_warnings((row.catchment, row.warnings) for row in rows)
        self.copy(run, rows)

    def copy(self, run: Run, rows: Iterable[Peak]) -> None:
        """Write rows as they are."""
        self.hold(
            run,
            (
                Feature(
                    {
                        **vars(row),
                        "out_of_range": int(row.out_of_range),
                        "warning": joined_warnings(row.warnings),
                    }
                )
                for row in rows
            ),
        )


class HydrographsOutput(LayerOutput):
    """The flow of each flood in time."""

    kind = HYDROGRAPHS

    def __init__(self, label: str = "") -> None:
        help = tr("Flow against time from the start of the storm.")
        super().__init__(label or tr("Hydrographs"), help, optional=True)

    def write(self, run: Run, floods: Floods) -> None:
        """Write the floods of each catchment."""
        self.copy(run, (_hydrograph(c, flood) for c, own in floods for flood in own))

    def copy(self, run: Run, hydrographs: Iterable[Hydrograph]) -> None:
        """Write hydrographs as they are."""
        self.hold(run, (point for each in hydrographs for point in _points(each)))


def _hydrograph(catchment: Catchment, flood: Flood) -> Hydrograph:
    storm = flood.storm
    key = catchment.name, flood.method, storm.return_period, storm.duration_h
    return Hydrograph(*key, flood.times_h, flood.flows_m3s)


def _points(hydrograph: Hydrograph) -> Iterator[Feature]:
    key = {name: getattr(hydrograph, name) for name in _KEY_FIELDS}
    for time_h, flow_m3s in zip(hydrograph.times_h.tolist(), hydrograph.flows_m3s.tolist()):
        yield Feature({**key, "time_h": time_h, "flow_m3s": flow_m3s})


def _key(row: Row) -> tuple[str, str, float | None, float | None]:
    method = row.text("method") or row.table.source.sourceName()
    period = row.number("return_period")
    if period is not None and period <= 0:
        raise InputError(tr("{years:g} years is not a return period.", years=period))
    return row.text("catchment") or "1", method, period, row.number("duration_h")


class PeaksInput(LayersInput[list[Peak]]):
    """Needs only `return_period` and `peak_m3s`."""

    def read(self, run: Run) -> list[Peak]:
        peaks: dict[object, Peak] = {}
        for table in self.tables(run):
            table.require("return_period", "peak_m3s")
            for row in table.rows(allow_none=True):
                key = _key(row)
                if key in peaks:
                    raise InputError(
                        tr(
                            'Catchment {name} has two peaks by "{method}" for one return period. '
                            'Keep one, or tell them apart in the field "method".',
                            name=key[0],
                            method=key[1],
                        )
                    )
                peaks[key] = Peak(
                    *key,
                    peak_m3s=row.needed_number("peak_m3s"),
                    volume_m3=row.number("volume_m3"),
                    rainfall_mm=row.number("rainfall_mm"),
                    lower_m3s=row.number("lower_m3s"),
                    upper_m3s=row.number("upper_m3s"),
                    bounds=row.text("bounds"),
                    out_of_range=row.switch("out_of_range"),
                    details=row.text("details") or "",
                    warnings=split_warnings(row.text("warning")),
                )
        return list(peaks.values())


class HydrographsInput(LayersInput[list[Hydrograph]]):
    """Needs only `return_period`, `time_h` and `flow_m3s`."""

    def read(self, run: Run) -> list[Hydrograph]:
        return self.of(run, None)

    def of(self, run: Run, catchments: Collection[str] | None) -> list[Hydrograph]:
        """Those of some catchments. Five hundred have millions of rows, and few are charted."""
        points = defaultdict(list)
        for table in self.tables(run, None if catchments is None else ("catchment", catchments)):
            table.require("return_period", "time_h", "flow_m3s")
            for row in table.rows(allow_none=True):
                catchment, method, _, duration_h = _key(row)
                points[catchment, method, row.needed_number("return_period"), duration_h].append(
                    (row.needed_number("time_h"), row.needed_number("flow_m3s"))
                )
        return [Hydrograph(*key, *np.array(sorted(pairs)).T) for key, pairs in points.items()]


class ObservedInput(LayerInput[dict[str, list[tuple[float, float]]]]):
    """The return period and the peak of each observed flood, by river gauge."""

    def read(self, run: Run) -> dict[str, list[tuple[float, float]]]:
        floods = defaultdict(list)
        if self.is_given(run):
            table = self.table(run)
            table.require("return_period", "peak_m3s")
            for row in table.rows(allow_none=True):
                if period := row.number("return_period"):
                    floods[_key(row)[0]].append((period, row.needed_number("peak_m3s")))
        return dict(floods)
