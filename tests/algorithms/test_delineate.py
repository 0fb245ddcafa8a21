"""Catchments from analytic surfaces, and from the SRTM of Swellendam."""

import math

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsCoordinateReferenceSystem
from support_terrain import surface, valley

from support import GROUND, TEMPORARY, box, layer, only, polygon, refusal, rows, run, shared

SWELLENDAM = {
    "srtm_41_19_4326.tif": ("20.71069,-33.91980 [EPSG:4326]", 187.7),
    "srtm_41_19.tif": ("1028157.6,6231971.5 [EPSG:32733]", 188.6),
}
MEASURES = ("area_km2", "length_km", "centroid_length_km", "river_slope", "catchment_slope")


def outlets(**fields):
    places = {name: fields.pop(name) for name in list(fields) if name.istitle()}
    records = [{"catchment": n, "wkt": f"POINT({x} {y})", **fields} for n, (x, y) in places.items()]
    return layer(records, "Point", GROUND)


def lines(*texts, **fields):
    return layer([{"wkt": f"LINESTRING({text})", **fields} for text in texts], "LineString", GROUND)


@pytest.fixture
def vee(tmp_path):
    return surface(tmp_path / "vee.tif", valley)


@pytest.mark.parametrize("name", SWELLENDAM)
def test_swellendam_has_the_area_that_pyflwdir_finds(name):
    point, area_km2 = SWELLENDAM[name]
    result = run("delineate", DEM=shared(f"data/dem-south-africa-swellendam/{name}"), POINT=point)
    (row,) = result.rows
    assert row["area_km2"] == pytest.approx(area_km2, rel=0.02)
    assert (row["warning"], row["geometry"].isGeosValid()) == (None, True)
    assert "cells of exactly 0" in result.warned


@pytest.mark.parametrize("degrees", [0, 10, 22.5, 45])
def test_a_straight_channel_has_its_length_and_slope_at_any_angle_to_the_grid(tmp_path, degrees):
    def trough(x, y):
        turn = math.radians(degrees)
        along, across = x * np.sin(turn) + y * np.cos(turn), x * np.cos(turn) - y * np.sin(turn)
        channel = (abs(across) < 0.04) & (abs(along - 2.4) < 2.625)
        banks = np.where((abs(across) < 0.2) & (abs(along - 1) < 0.3), 200, np.nan)
        return np.where(channel, 100 + 20 * along, banks)

    dem = surface(tmp_path / "dem.tif", trough)
    (row,) = run("delineate", DEM=dem, OUTLETS=outlets(A=(0, 0)), SNAP_DISTANCE_M=0).rows
    assert row["length_km"] == pytest.approx(5.025, rel=0.008)
    for name in ("river_slope", "slope_1085", "slope_equal_area"):
        assert row[name] == pytest.approx(0.02, rel=0.01)


def test_a_valley_has_the_closed_forms_of_its_area_slopes_and_lengths(vee):
    result = run("delineate", DEM=vee, OUTLETS=outlets(A=(0, 0)), WATERCOURSES=TEMPORARY)
    (row,), (course,) = result.rows, rows(result["WATERCOURSES"])
    assert row["area_km2"] == pytest.approx(2.05 * 4.05, rel=1e-4)
    assert row["length_km"] == pytest.approx(4 + 1.025, rel=1e-4)
    assert row["centroid_length_km"] == pytest.approx(2, rel=1e-3)
    # The river's cells and the ridges' have less, from both sides of their crease.
    sides = np.r_[np.full(38, 0.05), 0.025, 0.025, 0]
    assert row["catchment_slope"] == pytest.approx(np.hypot(sides, 0.01).mean(), rel=0.002)
    assert row["slope_shares"] == "7.3, 92.7, 0.0, 0.0"
    reaches_m = np.diff(np.interp(np.linspace(0, 91.25, 21), (0, 40, 91.25), (0, 4000, 5025)))
    by_hand = (5025 / (reaches_m / np.sqrt(91.25 / 20 / reaches_m)).sum()) ** 2
    assert row["river_slope"] == row["slope_taylor_schwarz"] == pytest.approx(by_hand, rel=1e-4)
    channel_h = (0.87 * row["length_km"] ** 2 / (1000 * row["river_slope"])) ** 0.385
    assert row["tc_h"] == pytest.approx((2 - 0.5 * math.log10(8.3025)) * channel_h, rel=1e-4)
    assert course["geometry"].length() == pytest.approx(row["length_km"], rel=1e-5)
    assert course["geometry"].vertexAt(0).z() == pytest.approx(500 + 40 + 51.25, abs=0.01)
    assert row["warning"] is None


def test_overland_flow_is_kerbys_and_the_rest_is_the_channels(vee):
    def tc_h(**options):
        given = {"OUTLETS": outlets(A=(0, 0), overland_km=1.0, roughness=0.4), **options}
        return run("delineate", DEM=vee, KOVACS=False, **given).rows[0]["tc_h"]

    by_hand = 0.604 * (0.4 / 0.05**0.5) ** 0.467 + (0.87 * 4**2 / 10) ** 0.385
    assert tc_h() == pytest.approx(by_hand, rel=0.005)
    assert tc_h(ROUND_TC=True) == 2


def test_nested_outlets_each_get_their_whole_catchment_and_keep_their_fields(vee):
    given = outlets(Low=(0, 0), Same=(0, 0), High=(0, 2), Off=(50, 0), veld_zone="4")
    result = run("delineate", DEM=vee, OUTLETS=given)
    areas = {row["catchment"]: row["area_km2"] for row in result.rows}
    assert areas == pytest.approx({"Low": 8.3025, "Same": 8.3025, "High": 2.05**2}, rel=1e-4)
    assert {row["veld_zone"] for row in result.rows} == {"4"}
    assert "Catchment Off is left out. It lies outside the DEM" in result.warned


def test_an_outlet_one_cell_off_the_stream_is_snapped_and_the_move_is_reported(vee):
    result = run("delineate", DEM=vee, OUTLETS=outlets(A=(0.05, 0)))
    assert only(result.rows, snap_m=50)["area_km2"] == pytest.approx(8.3025, rel=1e-4)
    assert "moved 50 m, and drains 8.30" in result.said


def test_beside_a_confluence_an_outlet_stays_on_its_tributary_and_is_warned_of(tmp_path):
    def forked(x, y):
        branch = 520 + 12 * x + 60 * abs(y - 2)
        return np.where(
            x > 0, np.minimum(branch, valley(x, y) + 300 * (x - 1).clip(0)), valley(x, y)
        )

    dem = surface(tmp_path / "dem.tif", forked, half_km=3)
    (row,) = run("delineate", DEM=dem, OUTLETS=outlets(A=(0.1, 2)), STREAM_AREA_KM2=0.3).rows
    assert (row["snap_m"], row["geometry"].boundingBox().xMinimum()) == pytest.approx(
        (0, 0.075), abs=1e-3
    )
    (main,) = run("delineate", DEM=dem, OUTLETS=outlets(A=(0, 1.95))).rows
    assert main["area_km2"] > row["area_km2"] + 1
    known = outlets(A=(0.1, 2), expected_area_km2=main["area_km2"])
    (moved,) = run("delineate", DEM=dem, OUTLETS=known).rows
    assert moved["area_km2"] == pytest.approx(main["area_km2"], rel=0.05)
    (near,) = run("delineate", DEM=dem, OUTLETS=outlets(A=(0, 2.1))).rows
    assert near["snap_m"] == pytest.approx(0, abs=1e-3)
    assert "Another stream" in near["warning"]


@pytest.mark.parametrize(
    ("code", "nodata"), [(-9999, -9999), (-9999, None), (np.nan, None), (0, None)]
)
def test_gaps_are_crossed_and_left_out_of_the_slopes_however_they_are_marked(
    tmp_path, code, nodata
):
    def holed(x, y):
        return np.where((abs(x) < 0.26) & (abs(y - 2) < 0.26), code, valley(x, y))

    dem = surface(tmp_path / "dem.tif", holed, nodata=nodata)
    (row,) = run("delineate", DEM=dem, OUTLETS=outlets(A=(0, 0))).rows
    assert row["area_km2"] == pytest.approx(8.3025, rel=1e-4)
    assert row["catchment_slope"] == pytest.approx(0.049, rel=0.01)
    assert row["outlet_elevation_m"] == 500
    assert "no heights for 4 %" in row["warning"]


def test_a_catchment_that_reaches_the_edge_may_be_cut_off(tmp_path):
    dem = surface(tmp_path / "dem.tif", valley, half_km=3)
    (row,) = run("delineate", DEM=dem, OUTLETS=outlets(A=(0, 0))).rows
    assert "may be cut off" in row["warning"]
    floods = run(
        "regionalmaximumflood", CATCHMENTS=run("delineate", DEM=dem, POINT="0,0").layer, K_REGION=5
    )
    assert all("may be cut off" in peak["warning"] for peak in floods.rows)


def test_a_burnt_culvert_takes_the_river_through_an_embankment(tmp_path):
    def dammed(x, y):  # The road is lowest to the east, where it would spill.
        return np.where(abs(y - 1) < 0.03, np.maximum(valley(x, y), 530 - 10 * x), valley(x, y))

    given = {"DEM": surface(tmp_path / "dem.tif", dammed), "POINT": "0,1", "SNAP_DISTANCE_M": 0}
    assert "no watercourse" in refusal("delineate", **given)
    (row,) = run("delineate", **given, STREAMS=lines("0 4, 0 -6"), BURN_DEPTH_M=30).rows
    assert row["area_km2"] == pytest.approx(2.05 * 3.05, rel=0.02)
    assert row["outlet_elevation_m"] == 510.5


def test_a_pan_is_subtracted_from_the_area_and_the_shape(vee):
    pan = polygon(box(0.5, 1, 3, 3))
    (row,) = run("delineate", DEM=vee, OUTLETS=outlets(A=(0, 0)), INEFFECTIVE=pan).rows
    assert row["total_area_km2"] == pytest.approx(8.3025, rel=1e-4)
    assert row["area_km2"] == pytest.approx(8.3025 - 0.525 * 2, rel=1e-4)
    assert (row["geometry"].area(), row["warning"]) == (pytest.approx(7.2525, rel=1e-4), None)


def test_a_dem_beyond_the_limit_is_refused_before_it_is_read(tmp_path):
    huge = gdal.GetDriverByName("VRT").Create(str(tmp_path / "huge.vrt"), 200_000, 200_000, 1)
    huge.SetGeoTransform((0, 0.03, 0, 0, 0, -0.03))
    huge.SetProjection(QgsCoordinateReferenceSystem(GROUND).toWkt())
    del huge
    assert "limit is 250,000,000" in refusal("delineate", DEM=tmp_path / "huge.vrt", POINT="1,-1")


def test_a_level_dem_and_a_missing_outlet_are_refused(tmp_path, vee):
    level = surface(tmp_path / "level.tif", lambda x, y: 0 * x + 50, half_km=1)
    assert "no fall" in refusal("delineate", DEM=level, POINT="0.5,0")
    assert "must be an outlet" in refusal("delineate", DEM=vee)


def test_drawn_polygons_measure_as_delineated_ones_do_in_every_crs(vee):
    delineated = run("delineate", DEM=vee, OUTLETS=outlets(A=(0, 0)))
    expected = [delineated.rows[0][name] for name in MEASURES]
    for crs in ("EPSG:4326", "EPSG:3857", "EPSG:32735", "EPSG:2053"):
        drawn = run(
            "native:reprojectlayer", INPUT=delineated.layer, TARGET_CRS=crs, OUTPUT=TEMPORARY
        )
        (row,) = run("catchmentcharacteristics", DEM=vee, CATCHMENTS=drawn.layer).rows
        assert [row[name] for name in MEASURES] == pytest.approx(expected, rel=1e-3)
        assert row["warning"] is None


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", "EPSG:32735", "EPSG:2053"])
def test_one_basin_measures_the_same_on_a_dem_in_any_crs(tmp_path, crs):
    fine = surface(tmp_path / "fine.tif", lambda x, y: 100 + 20 * np.hypot(x, y), cell_km=0.025)
    gdal.Warp(str(tmp_path / "dem.tif"), str(fine), dstSRS=crs, resampleAlg="bilinear")
    given = {"CATCHMENTS": polygon("POLYGON((0 0, 2 4, 0 5, -2 4, 0 0))")}
    given["WATERCOURSES"] = lines("0 0.1, 0 5")
    (row,) = run("catchmentcharacteristics", DEM=tmp_path / "dem.tif", **given).rows
    assert [row[name] for name in MEASURES] == pytest.approx([10, 4.9, 2.9, 0.02, 0.02], rel=0.002)


def test_of_a_mapped_network_the_longest_way_up_is_taken(tmp_path):
    dem = surface(tmp_path / "dem.tif", lambda x, y: 100 + 20 * np.hypot(x, y))
    network = lines("0 -1, 0 2, 0 3", "1.5 4, 0 2", "-0.5 1.5, 0 1", "4 4, 5 5")
    catchment = polygon(box(-2, 0, 1.6, 4.1))
    (row,) = run(
        "catchmentcharacteristics", DEM=dem, CATCHMENTS=catchment, WATERCOURSES=network
    ).rows
    assert (row["length_km"], row["warning"]) == (pytest.approx(2 + 2.5, rel=1e-4), None)
    short = lines("0 0, 0 2", catchment="C")
    (row,) = run("catchmentcharacteristics", DEM=dem, CATCHMENTS=catchment, WATERCOURSES=short).rows
    assert "ends 1.6 km from the boundary" in row["warning"]


def test_a_polygon_that_is_no_catchment_on_the_dem_is_named(vee):
    shapes = {"Good": box(-1, 0, 1, 4), "Ridge": box(0.1, 0, 1.9, 4), "Away": box(20, 0, 21, 1)}
    drawn = layer([{"catchment": n, "wkt": s} for n, s in shapes.items()], "Polygon", GROUND)
    result = run("catchmentcharacteristics", DEM=vee, CATCHMENTS=drawn)
    assert [row["catchment"] for row in result.rows] == ["Good"]
    assert "Ridge is left out. On the DEM, only" in result.warned
    assert "Away is left out. It lies outside the DEM" in result.warned


def test_the_sample_dem_gives_the_sample_catchment_and_a_long_section(sample, tmp_path):
    report = tmp_path / "report.html"
    (row,) = run("delineate", DEM=sample["DEM"], OUTLETS=sample["OUTLETS"], REPORT=report).rows
    assert row["area_km2"] == pytest.approx(rows(sample["CATCHMENTS"])[0]["area_km2"], rel=0.05)
    assert row["warning"] is None
    text = report.read_text("utf-8")
    assert text.count("data:image/svg+xml") == 2
    assert "long section" in text
    assert "synthetic data" in text


def test_the_slope_classes_reach_the_runoff_coefficient(vee):
    drawn = run("delineate", DEM=vee, OUTLETS=outlets(A=(0, 0))).layer
    typed = polygon(box(0, 0, 1, 1), slope_shares="7.3, 92.7, 0, 0")
    given = {"SOIL_GROUP": 1, "LAND_COVER": 1, "MAP_MM": 700}
    own, expected = (run("runoffparameters", CATCHMENTS=c, **given).rows for c in (drawn, typed))
    assert 0 < own[0]["runoff_c"] == expected[0]["runoff_c"]


def test_a_table_of_outlets_without_points_is_told_the_way_out(vee):
    table = layer([{"catchment": "A", "lon": 29, "lat": -27}])
    assert "Create points layer" in refusal("delineate", DEM=vee, OUTLETS=table)


def test_an_outlet_in_a_lake_is_told_that_more_drains_past_it(tmp_path):
    def flooded(x, y):
        return np.where((abs(x) < 1) & (y >= 0) & (y < 4), valley(x, y).clip(530), valley(x, y))

    dem = surface(tmp_path / "dem.tif", flooded)
    (row,) = run("delineate", DEM=dem, OUTLETS=outlets(A=(0.3, 0.5))).rows
    assert "on a flat, a lake or a hollow" in row["warning"]


def test_rivers_that_meet_at_the_outlet_are_measured_from_it(vee):
    given = {
        "CATCHMENTS": polygon(box(-1, 0, 1, 4)),
        "WATERCOURSES": lines("0 0, 0 4", "0 0, 1 0.3"),
    }
    (row,) = run("catchmentcharacteristics", DEM=vee, **given).rows
    assert (row["length_km"], row["river_slope"]) == pytest.approx((4, 0.01), rel=1e-4)


def test_the_watercourse_does_not_start_in_an_ineffective_area(vee):
    given = {"DEM": vee, "INEFFECTIVE": polygon(box(-2, 2.025, 2, 5))}
    for algorithm, place in (
        ("delineate", {"OUTLETS": outlets(A=(0, 0))}),
        ("catchmentcharacteristics", {"CATCHMENTS": polygon(box(-1.025, -0.025, 1.025, 4.025))}),
    ):
        (row,) = run(algorithm, **given, **place).rows
        assert (row["length_km"], row["warning"]) == (pytest.approx(3.025, rel=1e-4), None)


def test_a_slope_in_percent_shows_as_an_impossible_fall():
    given = {"SDF_BASIN": 1, "AREA_KM2": 1357, "LENGTH_KM": 94, "SLOPE_1085": 0.2}
    assert "0.2 is unusual" in run("standarddesignflood", **given).rows[0]["warning"]
