"""Apply areal reduction."""

from collections.abc import Sequence

from ...engine.areal.reduction import ARF_FORMULAS, PIETERSEN, reduce_depths
from ...engine.messages import distinct, listing, tr
from ...engine.storms.depths import DesignDepth, duration_label
from ..about import AREAL, About
from ..base import Algorithm
from ..batch import CATCHMENTS_HELP, for_each_catchment
from ..layers import characteristics
from ..layers.catchments import Catchment, CatchmentsInput
from ..layers.overrides import Category
from ..layers.rainfall import Place, Rainfall, RainfallInput, RainfallOutput
from ..parameters import Choice, by_name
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
            "a shorter duration is raised to it."
        ),
        source=tr(
            "Pietersen (2023), Eqs 5.2-5.3 and Table 5.8; Alexander's formula is his Eq. 2.7b. "
            "Keers and Wescott's formula for the UK Flood Studies Report (FSR), whose chart "
            "DWS (2023) prefers."
        ),
        valid_range=tr(
            "Rows are left out, with a warning, beyond 30,000 km², below 5 minutes, and wherever "
            "the factor falls below 0.5, as it does for short storms over large areas."
            "\n\n"
            "Pietersen: up to 7 days and 1,000 years, with a warning below 10 km² and outside "
            "2-200 years. Alexander and FSR: up to 25 days, with a warning beyond 10,000 km²."
        ),
        tags="arf, pietersen, alexander, fsr, areal rainfall",
    )

    RAINFALL = RainfallInput(
        tr("Point design rainfall"),
        tr("For catchments or for one gauge, with every duration that the floods will need."),
    )
    CATCHMENTS = CatchmentsInput(CATCHMENTS_HELP, optional=True)
    METHOD = Choice(
        tr("Formula"),
        tr("Pietersen's is fitted to South African gauges, and needs a region."),
        by_name(ARF_FORMULAS),
    )
    REGION = Category(
        "arf_region",
        tr("Pietersen's region"),
        tr("Read it from Pietersen (2023), Figure 5.6."),
        {str(region): region for region in PIETERSEN.regions},
    )
    AREA_KM2 = characteristics.AREA_KM2
    OUTPUT = RainfallOutput(
        tr("Areal design rainfall"), tr('The reduced depths, with their factors in "arf".')
    )

    def compute(self, run: Run) -> None:
        formula = run[self.METHOD]
        if not formula.regions and self.REGION.shown(run):
            run.warn(tr("{name} has no regions, so the region is not used.", name=formula.key))

        def reduce(catchment: Catchment, depths: Sequence[DesignDepth]) -> Place:
            region = self.REGION.of(catchment) if formula.regions else None
            area_km2 = characteristics.area_km2(catchment)
            reduced, refused = reduce_depths(depths, area_km2, formula, region)
            for reason, rows in refused.items():
                run.leave_out(f"{catchment.label} ({_described(rows, depths)})", reason)
            return Place([r.warned(*catchment.doubts) for r in reduced], catchment=catchment.name)

        reduced = for_each_catchment(run, run[self.CATCHMENTS], run[self.RAINFALL], reduce)
        self.OUTPUT.write(run, Rainfall([place for _, place in reduced]))


def _described(rows: Sequence[DesignDepth], table: Sequence[DesignDepth]) -> str:
    """Some rows of a table: by return period if they are all of those, or else by duration."""
    periods = sorted({row.return_period for row in rows})
    if len(periods) < len({row.return_period for row in table}):
        return tr("{periods} years", periods=listing(f"{period:g}" for period in periods))
    return listing(distinct(duration_label(row.duration_h, row.basis) for row in rows))
