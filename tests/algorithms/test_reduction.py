import pytest

from support import GROUND, box, layer, only, polygon, rainfall, refusal, run, shared_rows

PIETERSEN, ALEXANDER, FSR = range(3)


def test_pietersens_table_5_10_comes_out_capped_at_one():
    printed = shared_rows("tables/pietersen_table_5_10_arf_comparison.csv")
    printed = [row for row in printed if row["method"].startswith("region_")]
    places = {(row["area_km2"], row["method"][-1]) for row in printed}
    catchments = [{"catchment": f"{a}/{r}", "area_km2": a, "arf_region": r} for a, r in places]
    point = rainfall({24: 100, 48: 130, 72: 150}, periods=(2, 50, 100))
    result = run("applyarf", RAINFALL=layer(point), CATCHMENTS=layer(catchments)).rows
    factors = {(r["catchment"], r["duration_h"], r["return_period"]): r["arf"] for r in result}
    assert len(factors) == len(printed) == 405
    for row in printed:
        key = (f"{row['area_km2']}/{row['method'][-1]}", row["duration_h"], row["return_period"])
        tolerance = 0.18 if row["method"] == "region_5" else 0.051
        assert 100 * factors[key] == pytest.approx(min(row["arf_percent"], 100), abs=tolerance)


def test_below_a_day_pietersen_is_scaled_by_the_fsr_and_says_so():
    point = layer(rainfall({8: 80, 24: 100}, upper_mm=120))
    short, day = run("applyarf", RAINFALL=point, AREA_KM2=310, REGION=2).rows
    fsr_short, fsr_day = run("applyarf", RAINFALL=point, AREA_KM2=310, METHOD=FSR).rows
    assert fsr_short["arf"] == pytest.approx(0.882, abs=5e-4)
    assert short["arf"] == pytest.approx(day["arf"] * fsr_short["arf"] / fsr_day["arf"])
    assert (short["depth_mm"], short["upper_mm"]) == pytest.approx(
        (80 * short["arf"], 120 * short["arf"])
    )
    assert "FSR(D)/FSR(24 h)" in short["warning"]
    assert day["warning"] is None


def test_alexander_gives_the_errata_value_for_a_drawn_catchment():
    drawn = polygon(box(0, 0, 31, 10))
    (row,) = run(
        "applyarf", RAINFALL=layer(rainfall({8: 110})), CATCHMENTS=drawn, METHOD=ALEXANDER
    ).rows
    assert row["arf"] == pytest.approx(0.902, abs=5e-4)


@pytest.mark.parametrize("method", range(3))
def test_short_storms_over_large_areas_are_left_out_with_a_warning(method):
    point = layer(rainfall({5 / 60: 15, 6: 80, 24: 100}))
    result = run("applyarf", RAINFALL=point, AREA_KM2=5000, METHOD=method, REGION=1)
    assert [row["duration_h"] for row in result.rows] == [6, 24]
    assert "Catchment 1 (5 min) is left out" in result.warned


def test_pietersen_warns_outside_its_published_range_and_stops_beyond_its_valid_one():
    point = layer(rainfall({24: 100}, periods=(200, 500, 10_000)))
    result = run("applyarf", RAINFALL=point, AREA_KM2=100, REGION=1)
    assert [bool(row["warning"]) for row in result.rows] == [False, True]
    assert "(10000 years) is left out" in result.warned
    assert "30,000 km²" in refusal("applyarf", RAINFALL=point, AREA_KM2=40_000, REGION=1)


def test_areal_depth_never_falls_with_duration():
    point = layer(rainfall({24: 100, 48: 90}))
    day, longer = run("applyarf", RAINFALL=point, AREA_KM2=100, METHOD=FSR).rows
    assert longer["depth_mm"] == day["depth_mm"]
    assert "raised" in longer["warning"]


def test_reducing_twice_and_reducing_without_a_region_are_refused():
    point = layer(rainfall({24: 100}))
    assert "needs a region" in refusal("applyarf", RAINFALL=point, AREA_KM2=100)
    once = run("applyarf", RAINFALL=point, AREA_KM2=100, REGION=1).layer
    assert "only once" in refusal("applyarf", RAINFALL=once, AREA_KM2=100, REGION=1)


def test_each_catchment_takes_its_own_rainfall_and_never_anothers():
    table = (
        rainfall({24: 100}, catchment="01") + rainfall({24: -1}, catchment="2") + rainfall({24: 50})
    )
    catchments = layer([{"catchment": name, "area_km2": 1} for name in (1, 2, 3)])
    result = run("applyarf", RAINFALL=layer(table), CATCHMENTS=catchments, METHOD=ALEXANDER)
    assert {row["catchment"]: row["depth_mm"] for row in result.rows} == {"1": 100, "3": 50}
    assert only(result.rows, catchment="1")["arf"] == 1


def test_rainfall_at_several_gauges_points_to_catchment_rainfall():
    table = layer(rainfall({24: 100}, station="A") + rainfall({24: 90}, station="B"))
    assert "Catchment rainfall" in refusal("applyarf", RAINFALL=table, AREA_KM2=9, METHOD=FSR)


@pytest.mark.parametrize(
    ("method", "inside", "outside"),
    [
        (3, (310, 8), (20_000, 24)),
        (4, (100, 1), (900, 24)),
        (5, (5000, 24), (100, 24)),
        (6, (100, 6), (100, 96)),
        (7, (300, 7), (300, 48)),
        (8, (1000, 24), (1000, 6)),
        (9, (500, 6), (3000, 12)),
    ],
)
def test_each_further_formula_warns_outside_its_range(method, inside, outside):
    def warning(area_km2, hours):
        given = {"RAINFALL": layer(rainfall({hours: 80})), "AREA_KM2": area_km2, "METHOD": method}
        return run("applyarf", **given, ARR_REGION=3 * (method == 9)).rows[0]["warning"] or ""

    assert "outside its published range" not in warning(*inside)
    assert "outside its published range" in warning(*outside)


def test_van_wyks_factor_follows_the_point_intensity():
    (row,) = run("applyarf", RAINFALL=layer(rainfall({0.5: 50})), AREA_KM2=100, METHOD=4).rows
    assert row["arf"] == pytest.approx(0.78995, abs=1e-5)
    assert "storm-centred" in row["warning"]


def test_arr_takes_its_region_from_a_field():
    catchment = layer([{"area_km2": 245.07, "arr_region": "east coast north"}])
    (row,) = run(
        "applyarf", RAINFALL=layer(rainfall({24: 100})), CATCHMENTS=catchment, METHOD=9
    ).rows
    assert row["arf"] == pytest.approx(0.929, abs=5e-4)


def test_regions_as_polygons_are_weighted_by_area():
    given = {"RAINFALL": layer(rainfall({24: 100})), "CATCHMENTS": polygon(box(0, 0, 40, 25))}
    one, three = (run("applyarf", **given, REGION=n).rows[0]["arf"] for n in (1, 3))

    def regions(**shapes):
        return layer([{"name": n[1:], "wkt": s} for n, s in shapes.items()], "Polygon", GROUND)

    split = regions(r1=box(-9, -9, 10, 50), r3=box(10, -9, 90, 50))
    (row,) = run("applyarf", **given, REGION_LAYER=split).rows
    assert (row["arf"], row["warning"]) == (pytest.approx(one / 4 + 3 * three / 4, abs=1e-5), None)
    assert "region 3 (75 %) + 1 (25 %)" in row["method"]
    assert run("applyarf", **given, REGION_LAYER=split, REGION=1).rows[0]["arf"] == one
    (row,) = run("applyarf", **given, REGION_LAYER=regions(r3=box(10, -9, 90, 50))).rows
    assert (row["arf"], row["warning"]) == (three, '"Regions as polygons" covers only 75 % of it.')
    assert "none of the regions" in refusal(
        "applyarf", **given, REGION_LAYER=regions(r1=box(60, 0, 70, 9))
    )
    assert 'no region "9"' in refusal(
        "applyarf", **given, REGION_LAYER=regions(r9=box(0, 0, 70, 70))
    )


def test_each_formula_reads_its_own_field_of_the_regions():
    record = {"arf_region": "1", "arr_region": "SE Coast", "wkt": box(-9, -9, 99, 99)}
    given = {"RAINFALL": layer(rainfall({24: 100})), "CATCHMENTS": polygon(box(0, 0, 40, 25))}
    (row,) = run(
        "applyarf", **given, METHOD=9, REGION_LAYER=layer([record], "Polygon", GROUND)
    ).rows
    assert "region SE Coast" in row["method"]


def test_the_field_of_the_regions_can_be_picked():
    regions = layer([{"name": "1", "Zone No": 4, "wkt": box(-9, -9, 99, 99)}], "Polygon", GROUND)
    given = {"RAINFALL": layer(rainfall({24: 100})), "CATCHMENTS": polygon(box(0, 0, 40, 25))}
    (row,) = run("applyarf", **given, REGION_LAYER=regions, REGION_FIELD="Zone No").rows
    assert row["method"].endswith("region 4")
