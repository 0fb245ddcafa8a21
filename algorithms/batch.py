"""Working through catchments that each take their own design rainfall."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from ..engine.messages import InputError, tr
from ..engine.storms.depths import DesignDepth
from .layers.catchments import Catchment, Catchments
from .layers.rainfall import Rainfall
from .run import Run

Value = TypeVar("Value")

CATCHMENTS_HELP = tr(
    'Polygons or a table, with ids in "catchment" and characteristics in fields. '
    "Leave it empty to type in one catchment."
)


def for_each_catchment(
    run: Run,
    layer: Catchments,
    rainfall: Rainfall,
    work: Callable[[Catchment, Sequence[DesignDepth]], Value],
    *,
    allow_none: bool = False,
) -> list[tuple[Catchment, Value]]:
    """`Run.for_each` over the layer, or over the one catchment that the parameters describe."""
    catchments = layer.catchments
    if not catchments:
        names = [place.catchment for place in rainfall.places if place.catchment]
        if len(names) > 1:
            raise InputError(tr('The rainfall is for several catchments. Give "Catchments" too.'))
        catchments = [Catchment(run, names[0] if names else "1")]
    return run.for_each(
        catchments,
        lambda catchment: work(catchment, rainfall.over(catchment.name).depths),
        allow_none=allow_none,
    )
