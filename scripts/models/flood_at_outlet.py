"""The model "Design flood at an outlet"."""

from __future__ import annotations

from qgis.core import QgsProcessingModelAlgorithm

from . import steps
from .builder import Ask, Builder, From


def flood_at_outlet() -> QgsProcessingModelAlgorithm:
    """Every method of the DWS guide, from a DEM."""
    build = Builder(
        "Design flood at an outlet",
        "From a DEM, an outlet and design rainfall to the peak flow by every method, with a "
        "report. The rainfall is point rainfall: one table for the site, or that of several "
        "gauges. Zones and runoff parameters come from the outlets' fields, or from the inputs "
        "here. A method that lacks one is left out, and the report says why.",
    )
    build.step(
        "delineate",
        {"WATERCOURSES": "Longest watercourses"},
        DEM=Ask(),
        POINT=Ask(),
        OUTLETS=Ask(),
        SNAP_DISTANCE_M=Ask(advanced=True),
        STREAMS=Ask(),
        INEFFECTIVE=Ask(),
        OVERLAND_KM=Ask(),
        ROUGHNESS=Ask(),
    )
    build.step(
        "catchmentrainfall",
        {"OUTPUT_CATCHMENTS": "Catchments"},
        RAINFALL=Ask(label="Design rainfall", required=True),
        CATCHMENTS=From("delineate"),
        MAP_MM=Ask(advanced=False),
        MAP_RASTER=Ask(label="Or a MAP raster", advanced=True),
        TABLE_BASIS=Ask(),
    )
    steps.convert(build, From("catchmentrainfall"))
    steps.reduce(
        build,
        From("convertduration"),
        {"CATCHMENTS": steps.CATCHMENTS},
        REGION_LAYER=Ask("ARF_REGION_LAYER"),
    )
    rainless = {"CATCHMENTS": steps.CATCHMENTS, "ALLOW_EMPTY": True}
    flood = {**rainless, "RAINFALL": From("applyarf")}
    veld = {"VELD_ZONE": Ask(), "VELD_ZONE_LAYER": Ask()}
    build.step("rational", "", **flood, RUNOFF_C=Ask())
    build.step("scs", "", **flood, CURVE_NUMBER=Ask())
    build.step("unithydrograph", "", **flood, **veld, **steps.LOSSES)
    build.step("directrunoff", "", **flood, **steps.LOSSES)
    build.step(
        "standarddesignflood", "", **rainless, SDF_BASIN=Ask(advanced=True), SDF_BASIN_LAYER=Ask()
    )
    build.step(
        "empiricalfloods", "", **rainless, **veld, RAINFALL_SEASON=Ask(advanced=True), MIPI_K=Ask()
    )
    build.step(
        "regionalmaximumflood",
        "",
        **rainless,
        K_REGION=Ask(advanced=True),
        K_REGION_LAYER=Ask(),
        TERRITORY=Ask(advanced=True),
    )
    routed = ("rational", "scs", "unithydrograph", "directrunoff", "standarddesignflood")
    steps.report(
        build,
        routed,
        ("empiricalfloods", "regionalmaximumflood"),
        CATCHMENTS=steps.CATCHMENTS,
        WATERCOURSES=From("delineate", "WATERCOURSES"),
        GAUGE_RAINFALL=Ask("RAINFALL"),
        MAXIMA=Ask(label="Annual maxima behind the rainfall", advanced=True),
        OBSERVED_CURVES=Ask(advanced=True),
        OBSERVED=Ask(advanced=True),
    )
    return build.finished(["DEM", "POINT", "OUTLETS", "RAINFALL", "MAP_MM", "MAP_RASTER"])
