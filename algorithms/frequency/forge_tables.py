"""The tables of CRC-FORGE's growth curves, and of the storms behind them."""

from __future__ import annotations

from collections.abc import Iterator

from ...engine.frequency.forge.rainfall import RareRainfall, Storm
from ..layers.kinds import TABLE, Kind
from ..layers.writing import Feature
from .forging import Job

_KEY = {"station": str, "region": str, "duration_h": float, "basis": str}
GROWTH_CURVES = Kind("growth curves", TABLE, _KEY).with_fields(
    **dict.fromkeys(("return_period", "growth", "lower", "upper"), float),
    **dict.fromkeys(("location", "scale", "shape", "effective_years", "correlation"), float),
    focal_gauge=str,
    method=str,
)
FORGE_POINTS = Kind(
    "FORGE points", TABLE, {**_KEY, **dict.fromkeys(Storm._fields, float)}
).with_fields(gauges=int, rank=int, gauge=str, year=int, date=str, used=int)


def _key(job: Job, name: str) -> dict[str, object]:
    return dict(zip(_KEY, (name, job.region, job.duration[0], job.duration[1].value)))


def growth_rows(job: Job, rare: RareRainfall) -> Iterator[Feature]:
    """Each focal point's curve, with its limits and parameters."""
    found, parameters = rare.found, rare.found.curves.gev.tolist()
    for row, name in enumerate(rare.names):
        shared = {
            **_key(job, name),
            **dict(zip(("location", "scale", "shape"), parameters[row])),
            "effective_years": float(found.effective_years[row, -1]),
            "correlation": float(found.spacing.correlation[row, -1]),
            "focal_gauge": rare.pooled[found.focal_gauges[row]],
            "method": rare.method,
        }
        ratios = [1, *(rare.ratios.growth[:, row] if rare.ratios else ())]
        columns = [(rare.growth[row] * ratio).tolist() for ratio in ratios]
        for values in zip(rare.options.return_periods, *columns):
            yield Feature(
                {**shared, **dict(zip(("return_period", "growth", "lower", "upper"), values))}
            )


def storm_rows(job: Job, rare: RareRainfall) -> Iterator[Feature]:
    """The storms that each focal point's curve is fitted to."""
    for row, name in enumerate(rare.names):
        key = _key(job, name)
        yield from (Feature({**key, **storm._asdict()}) for storm in rare.storms(row))
