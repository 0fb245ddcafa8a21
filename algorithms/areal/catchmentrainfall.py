"""Catchment rainfall."""

from __future__ import annotations

import numpy as np

from ...engine.areal import averaging
from ...engine.ids import IdIndex
from ...engine.messages import InputError, listing, tr
from ..about import AREAL, About
from ..base import Algorithm
from ..layers import characteristics
from ..layers.catchments import Catchment, CatchmentsInput, CatchmentsOutput
from ..layers.rainfall import Place, Rainfall, RainfallInput, RainfallOutput
from ..layers.sites import Site, SitesInput, located
from ..layers.weights import WeightsInput
from ..run import Run


class CatchmentRainfall(Algorithm):
    about = About(
        "catchmentrainfall",
        tr("Catchment rainfall"),
        AREAL,
        purpose=tr(
            "Averages the gauges' design rainfall, and their mean annual precipitation (MAP), "
            "over each catchment. The result is still point rainfall: apply areal reduction later."
        ),
        method=tr(
            "Each duration and return period is weighted by the Thiessen cells of the gauges that "
            "have it, unless gauges with most of the weight do not. Bounds are averaged like "
            "depths, as if the gauges erred together. Their "
            "warnings pass on, with the share of the weight that each affects."
        ),
        source=tr("DWS (2023), sections 3.3 and 3.4."),
        valid_range=tr(
            "The gauges should stand in or near the catchment, in like terrain. Rows carry a "
            "warning if the nearest is over 30 km outside it."
        ),
        tags="thiessen, average, map, mean annual precipitation",
    )

    RAINFALL = RainfallInput(
        tr("Design rainfall at gauges"),
        tr('Points with the field "station". MAP is read from "map_mm", where they have it.'),
    )
    CATCHMENTS = CatchmentsInput(tr('Polygons, with ids in the field "catchment".'), drawn=True)
    GAUGES = SitesInput(
        tr("Gauges"),
        tr("Gives the positions and MAP, in place of the rainfall layer's own."),
        optional=True,
    )
    WEIGHTS = WeightsInput(
        tr('From "Thiessen weights", perhaps edited. They replace the weights drawn here.'),
        advanced=True,
    )
    OUTPUT = RainfallOutput(
        tr("Catchment rainfall"), tr("A row for each catchment, duration and return period.")
    )
    OUTPUT_CATCHMENTS = CatchmentsOutput(
        tr("Catchments with MAP"),
        tr('The catchments, with "area_km2" and the gauges\' "map_mm".'),
        optional=True,
    )

    def compute(self, run: Run) -> None:
        places = {place.station: place for place in run[self.RAINFALL].places if place.station}
        if not places:
            raise InputError(tr('The rainfall has no "station" ids, so it is not for gauges.'))
        sites = {station: place.site for station, place in places.items()}
        if run[self.GAUGES].by_station:
            sites = run[self.GAUGES].matching(places, run)
        weights, index = run[self.WEIGHTS], IdIndex({station: station for station in places})
        positions = {} if weights else located(sites, run)
        depths = {station: places[station].depths for station in positions or places}
        maps_mm = _maps_mm({station: sites[station] for station in depths}, run)

        def average(catchment: Catchment) -> tuple[Place, float | None]:
            if weights:
                given = weights.of(catchment.name)
                if unknown := [station for station in given if not index.find(station)]:
                    raise InputError(
                        tr("Its weighted gauges {names} have no rainfall.", names=listing(unknown))
                    )
                weigh = averaging.given_weigher({str(index.find(s)): w for s, w in given.items()})
            else:
                weigh = averaging.thiessen_weigher(catchment.outline, positions, run.warn)
            rows = averaging.average_depths(
                depths, weigh, lambda text: run.warn(f"{catchment.label}: {text}")
            )
            known = [p for name in weigh(tuple(depths)) if (p := sites[name].lonlat) is not None]
            if known and catchment.has_shape:
                remote = averaging.remoteness(catchment.outline, np.array(known))
                rows = [row.warned(*remote) for row in rows]
            return Place(rows, catchment=catchment.name), averaging.weighted_mean(maps_mm, weigh)

        layer = run[self.CATCHMENTS]
        averaged = run.for_each(layer.catchments, average)
        self.OUTPUT.write(run, Rainfall([place for _, (place, _) in averaged]))
        if run[self.OUTPUT_CATCHMENTS] and layer.table:
            found = {catchment: map_mm for catchment, (_, map_mm) in averaged}
            described = run.for_each(list(found), lambda c: _described(c, found[c]))
            self.OUTPUT_CATCHMENTS.write(run, layer.table, described)


def _maps_mm(sites: dict[str, Site], run: Run) -> dict[str, float]:
    maps_mm = {}
    for station, site in sites.items():
        try:
            if (map_mm := site.number("map_mm")) and map_mm > 0:
                maps_mm[station] = map_mm
        except InputError as error:
            run.warn(f"{site.label}: {error}")
    if maps_mm and (lacking := [station for station in sites if station not in maps_mm]):
        run.warn(tr("MAP is averaged without {names}, which have none.", names=listing(lacking)))
    return maps_mm


def _described(catchment: Catchment, map_mm: float | None) -> dict[str, float | None]:
    own_mm = characteristics.MAP_MM.of(catchment)
    if map_mm is None and own_mm is None:
        catchment.run.say(tr('{name}: no gauge has a "map_mm".', name=catchment.label))
    elif map_mm and own_mm and round(map_mm) != round(own_mm):
        catchment.run.warn(
            tr(
                "{name}: the gauges' MAP of {new:.0f} mm replaces its own {old:.0f} mm.",
                name=catchment.label,
                new=map_mm,
                old=own_mm,
            )
        )
    return {"area_km2": characteristics.area_km2(catchment), "map_mm": map_mm or own_mm}
