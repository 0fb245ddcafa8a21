"""Flood report."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeVar

from ...engine.floods.flood import OBSERVED
from ...engine.ids import IdIndex
from ...engine.messages import InputError, distinct, tr
from ...ui.flood_report import flood_report
from ...ui.study import Hydrograph, Peak, Polygons, Study, StudyCatchment, StudyGauge
from ..about import FLOODS, About
from ..base import Algorithm
from ..layers.areal.weights import WeightsInput
from ..layers.catchments.catchment import Catchment, CatchmentsInput
from ..layers.catchments.watercourses import WatercoursesInput
from ..layers.files import ReportOutput
from ..layers.floods.peaks import (
    HydrographsInput,
    HydrographsOutput,
    ObservedInput,
    PeaksInput,
    PeaksOutput,
)
from ..layers.records.maxima import MaximaInput
from ..layers.records.sites import SitesInput
from ..layers.storms.rainfall import RainfallInput
from ..parameters import Integer, Text
from ..run import Run

Value = TypeVar("Value")
Flood = TypeVar("Flood", Peak, Hydrograph)


class FloodReport(Algorithm):
    about = About(
        "floodreport",
        tr("Flood report"),
        FLOODS,
        purpose=tr(
            "Writes one self-contained HTML file to attach to a design: the methods' peaks side by "
            "side, against the observed floods and the regional maximum, and whatever led to them."
        ),
        method=tr(
            "Nothing is computed anew. Each optional layer adds its part: the map, the frequency "
            "curves, the depth-duration curves and the hydrographs. Every warning is listed. The "
            "inputs of each step are read from the layers' metadata, so a step outside Design "
            "Flood that drops metadata hides the steps before it."
            "\n\n"
            'A river gauge is shown with the catchment that has its id, or names it in "station". '
            "One gauge and one catchment are always shown together."
        ),
        source=tr("Cunnane's plotting position, as in DWS (2023), chapter 8."),
        valid_range=tr(
            "Any number of catchments and methods. Frequency curves are drawn for the six gauges "
            "with the most weight."
        ),
        tags="html, summary, compare, charts, print, peak flow, hydrograph",
        needs=("matplotlib",),
    )

    PEAKS = PeaksInput(tr("Peaks"), tr("One layer for each method."))
    HYDROGRAPHS = HydrographsInput(tr("Hydrographs"), tr("Of the same floods."), optional=True)
    CATCHMENTS = CatchmentsInput(tr("For the map and the characteristics."), optional=True)
    WATERCOURSES = WatercoursesInput(
        tr("Longest watercourses"), tr("For the map and the long section."), optional=True
    ).folded()
    OBSERVED_CURVES = PeaksInput(
        tr("Observed frequency curves"),
        tr('The peaks from "Flood frequency analysis". They may also go with the other peaks.'),
        optional=True,
    ).folded()
    OBSERVED = ObservedInput(
        tr("Observed floods"),
        tr('The plotting positions from "Flood frequency analysis".'),
        optional=True,
    ).folded()
    RAINFALL = RainfallInput(
        tr("Catchment design rainfall"), tr("What the flood methods were given."), optional=True
    )
    GAUGES = SitesInput(tr("Gauges"), tr("For the map."), optional=True).folded()
    WEIGHTS = WeightsInput(tr('From "Thiessen weights", for the map.'), advanced=True)
    MAXIMA = MaximaInput(
        tr("Annual maxima"), tr("The data of the frequency curves."), optional=True
    ).folded()
    GAUGE_RAINFALL = RainfallInput(
        tr("Design rainfall at gauges"), tr("The fitted frequency curves."), optional=True
    ).folded()
    TITLE = Text(tr("Title"), tr("The report's heading."), str, tr("Design flood report"))
    MAX_CHARTED = Integer(
        tr("Most catchments with charts"),
        tr("The others get tables only. Charts take some seconds and 0.5 MB for each catchment."),
        20,
        (0, 10_000),
        advanced=True,
    )
    OUTPUT = ReportOutput(tr("It needs no other file."), optional=False)
    ALL_PEAKS = PeaksOutput(tr("All peaks"), optional=True)
    CHARTED_HYDROGRAPHS = HydrographsOutput(tr("Hydrographs of the charted catchments"))

    def compute(self, run: Run) -> None:
        every = [*run[self.PEAKS], *run[self.OBSERVED_CURVES]]
        peaks = _by_catchment(every)
        if not peaks:
            reasons = distinct(
                f"{s.title}: {w}" for s in list(run.history)[-3:] for w in s.warnings
            )
            raise InputError("\n".join((tr("There are no peaks to report."), *reasons[-6:])))
        drawn = IdIndex({each.name: each for each in run[self.CATCHMENTS].catchments})
        gauged = _join_observed(peaks, drawn)
        charted = list(peaks)[: run[self.MAX_CHARTED]]
        hydrographs = IdIndex(_by_catchment(self.HYDROGRAPHS.of(run, charted)))
        observed, watercourses = IdIndex(run[self.OBSERVED]), run[self.WATERCOURSES]
        rainfall, weights, gauges = run[self.RAINFALL], run[self.WEIGHTS], self._gauges(run)
        index = IdIndex(gauges)

        def described(name: str) -> StudyCatchment:
            def found(part: Callable[[], Value], otherwise: Value) -> Value:
                try:
                    return part()
                except InputError as error:
                    run.warn(tr("Catchment {name} is shown in part. {why}", name=name, why=error))
                    return otherwise

            shares: dict[str, float] = {}
            cells: Mapping[str, Polygons] = {}
            if weights:
                shares = found(lambda: weights.of(name), shares)
                cells = found(lambda: weights.cells(name), cells)
            known = {station: index.find(station) or StudyGauge(station) for station in shares}
            catchment = drawn.find(name) or Catchment(run, name)
            return StudyCatchment(
                name,
                peaks[name],
                hydrographs.find(name) or (),
                found(lambda: rainfall.over(name).depths, ()) if rainfall.places else (),
                found(lambda: catchment.polygons, []) if catchment.has_shape else [],
                catchment.row.extras(catchment.row.table.extra_fields("warning"))
                if catchment.row
                else {},
                {known[station]: share for station, share in shares.items()},
                {known[station]: cell for station, cell in cells.items() if station in known},
                watercourses.find(name),
                observed=observed.find(gauged.get(name, name)) or (),
            )

        catchments = [described(name) for name in peaks]
        study = Study(run[self.TITLE], catchments, list(gauges.values()), run.steps())
        self.OUTPUT.hold(run, flood_report(study, run[self.MAX_CHARTED], run.stage(0.1, 1)))
        self.ALL_PEAKS.copy(run, every)
        shown = catchments[: len(charted)]
        self.CHARTED_HYDROGRAPHS.copy(run, (each for own in shown for each in own.hydrographs))

    def _gauges(self, run: Run) -> dict[str, StudyGauge]:
        maxima = {station.station: station.series for station in run[self.MAXIMA]}
        places = {place.name: place for place in run[self.GAUGE_RAINFALL].places if place.station}
        sites = run[self.GAUGES].by_station or {name: p.site for name, p in places.items()}
        find_maxima, find_place = IdIndex(maxima).find, IdIndex(places).find
        gauges = {}
        for station in sites or maxima:
            site, place = sites.get(station), find_place(station)
            gauges[station] = StudyGauge(
                station,
                (site and site.text("name")) or "",
                site.lonlat if site else None,
                find_maxima(station) or (),
                place.depths if place else (),
            )
        return gauges


def _by_catchment(floods: list[Flood]) -> dict[str, list[Flood]]:
    groups = defaultdict(list)
    for flood in floods:
        groups[flood.catchment].append(flood)
    return groups


def _join_observed(peaks: dict[str, list[Peak]], drawn: IdIndex[Catchment]) -> dict[str, str]:
    """Move each river gauge's peaks to its catchment, and give the gauge of each catchment."""
    stations = [s for s, own in peaks.items() if all(p.method.startswith(OBSERVED) for p in own)]
    names, index = (
        [name for name in peaks if name not in stations],
        IdIndex({s: s for s in stations}),
    )
    gauged = {}
    for name in names:
        catchment = drawn.find(name)
        named = catchment.row.text("station") if catchment and catchment.row else None
        alone = len(stations) == len(names) == 1 and not named
        if station := stations[0] if alone else index.find(named or name):
            gauged[name] = station
            peaks[name] += [replace(p, method=f"{p.method} at {station}") for p in peaks[station]]
    for station in set(gauged.values()):
        del peaks[station]
    return gauged
