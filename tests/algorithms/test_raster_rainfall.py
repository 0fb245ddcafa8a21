"""Reading a design raster over catchments and at points, and on to the flood."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support_rasters import gauge_rainfall, scattered, write_raster

from support import ROOT, TEMPORARY, box, layer, only, points, polygon, refusal, rows, run

BAND = {"duration_h": 24, "basis": "fixed", "return_period": 100}
TEN_KM = (0, 10, 0, 20, 0, -10)


@pytest.fixture
def raster(tmp_path):
    values = [[100, 200, -1], [300, 400, np.nan]]
    return write_raster(tmp_path / "rain.tif", values, TEN_KM, nodata=-1, **BAND)


@pytest.mark.parametrize(
    ("wkt", "depth_mm"),
    [
        (box(1, 11, 1.01, 11.01), 100),
        (box(9.99, 11, 10.03, 11.01), 175),
        (box(0, 0, 20, 20), 250),
        ("POLYGON((0 0, 20 0, 0 20, 0 0))", (100 * 50 + 300 * 100 + 400 * 50) / 200),
        ("POLYGON((0 0, 20 0, 20 10, 0 10, 0 0), (1 1, 6 1, 6 9, 1 9, 1 1))", 362.5),
    ],
)
def test_partial_cells_count_by_their_area(raster, wkt, depth_mm):
    (row,) = run("catchmentrainfall", RASTER=raster, CATCHMENTS=polygon(wkt)).rows
    assert (row["depth_mm"], row["warning"]) == (pytest.approx(depth_mm, rel=1e-4), None)


def test_cells_in_degrees_count_by_their_true_area(tmp_path):
    values = np.repeat([[100], [200]], 50, axis=0)
    path = write_raster(tmp_path / "a.tif", values, (0, 1, 0, 70, 0, -0.1), "EPSG:4326", **BAND)
    catchment = polygon(box(0, 60, 1, 70), "EPSG:4326")
    north, south = -np.diff(np.sin(np.radians([70, 65, 60])))
    (row,) = run("catchmentrainfall", RASTER=path, CATCHMENTS=catchment).rows
    assert row["depth_mm"] == pytest.approx((100 * north + 200 * south) / (north + south), rel=3e-4)


def test_catchments_beyond_the_values_are_warned_of_or_left_out(raster):
    shapes = {"edge": box(-2, 0, 8, 5), "gap": box(12, 0, 22, 5), "off": box(90, 0, 95, 5)}
    shapes["mostly"] = box(18, 12, 28, 15)
    drawn = [{"catchment": name, "wkt": wkt} for name, wkt in shapes.items()]
    catchments = layer(drawn, "Polygon", polygon("").crs().toWkt())
    result = run("catchmentrainfall", RASTER=raster, CATCHMENTS=catchments)
    assert [row["depth_mm"] for row in result.rows] == pytest.approx([300, 400])
    assert all("no value for 20.0 %" in row["warning"] for row in result.rows)
    assert "off is left out" in result.warned
    assert "mostly is left out. The raster has values for 20 %" in result.warned


def test_points_take_their_cells(raster):
    sites = points({"A": (12, 3), "gap": (25, 15), "off": (-1, 5)})
    result = run("catchmentrainfall", RASTER=raster, POINTS=sites)
    assert [(row["station"], row["depth_mm"]) for row in result.rows] == [("A", 400)]
    assert "gap is left out" in result.warned
    assert "off is left out" in result.warned


def test_map_comes_from_its_own_raster(raster, tmp_path):
    given = {"CATCHMENTS": polygon(box(5, 0, 20, 10)), "OUTPUT_CATCHMENTS": TEMPORARY}
    annual = write_raster(tmp_path / "map.tif", [[1, 1], [600, 900]], TEN_KM)
    result = run("catchmentrainfall", RASTER=raster, MAP_RASTER=annual, **given)
    assert rows(result["OUTPUT_CATCHMENTS"])[0]["map_mm"] == pytest.approx(800, rel=1e-5)
    assert "do not say" in refusal("catchmentrainfall", RASTER=annual, **given)
    assert "holds design" in refusal("catchmentrainfall", RASTER=raster, MAP_RASTER=raster, **given)
    assert "either" in refusal("catchmentrainfall", **given)


def test_the_model_carries_methods_near_warnings_and_steps_to_the_report(tmp_path):
    xy = np.vstack(([(0, 0), (200, 200)], scattered(20)))
    doubts = ["Short record.", "Far away.", *[None] * 20]
    gauges = gauge_rainfall(xy, [50] * 22, warning=doubts, method=["GEV"] * 22)
    raster = run("designraster", RAINFALL=gauges, CELL_SIZE=5).layer
    outputs = ("applyarf:Areal design rainfall", "floodreport:Peaks")
    result = run(
        "designflood:Design flood from a raster",
        RASTER=raster,
        ARF_REGION=1,
        CATCHMENTS=polygon(box(-1, -1, 1, 1), tc_h=1.0, runoff_c=0.5, curve_number=75.0),
        **dict.fromkeys(outputs, TEMPORARY),
        **{"floodreport:Report": tmp_path / "report.html"},
    )
    row = only(rows(result[outputs[0]]), return_period=100, duration_h=24, basis="continuous")
    assert row["depth_mm"] / row["arf"] == pytest.approx(50 * 2.4 * 1.11)
    assert row["method"].startswith("GEV; Thin-plate spline")
    assert "Short record." in row["warning"]
    assert "Far away." not in row["warning"]
    assert [row["method"] for row in rows(result[outputs[1]])].count("Rational") == 2
    report = Path(result["floodreport:Report"]).read_text("utf-8")
    assert "Design rainfall raster" in report
    assert "Short record." in report


def test_a_script_that_read_a_raster_ends_without_a_crash(raster):
    script = f"""
import gc
from designflood.headless import headless_qgis
gc.disable()
with headless_qgis():
    from support import points, run
    run("catchmentrainfall", RASTER={str(raster)!r}, POINTS=points(dict(A=(1, 1), off=(-5, 1))))
gc.collect()
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT / "tests", check=True)
