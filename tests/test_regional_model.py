"""From gauges to a design raster, and from that to a flood."""

from pathlib import Path

import numpy as np
import pytest
from qgis.core import QgsApplication

from support import TEMPORARY, only, rows, run, shared, shared_rows

MODEL = "designflood:Regional design rainfall"
RASTER = "designraster:Design raster"


def run_model(model, **parameters):
    outputs = (
        QgsApplication.processingRegistry().algorithmById(model).destinationParameterDefinitions()
    )
    return run(model, **{**{output.name(): TEMPORARY for output in outputs}, **parameters})


def test_irish_gauges_give_regions_and_a_raster_that_honours_them(tmp_path):
    folder = shared("data/daily-ireland-south")
    gauges = run("importrainfall", INPUT=folder / "daily.csv.gz", STATIONS=folder / "stations.csv")
    result = run_model(MODEL, GAUGES=gauges.layer, **{RASTER: tmp_path / "design.tif"})
    # One small region fails at 3 days however the gauges are divided, and the search says so.
    (failing,) = (row for row in rows(result["testregions:Region tests"]) if row["h1"] >= 2)
    assert failing["sites"] < 15
    assert f"H1 is 2 or more in region(s) {failing['region']}." in result.warned
    assert rows(result["clusterregions:Region polygons"])

    mapped = run("catchmentrainfall", RASTER=tmp_path / "design.tif", POINTS=gauges.layer).rows
    depths = {(r["station"], r["duration_h"], r["return_period"]): r["depth_mm"] for r in mapped}
    at_site = shared_rows("reference/ireland_gev.csv")
    ratios = [depths[r["station"], r["duration_h"], 10] / r["t10_mm"] for r in at_site]
    assert np.median(ratios) == pytest.approx(1, abs=0.02)
    # The map is smoothed, and the at-site depths noisy, but it explains most of how they vary.
    days = [(own, r["t10_mm"]) for own, r in zip(ratios, at_site) if r["duration_h"] == 24]
    assert np.var([np.log(own) for own, _ in days]) < np.var([np.log(mm) for _, mm in days]) / 2


def test_the_sample_goes_from_gauges_through_a_raster_to_a_flood(sample):
    raster = run_model(MODEL, GAUGES=sample.layer)[RASTER]
    by_raster = run_model(
        "designflood:Design flood from a raster", RASTER=raster, CATCHMENTS=sample["CATCHMENTS"]
    )
    by_gauges = run_model(
        "designflood:Design flood from rain gauges",
        INPUT=sample["RAINFALL_FILE"],
        STATIONS=sample.layer,
        CATCHMENTS=sample["CATCHMENTS"],
    )
    mapped, averaged = (
        only(rows(r["floodreport:Peaks"]), method="Rational", return_period=20)
        for r in (by_raster, by_gauges)
    )
    assert mapped["peak_m3s"] == pytest.approx(averaged["peak_m3s"], rel=0.05)
    assert "designflood:regionalfrequency" in Path(by_raster["floodreport:Report"]).read_text(
        "utf-8"
    )
