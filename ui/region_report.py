"""The report on regions: a verdict for each, and its L-moment ratio diagrams."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from ..engine.arrays import Floats
from ..engine.frequency.moments import Summary
from ..engine.frequency.regional.measures import CANDIDATES, RegionTests, l_kurtosis
from ..engine.frequency.regional.region import Region
from ..engine.messages import distinct, listing, tr
from ..engine.progress import Progress
from ..engine.storms.depths import Basis, duration_label
from . import document as html
from .document import Html, element
from .figures import FONT_SIZE, colour, label, literal, svg
from .steps import Step

_MOST_CHARTED = 40
_SKEWS = np.linspace(-0.5, 0.8, 131)


class TestedRegion(NamedTuple):
    """One region at one duration."""

    name: str
    duration_h: float
    basis: Basis
    stations: Sequence[str]
    region: Region
    tests: RegionTests

    @property
    def discordant(self) -> list[str]:
        """The stations to check."""
        return [self.stations[row] for row in self.region.discordant()]

    @property
    def fitting(self) -> str:
        """The distributions that fit, best first."""
        return ", ".join(map(str.upper, self.tests.acceptable)) or tr("none")

    @property
    def warnings(self) -> tuple[str, ...]:
        """What needs attention."""
        odd = tr("Discordant gauges, to be checked: {names}.", names=listing(self.discordant))
        failing = self.tests.verdict + "." if self.tests.h and self.tests.h[0] >= 2 else ""
        return distinct((failing, self.tests.fallback, odd if self.discordant else ""))


def region_report(
    regions: Sequence[Sequence[TestedRegion]], steps: Sequence[Step], progress: Progress
) -> str:
    """The report as one HTML document. Each region is a list of its durations."""
    header = (tr("Region"), tr("Sites"), tr("Highest H1"), tr("Verdict"))
    worst = [max(own, key=lambda each: each.tests.h or (-np.inf,)) for own in regions]
    rows = [(w.name, str(len(w.stations)), _h(w.tests)[0], w.tests.verdict) for w in worst]
    key = tr(
        "A region is acceptably homogeneous where H1 is below 1, and definitely heterogeneous from "
        "2: split it, or move gauges. A distribution fits where Z is within 1.64 of 0."
    )
    parts = [html.byline(steps), html.table(header, rows, (1, 2)), html.note(key)]
    if len(regions) > _MOST_CHARTED:
        parts.append(
            html.note(tr("Only the first {count} regions have diagrams.", count=_MOST_CHARTED))
        )
    for index, own in enumerate(regions):
        for part in _section(own, worst[index], charted=index < _MOST_CHARTED):
            progress(index / len(regions))
            parts.append(part)
    parts += [html.step_warnings(steps), html.inputs_and_sources(steps)]
    return html.page(tr("Tests of the regions"), *parts)


def _h(tests: RegionTests) -> list[str]:
    return [f"{value:.2f}" for value in tests.h] if tests.h else [""] * 3


def _section(own: Sequence[TestedRegion], worst: TestedRegion, *, charted: bool) -> Iterator[Html]:
    def duration(each: TestedRegion) -> str:
        return duration_label(each.duration_h, each.basis)

    yield element("h2", f"{tr('Region {name}', name=worst.name)}: {worst.tests.verdict.lower()}")
    header = (
        tr("Duration"),
        "H1",
        "H2",
        "H3",
        *(f"Z {n.upper()}" for n in CANDIDATES),
        tr("Fitting"),
    )
    rows = [
        (
            duration(each),
            *_h(each.tests),
            *(f"{z:.2f}" for z in each.tests.z.values()),
            each.fitting,
        )
        for each in own
    ]
    yield html.table(header, rows, range(1, 9))
    yield html.items((f"{duration(e)}: {w}" for e in own for w in e.warnings), style="warnings")
    if charted:
        caption = tr("{duration}. The cross is the region's average.", duration=duration(worst))
        figures = [
            html.figure(svg(partial(_diagram, tested=worst, column=column), 3.6, 2.9), caption)
            for column in (0, 2)
        ]
        yield element("div", *figures, style="gallery")


@cache
def _curves() -> dict[str, Floats]:
    summary = Summary(np.ones(len(_SKEWS)), np.ones(len(_SKEWS)), _SKEWS)
    return {name.upper(): l_kurtosis(each, summary) for name, each in CANDIDATES.items()}


def _diagram(axes: Any, tested: TestedRegion, column: int) -> None:
    """L-CV (column 0) or L-kurtosis (2) against L-skewness."""
    x, y = tested.region.ratios[:, 1], tested.region.ratios[:, column]
    axes.plot(x, y, "o", color="#7b8791", markersize=3, markeredgewidth=0)
    for row in tested.region.discordant():
        axes.plot(x[row], y[row], "o", color=colour(1), markersize=4)
        axes.annotate(f" {literal(tested.stations[row])}", (x[row], y[row]), fontsize=FONT_SIZE - 2)
    average = tested.region.average
    axes.plot(average.skew, average[column + 1], "+", color="#1d2a35", ms=12, mew=1.8, zorder=5)
    axes.margins(0.15)
    if column:
        shown = (x.min() - 0.05 < _SKEWS) & (x.max() + 0.05 > _SKEWS)
        for index, (name, kurtosis) in enumerate(_curves().items()):
            axes.plot(_SKEWS[shown], kurtosis[shown], color=colour(index), linewidth=1, label=name)
        axes.legend(fontsize=FONT_SIZE - 1.5, frameon=False, loc="upper left", labelspacing=0.2)
    label(axes, tr("L-skewness"), tr("L-kurtosis") if column else tr("L-CV"))
