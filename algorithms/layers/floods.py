"""Peaks and hydrographs: a flood for each catchment, method, return period and duration."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...engine.floods.flood import Flood
from ...engine.messages import InputError, distinct, tr
from ...ui.study import Hydrograph, Peak
from ..run import Run
from .catchments import Catchment
from .kinds import TABLE, Kind, joined_warnings, split_warnings
from .reading import LayersInput
from .table import Row
from .writing import Feature, LayerOutput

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
    details=str,
    warning=str,
)
HYDROGRAPHS = Kind("hydrographs", TABLE, _KEY_FIELDS).with_fields(time_h=float, flow_m3s=float)

Floods = Sequence[tuple[Catchment, Sequence[Flood]]]


class PeaksOutput(LayerOutput):
    """The peak of each flood."""

    kind = PEAKS

    def __init__(self) -> None:
        super().__init__(
            tr("Peaks"), tr("A row for each catchment, return period and storm, with its warnings.")
        )

    def write(self, run: Run, floods: Floods) -> None:
        """Write the floods of each catchment."""
        rows = [(c, f, distinct(c.doubts, f.warnings)) for c, own in floods for f in own]
        run.echo_warnings((catchment.name, warnings) for catchment, _, warnings in rows)
        self.hold(run, (_peak_feature(*row) for row in rows))


class HydrographsOutput(LayerOutput):
    """The flow of each flood in time."""

    kind = HYDROGRAPHS

    def __init__(self) -> None:
        super().__init__(
            tr("Hydrographs"), tr("Flow against time from the start of the storm."), optional=True
        )

    def write(self, run: Run, floods: Floods) -> None:
        """Write the floods of each catchment."""
        self.hold(run, (point for c, own in floods for flood in own for point in _points(c, flood)))


def _key_values(catchment: Catchment, flood: Flood) -> dict[str, Any]:
    key = (catchment.name, flood.method, flood.storm.return_period, flood.storm.duration_h)
    return dict(zip(_KEY_FIELDS, key))


def _peak_feature(catchment: Catchment, flood: Flood, warnings: Sequence[str]) -> Feature:
    values = {
        "peak_m3s": flood.peak_m3s,
        "volume_m3": flood.volume_m3,
        "rainfall_mm": flood.storm.depth_mm,
        "details": flood.details,
        "warning": joined_warnings(warnings),
    }
    return Feature({**_key_values(catchment, flood), **values})


def _points(catchment: Catchment, flood: Flood) -> Iterator[Feature]:
    key = _key_values(catchment, flood)
    for time_h, flow_m3s in zip(flood.times_h.tolist(), flood.flows_m3s.tolist()):
        yield Feature({**key, "time_h": time_h, "flow_m3s": flow_m3s})


def _key(row: Row) -> tuple[str, str, float, float | None]:
    method = row.text("method") or row.table.source.sourceName()
    period = row.needed_number("return_period")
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
                            'Catchment {name} has two {years:g}-year peaks by "{method}". '
                            'Keep one, or tell them apart in the field "method".',
                            name=key[0],
                            method=key[1],
                            years=key[2],
                        )
                    )
                peaks[key] = Peak(
                    *key,
                    peak_m3s=row.needed_number("peak_m3s"),
                    volume_m3=row.number("volume_m3"),
                    rainfall_mm=row.number("rainfall_mm"),
                    lower_m3s=row.number("lower_m3s"),
                    upper_m3s=row.number("upper_m3s"),
                    details=row.text("details") or "",
                    warnings=split_warnings(row.text("warning")),
                )
        return list(peaks.values())


class HydrographsInput(LayersInput[list[Hydrograph]]):
    """Needs only `return_period`, `time_h` and `flow_m3s`."""

    def read(self, run: Run) -> list[Hydrograph]:
        points = defaultdict(list)
        for table in self.tables(run):
            table.require("return_period", "time_h", "flow_m3s")
            for row in table.rows(allow_none=True):
                points[_key(row)].append(
                    (row.needed_number("time_h"), row.needed_number("flow_m3s"))
                )
        return [Hydrograph(*key, *np.array(sorted(pairs)).T) for key, pairs in points.items()]
