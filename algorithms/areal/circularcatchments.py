"""Circular catchments."""

from __future__ import annotations

from collections import Counter, defaultdict

import numpy as np

from ...engine.areal.circles import Circle, CirclePlacer, Fault, Placement
from ...engine.arrays import Floats
from ...engine.messages import InputError, listing, tr
from ...engine.progress import parts
from ...engine.quantities import parse_numbers
from .. import settings
from ..about import AREAL, About
from ..base import Algorithm
from ..choices import Choice
from ..layers.catchments.catchment import CATCHMENTS
from ..layers.geometry import Degrees
from ..layers.records.sites import SitesInput
from ..layers.regions import RegionsInput
from ..layers.writing import Feature, TableOutput
from ..parameters import Integer, Number, Text
from ..run import Run

_CIRCLES = CATCHMENTS.with_fields(region=str, gauges=int, joins=str)
# For each fault: the reason, and what to relax.
_FAULTS = {
    Fault.GAUGES: (tr("Too few gauges for its area"), tr('lower "Least gauges"')),
    Fault.LAND: (tr("Too little of it is on land"), tr('lower "Least share on land"')),
    Fault.OVERLAP: (tr("Overlaps a kept circle too much"), tr('raise "Most overlap"')),
    Fault.SURPLUS: (tr("The region has enough circles"), tr('raise "Most circles in a region"')),
}


class CircularCatchments(Algorithm):
    about = About(
        "circularcatchments",
        tr("Circular catchments"),
        AREAL,
        purpose=tr(
            "Places circles of many sizes over a gauge network, to sample areal reduction factors "
            "on. The same seed gives the same circles."
        ),
        method=tr(
            "A circle's diameter joins two gauges of one region, as in Pietersen; or it has one of "
            "the fixed areas, as in Siriwardena and Weinmann, and is centred on or amid "
            "gauges. Sizes are classed, three to each tenfold of area. The classes take turns, "
            "and each adds the circle furthest from those that it already has."
            "\n\n"
            "A circle needs 2 gauges up to 100 km², 3 up to 500 km², and one more for every "
            "500 km² beyond, counting those on its edge. A few hundred candidates are examined in "
            "each class, and those not kept come out with the reason."
        ),
        source=tr("Pietersen (2023), sections 4.1, 5.2 and 5.3.1."),
        valid_range=tr(
            "Pietersen's circles ran from 0.07 to 19,000 km². Give the land's boundary where the "
            "network meets the sea."
        ),
        tags="arf, sampling, circles, bell, areal reduction factor",
        needs=("scipy",),
    )

    GAUGES = SitesInput(
        tr("Gauges"), tr('Points with the field "station". A field "region" groups them.')
    )
    METHOD = Choice(
        tr("Circles"),
        tr("A diameter between two gauges keeps small circles from falling between gauges."),
        {tr("Joining two gauges"): False, tr("Of fixed areas"): True},
    )
    MIN_AREA_KM2 = Number(
        tr("Smallest area (km²)"),
        tr("For circles that join two gauges."),
        5,
        (0.01, 100_000),
        advanced=True,
    )
    MAX_AREA_KM2 = Number(
        tr("Largest area (km²)"),
        tr("For circles that join two gauges."),
        20_000,
        (0.01, 100_000),
        advanced=True,
    )
    AREAS_KM2 = Text(
        tr("Fixed areas (km²)"),
        tr("For circles of fixed areas: a list with commas."),
        parse_numbers,
        "125, 250, 500, 1000, 2000, 4000, 8000",
        advanced=True,
    )
    MAX_CIRCLES = Integer(
        tr("Most circles in a region"), tr("Pietersen placed up to 100."), 200, (1, 20_000)
    )
    REGIONS = RegionsInput(
        tr("Regions"),
        tr('Polygons named in the field "region" or "name". They replace the gauges\' own field.'),
        "region",
        "name",
    )
    LAND = RegionsInput(tr("Land"), tr("Polygons of the ground that circles should lie on."))
    MIN_LAND = Number(
        tr("Least share on land (%)"), tr("Used only with the land."), 90, (0, 100), advanced=True
    )
    MAX_OVERLAP = Number(
        tr("Most overlap (%)"),
        tr("The share of the larger that two circles of a region may have in common."),
        60,
        (0, 100),
        advanced=True,
    )
    MIN_GAUGES = settings.MIN_GAUGES
    SEED = settings.SEED
    OUTPUT = TableOutput(tr("Circles"), tr("Catchments, with their regions and areas."), _CIRCLES)
    REJECTED = TableOutput(
        tr("Rejected circles"),
        tr("The other circles that were examined, each with its reason."),
        _CIRCLES.with_fields(reason=str),
        optional=True,
    ).on_request()

    def compute(self, run: Run) -> None:
        sites = run[self.GAUGES]
        positions = sites.positions(run)
        stations, lonlat = list(positions), np.array(list(positions.values()))
        placer, regions = CirclePlacer(lonlat, self._placement(run)), self._regions(run, positions)

        kept: list[tuple[str, Circle]] = []
        rejected: list[tuple[str, Circle]] = []
        for (region, members), stage in zip(
            regions.items(), parts(run.stage(0, 0.8), len(regions))
        ):
            for circle in placer.place(np.array(members), stage):
                (rejected if circle.fault else kept).append((region, circle))
        tally = _tally([circle for _, circle in rejected])
        if not kept:
            raise InputError(f"{tr('No circle could be placed.')} {tally}")
        run.say(f"{tr('{count} circles are kept.', count=len(kept))} {tally if rejected else ''}")
        if empty := [name for name in regions if all(name != region for region, _ in kept)]:
            run.warn(tr("No circle could be placed in {regions}.", regions=listing(empty)))

        degrees = Degrees(sites.crs, run)
        for output, circles, prefix in ((self.OUTPUT, kept, "C"), (self.REJECTED, rejected, "R")):
            features = (
                Feature(
                    {
                        "catchment": f"{prefix}{number:04}",
                        "region": region or None,
                        "area_km2": circle.area_km2,
                        "gauges": circle.gauge_count,
                        "joins": ", ".join(stations[gauge] for gauge in circle.joins) or None,
                        "reason": circle.fault and _FAULTS[circle.fault][0],
                    },
                    degrees.shape([[circle.ring()]]),
                )
                for number, (region, circle) in enumerate(circles, 1)
            )
            output.hold(run, features, crs=degrees.crs)

    def _placement(self, run: Run) -> Placement:
        areas = sorted(set(run[self.AREAS_KM2])) if run[self.METHOD] else []
        if run[self.MIN_AREA_KM2] >= run[self.MAX_AREA_KM2] or not all(
            0 < a <= 100_000 for a in areas
        ):
            raise InputError(
                tr("Areas must be above 0 and at most 100,000 km², the smallest below the largest.")
            )
        land, least = run[self.LAND], run[self.MIN_LAND] / 100

        def on_land(circle: Circle) -> bool:
            return not land or sum(land.shares([[circle.ring()]]).values()) >= least - 1e-9

        return Placement(
            (run[self.MIN_AREA_KM2], run[self.MAX_AREA_KM2]),
            areas,
            run[self.MAX_CIRCLES],
            run[self.MAX_OVERLAP] / 100,
            run[self.MIN_GAUGES],
            on_land,
            run[self.SEED],
        )

    def _regions(self, run: Run, positions: dict[str, Floats]) -> dict[str, list[int]]:
        polygons, sites = run[self.REGIONS], run[self.GAUGES].by_station
        members = defaultdict(list)
        for index, (station, lonlat) in enumerate(positions.items()):
            region = polygons.at(lonlat) if polygons else sites[station].text("region")
            members[region or ""].append(index)
        if "" in members and (polygons or len(members) > 1):
            outside = listing(list(positions)[index] for index in members.pop(""))
            if not members:
                raise InputError(tr("No gauge lies in any region. Check the layers' CRS."))
            run.warn(tr("These gauges are in no region, and start no circle: {ids}.", ids=outside))
        return dict(sorted(members.items()))


def _tally(rejected: list[Circle]) -> str:
    counts = Counter(circle.fault for circle in rejected)
    lines = [
        tr("{count} rejected. {reason}: {cure}.", count=counts[fault], reason=reason, cure=cure)
        for fault, (reason, cure) in _FAULTS.items()
        if counts[fault]
    ]
    return " ".join(lines) or tr(
        'No two gauges of a region span an area in the range. Widen "Smallest area" and '
        '"Largest area", or add gauges.'
    )
