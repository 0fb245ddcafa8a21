"""The look that every chart shares, and turning one into SVG."""

from __future__ import annotations

import io
import threading
from collections.abc import Callable, Sequence
from typing import Any

from ..engine.progress import awaited

#: Draws on matplotlib axes. They are typed loosely, since matplotlib is imported only to draw.
Drawing = Callable[[Any], None]

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555")
MARKERS = "osD^vP*"
FONT_SIZE = 8.5

# matplotlib shares fonts between figures, and QGIS may run two algorithms at once.
_drawing = threading.Lock()


def svg(draw: Drawing, width_in: float = 6.8, height_in: float = 3.3) -> bytes:
    """A chart for a report."""
    return picture(draw, "svg", width_in, height_in, 170)


def picture(draw: Drawing, kind: str, width_in: float, height_in: float, dpi: float) -> bytes:
    """As "svg" or "png". It uses a bare `Figure`: pyplot would take over QGIS's event loop."""
    return awaited(lambda: _rendered(draw, kind, width_in, height_in, dpi))


def _rendered(draw: Drawing, kind: str, width_in: float, height_in: float, dpi: float) -> bytes:
    from matplotlib.figure import Figure

    with _drawing:
        figure = Figure((width_in, height_in), constrained_layout=True)
        axes = figure.subplots()
        axes.grid(color="#e4e7ea", linewidth=0.6)
        axes.set_axisbelow(True)
        axes.tick_params(which="both", labelsize=FONT_SIZE, color="#999999")
        for side, spine in axes.spines.items():
            spine.set(color="#999999", visible=side in ("left", "bottom"))
        draw(axes)
        image = io.BytesIO()
        undated = {"Date": None, "Creator": None} if kind == "svg" else None
        figure.savefig(image, format=kind, dpi=dpi, metadata=undated, facecolor="white")
    return image.getvalue()


def literal(text: str) -> str:
    """A name that matplotlib will not read as mathematics, nor hide from a legend."""
    return text.replace("$", r"\$").removeprefix("_")


def colour(index: int) -> str:
    """The colour of the nth series."""
    return COLOURS[index % len(COLOURS)]


def label(axes: Any, x: str, y: str, legend: str | None = None) -> None:
    """Name the axes. With `legend`, which may be blank, add one of that title beside them."""
    axes.set_xlabel(x, fontsize=FONT_SIZE)
    axes.set_ylabel(y, fontsize=FONT_SIZE)
    if legend is not None:
        axes.legend(
            title=legend or None,
            fontsize=FONT_SIZE,
            title_fontsize=FONT_SIZE,
            frameon=False,
            loc="upper left",
            bbox_to_anchor=(1, 1),
        )


def log_x(axes: Any, ticks: Sequence[float], text: Callable[[float], str] = "{:g}".format) -> None:
    """A logarithmic x axis with exactly these ticks."""
    axes.set_xscale("log")
    axes.set_xticks(list(ticks))
    axes.set_xticklabels([text(tick) for tick in ticks])
    axes.minorticks_off()


def log_y(axes: Any) -> None:
    """A logarithmic y axis with plain numbers."""
    from matplotlib.ticker import FuncFormatter, LogLocator

    axes.set_yscale("log")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.minorticks_off()
