"""The steps that several models share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .builder import Ask, Builder, From

CATCHMENTS = From("catchmentrainfall", "OUTPUT_CATCHMENTS")
LOSSES = {
    "CURVE_NUMBER": Ask(),
    "RUNOFF_FACTOR": Ask(advanced=True),
    "RUNOFF_TABLE": Ask(advanced=True),
}


def convert(build: Builder, rainfall: From) -> None:
    """From fixed days to storms of any duration."""
    build.step(
        "convertduration", "", RAINFALL=rainfall, RATIOS=Ask(), RATIO_TABLE=Ask(advanced=True)
    )


def reduce(
    build: Builder,
    rainfall: From,
    catchments: Mapping[str, Ask | From],
    keep: str = "Areal design rainfall",
    **inputs: Ask,
) -> None:
    """From point rainfall to areal rainfall. `inputs` add to the usual ones, or replace them."""
    usual = {
        "METHOD": Ask("ARF_METHOD", "Areal reduction formula"),
        "REGION": Ask("ARF_REGION"),
        "ARR_REGION": Ask(advanced=True),
        "EQUATION": Ask("ARF_EQUATION", "Or a fitted ARF equation", advanced=True),
    }
    build.step("applyarf", keep, RAINFALL=rainfall, **catchments, **(usual | inputs))


def report(
    build: Builder,
    routed: Sequence[str],
    peaks_only: Sequence[str] = (),
    **inputs: Ask | From,
) -> None:
    """The report on some methods, which also gathers their results."""
    build.step(
        "floodreport",
        {"OUTPUT": "Report", "ALL_PEAKS": "Peaks", "CHARTED_HYDROGRAPHS": "Hydrographs"},
        PEAKS=[From(method) for method in (*routed, *peaks_only)],
        HYDROGRAPHS=[From(method, "HYDROGRAPHS") for method in routed],
        RAINFALL=From("applyarf"),
        **inputs,
        TITLE=Ask(label="Title of the report", advanced=True),
    )


def three_floods(build: Builder, rainfall: From, **reported: From) -> None:
    """From the catchments' point rainfall to the report, which also shows `reported`."""
    reduce(build, rainfall, {"CATCHMENTS": CATCHMENTS})
    flood = {
        "CATCHMENTS": CATCHMENTS,
        "RAINFALL": From("applyarf"),
        "ALLOW_EMPTY": True,
        "LENGTH_KM": Ask(advanced=True),
        "RIVER_SLOPE": Ask(advanced=True),
    }
    build.step("rational", "", **flood, TC_H=Ask(), RUNOFF_C=Ask())
    build.step("scs", "", **flood, TC_H=Ask(), CURVE_NUMBER=Ask())
    build.step(
        "unithydrograph",
        "",
        **flood,
        CENTROID_LENGTH_KM=Ask(advanced=True),
        VELD_ZONE=Ask(),
        **LOSSES,
    )
    report(build, ("rational", "scs", "unithydrograph"), CATCHMENTS=CATCHMENTS, **reported)
