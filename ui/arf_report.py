"""The report of a regional study of areal reduction."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..engine.areal import formulas
from ..engine.areal.fitting import Fit, Samples
from ..engine.areal.reduction import ArfFormula, Storm
from ..engine.areal.surface import Surface, terms
from ..engine.arrays import Floats
from ..engine.messages import InputError, tr
from ..engine.progress import Progress
from ..engine.quantities import duration_text
from . import document as html
from .document import Html, element, figures_text
from .figures import colour, label, svg
from .steps import Step

_COMPARED = (formulas.ALEXANDER, formulas.FSR, formulas.SIRIWARDENA_WEINMANN)
# The frequency at which published formulas are drawn for samples that have none.
_MEAN_ANNUAL = 2.33


class RegionFits(NamedTuple):
    """A region's samples, and the forms fitted to them. The first is the one chosen."""

    name: str
    samples: Samples
    fits: Sequence[Fit]


def arf_report(regions: Sequence[RegionFits], steps: Sequence[Step], progress: Progress) -> str:
    """The report as one HTML document."""
    parts = [
        html.byline(steps),
        element(
            "p",
            tr(
                "ARF (%) = a X² + b X - c, where X = x1 (log D)² + x2 log D - x3 (log T)² "
                "+ x4 log T - x5 (log A)² - x6 log A + x7. D is in days, T in years and A in km²."
            ),
        ),
    ]
    for index, region in enumerate(regions):
        for part in _section(region):
            progress(index / len(regions))
            parts.append(part)
    parts += [html.step_warnings(steps), html.inputs_and_sources(steps)]
    return html.page(tr("Areal reduction factors"), *parts)


def _section(region: RegionFits) -> Iterator[Html]:
    name, samples, fits = region
    chosen, extent = fits[0], samples.extent
    yield element("h2", tr("Region {name}", name=name) if name else tr("All samples"))
    yield element(
        "p",
        tr(
            "{samples:,} samples from {count} catchments of {small} to {large} km², for {short} to "
            "{long}. The equation in use is: {form}.",
            samples=len(samples.arf),
            count=len(np.unique(samples.catchment)),
            small=figures_text(extent.area_km2[0]),
            large=figures_text(extent.area_km2[1]),
            short=duration_text(extent.duration_h[0], in_days=True),
            long=duration_text(extent.duration_h[1], in_days=True),
            form=chosen.form.name,
        ),
    )
    yield html.items(chosen.warnings, style="warnings")
    header = (
        tr("Form"),
        "r²",
        tr("Standard error"),
        tr("Error on unseen catchments"),
        tr("Outliers"),
    )
    rows = [
        (
            *(fit.form.name, f"{fit.r2:.3f}", f"{fit.standard_error_pct:.2f}"),
            *(
                f"{fit.validation_error_pct:.2f}",
                f"{fit.outliers.sum()} ({fit.outliers.mean():.1%})",
            ),
        )
        for fit in fits
    ]
    yield html.table(header, rows, range(1, 5))
    yield html.note(tr("Errors are in percentage points. Only the second includes the outliers."))
    yield html.table(Surface._fields, [[f"{value:.6g}" for value in chosen.surface]], range(10))
    chart = svg(partial(_fitted_against_sampled, samples=samples, fit=chosen), 6.8, 3.8)
    yield html.figure(chart, tr("Fitted against sampled. Samples above 1 are kept as they are."))

    yield element("h3", tr("Beside the published formulas"))
    for duration_h, period in _panels(samples):
        draw = partial(_curves, samples=samples, fit=chosen, duration_h=duration_h, period=period)
        storm = duration_text(duration_h, in_days=True)
        caption = tr("{storm}, {years:g} years.", storm=storm, years=period) if period else storm
        yield html.figure(svg(draw, 6.8, 2.9), caption)


def _panels(samples: Samples) -> list[tuple[float, float | None]]:
    """The shortest storm when common and when rare, and the longest when common."""
    shortest_h, longest_h = samples.extent.duration_h
    if samples.return_period is None:
        return list(dict.fromkeys([(shortest_h, None), (longest_h, None)]))
    periods, counts = np.unique(samples.return_period, return_counts=True)
    common, rare = float(periods[0]), float(periods[counts >= counts.max() / 2][-1])
    return list(dict.fromkeys([(shortest_h, common), (shortest_h, rare), (longest_h, common)]))


def _fitted_against_sampled(axes: Any, samples: Samples, fit: Fit) -> None:
    fitted = fit.surface.percent(samples.terms, past_vertex=False) / 100
    # As pixels, since tens of thousands of points would make a huge file.
    dots = {"linestyle": "none", "markersize": 2.5, "markeredgewidth": 0, "rasterized": True}
    for index, (chosen, name) in enumerate(
        ((~fit.outliers, tr("Kept")), (fit.outliers, tr("Outliers")))
    ):
        style = {"color": colour(index), "alpha": 0.45, "label": name, **dots}
        axes.plot(samples.arf[chosen], fitted[chosen], marker="o", **style)
    ends = (fitted.min(), fitted.max())
    axes.plot(ends, ends, color="#1d2a35", linewidth=0.8, label=tr("Equal"))
    label(axes, tr("Sampled ARF"), tr("Fitted ARF"), "")


def _curves(axes: Any, samples: Samples, fit: Fit, duration_h: float, period: float | None) -> None:
    own = samples.duration_h == duration_h
    if samples.return_period is not None:
        own &= samples.return_period == period
    dots = {"color": "#9aa5ad", "markersize": 2.5, "markeredgewidth": 0}
    axes.plot(samples.area_km2[own], samples.arf[own], "o", label=tr("Samples"), **dots)

    areas = np.geomspace(*samples.extent.area_km2, 40)
    fitted = fit.surface.percent(terms(areas, duration_h, period or 1.0), past_vertex=False)
    axes.plot(areas, np.minimum(fitted / 100, 1), color="#1d2a35", lw=2, label=tr("Fitted"))
    storms = [Storm(area, duration_h, period or _MEAN_ANNUAL) for area in areas.tolist()]
    regional = [
        _factors(formulas.PIETERSEN, [storm._replace(region=region) for storm in storms])
        for region in formulas.PIETERSEN.regions
    ]
    band = {
        "color": colour(0),
        "alpha": 0.18,
        "linewidth": 0,
        "label": tr("Pietersen, regions 1-5"),
    }
    axes.fill_between(areas, np.min(regional, axis=0), np.max(regional, axis=0), **band)
    for index, formula in enumerate(_COMPARED, 1):
        name = formula.key.replace(" and ", ",\n")
        axes.plot(areas, _factors(formula, storms), "--", color=colour(index), lw=1.2, label=name)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter(lambda area, _: f"{area:,g}")
    label(axes, tr("Area (km²)"), tr("ARF"), "")


def _factors(formula: ArfFormula, storms: Sequence[Storm]) -> Floats:
    def factor(storm: Storm) -> float:
        try:
            return formula.factor(storm).value
        except InputError:
            return np.nan

    return np.array([factor(storm) for storm in storms])
