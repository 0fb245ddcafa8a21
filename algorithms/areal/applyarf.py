"""Apply areal reduction."""

from __future__ import annotations

from collections.abc import Sequence

from ...engine.areal.formulas import ARF_FORMULAS, ARR_2019, PIETERSEN
from ...engine.areal.reduction import reduce_depths
from ...engine.messages import distinct, listing, tr
from ...engine.storms.depths import DesignDepth, duration_label
from ..about import AREAL, About
from ..base import Algorithm
from ..batch import CATCHMENTS_HELP, for_each_catchment
from ..choices import Choice, by_name
from ..layers.areal.arf import EquationsInput
from ..layers.catchments import characteristics
from ..layers.catchments.catchment import Catchment, CatchmentsInput
from ..layers.catchments.categories import Category
from ..layers.catchments.overrides import Characteristic, Listed
from ..layers.catchments.zones import ZonesInput, zone_shares
from ..layers.regions import Regions
from ..layers.storms.rainfall import Place, Rainfall, RainfallInput, RainfallOutput
from ..run import Run


class ApplyArf(Algorithm):
    about = About(
        "applyarf",
        tr("Apply areal reduction"),
        AREAL,
        purpose=tr(
            "Turns point design rainfall into the average over a catchment, since a storm is not "
            "equally heavy everywhere."
        ),
        method=tr(
            "Each depth is multiplied by an areal reduction factor (ARF), capped at 1. Pietersen's "
            "equation collapses below a day, so there his 24 h factor is scaled by "
            "FSR(D)/FSR(24 h), and the row says so. An areal depth that would fall below that of "
            "a shorter duration is raised to it. A catchment in several regions gets their factors "
            "weighted by area."
        ),
        source=tr(
            "Pietersen (2023): his own Eqs 5.2-5.3, and in chapter 2 Alexander (Eq. 2.7b), Op ten "
            "Noort and Stephenson (2.7a, 2.14-2.16), Gericke and Du Plessis (2.8), and Siriwardena "
            "and Weinmann (2.11, with two misprints corrected). Australian Rainfall and Runoff "
            "(ARR) 2019. Keers and Wescott's formula for the UK Flood Studies Report (FSR), whose "
            "chart DWS (2023) prefers."
        ),
        valid_range=tr(
            "Rows are left out, with a warning, beyond 30,000 km² or 25 days, below 5 minutes "
            "(ARR: 1 minute), and wherever the factor falls below 0.5, as it does for short storms "
            "over large areas. Pietersen and ARR end at 7 days, and Pietersen at 1,000 years."
            "\n\n"
            "Rows carry a warning outside these ranges. Pietersen: from 10 km², 2-200 years. "
            "Alexander and FSR: to 10,000 km². Op ten Noort and Stephenson: to 72 h, and to "
            "10,000 km² for a fixed area. Gericke and Du Plessis: to 10,000 km², and within a "
            "factor of 2 of their time of concentration. Siriwardena and Weinmann: 1-10,000 km², "
            "18-120 h, 2-2,000 years. ARR: 2-2,000 years, and to 1,000 km² for 12 h or less."
            "\n\n"
            "A fitted equation is held at the edge of the areas and return periods sampled, and "
            "scaled by the FSR beyond its durations."
        ),
        tags="arf, pietersen, alexander, fsr, arr, areal rainfall",
    )

    RAINFALL = RainfallInput(
        tr("Point design rainfall"),
        tr("For catchments or for one gauge, with every duration that the floods will need."),
    )
    CATCHMENTS = CatchmentsInput(CATCHMENTS_HELP, optional=True)
    METHOD = Choice(
        tr("Formula"),
        tr("Pietersen's (South Africa) and ARR (Australia) need a region. Elsewhere, use the FSR."),
        by_name(ARF_FORMULAS),
    )
    # One layer, REGION_LAYER, serves whichever of the three kinds of region the formula asks for.
    REGION = Category(
        "arf_region",
        tr("Pietersen's region"),
        tr("Read it from Pietersen (2023), Figure 5.6."),
        {region: region for region in PIETERSEN.regions},
        polygons=False,
    )
    ARR_REGION = Category(
        "arr_region",
        tr("ARR region"),
        tr("Read it from the ARR Data Hub, or the map in ARR 2019, Book 2, chapter 4."),
        {region: region for region in ARR_2019.regions},
        polygons=False,
    )
    EQUATION = EquationsInput(
        tr("Or a fitted equation"),
        tr('From "Fit an areal reduction equation". It replaces the formula above.'),
        optional=True,
    )
    EQUATION_REGION = Listed(
        "region", tr("Region of the fitted equation"), tr("Needed if it has several."), str
    )
    REGION_LAYER = ZonesInput(
        tr("Regions as polygons"),
        tr(
            'Named in the field "arf_region", "arr_region", "region" or "name". They win over the '
            "catchments' field, but not over a region chosen here."
        ),
    )
    AREA_KM2 = characteristics.AREA_KM2
    OUTPUT = RainfallOutput(
        tr("Areal design rainfall"), tr('The reduced depths, with their factors in "arf".')
    )

    def compute(self, run: Run) -> None:
        formula = run[self.EQUATION] or run[self.METHOD]
        asked = {PIETERSEN: self.REGION, ARR_2019: self.ARR_REGION}.get(
            formula, self.EQUATION_REGION
        )
        for parameter in (self.REGION, self.ARR_REGION, self.EQUATION_REGION, self.REGION_LAYER):
            used = any(formula.regions) and parameter in (asked, self.REGION_LAYER)
            if parameter.shown(run) and not used:
                run.warn(
                    tr('{name} does not use "{what}".', name=formula.key, what=parameter.label)
                )

        polygons = (
            self.REGION_LAYER.named_by(run, asked.field, "region", "name")
            if any(formula.regions)
            else None
        )

        def reduce(catchment: Catchment, depths: Sequence[DesignDepth]) -> Place:
            region = _shares(catchment, asked, polygons) if any(formula.regions) else {}
            area_km2 = characteristics.area_km2(catchment)
            reduced, refused = reduce_depths(depths, area_km2, formula, region)
            for reason, rows in refused.items():
                run.leave_out(f"{catchment.label} ({_described(rows, depths)})", reason)
            return Place([r.warned(*catchment.doubts) for r in reduced], catchment=catchment.name)

        reduced = for_each_catchment(run, run[self.CATCHMENTS], run[self.RAINFALL], reduce)
        self.OUTPUT.write(run, Rainfall([place for _, place in reduced]))


def _shares(
    catchment: Catchment, parameter: Characteristic[str], polygons: Regions | None
) -> dict[str, float]:
    """The catchment's share in each region."""
    if not polygons or parameter.overridden(catchment):
        region = parameter.of(catchment)
        return {region: 1.0} if region else {}
    return zone_shares(catchment, polygons, ApplyArf.REGION_LAYER.label)


def _described(rows: Sequence[DesignDepth], table: Sequence[DesignDepth]) -> str:
    """Some rows of a table: by return period if they are all of those, or else by duration."""
    periods = sorted({row.return_period for row in rows})
    if len(periods) < len({row.return_period for row in table}):
        return tr("{periods} years", periods=listing(f"{period:g}" for period in periods))
    return listing(distinct(duration_label(row.duration_h, row.basis) for row in rows))
