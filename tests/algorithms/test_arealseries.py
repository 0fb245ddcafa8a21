import numpy as np
import pytest

from designflood.engine.records.series import Flag
from support import (
    TEMPORARY,
    box,
    gauge_layer,
    only,
    polygon,
    refusal,
    rows,
    run,
    series_of,
    showers,
)

PAIR = {"W": (2, 5), "E": (8, 5)}


def catchment():
    return polygon(box(4, 0, 8, 10), owner="DWS")


@pytest.mark.parametrize(("gaps", "second"), [(0, 4), (1, np.nan)])
def test_each_step_is_the_weighted_mean_and_missing_is_never_zero(gaps, second):
    records = {"W": [8, 4, np.nan, 4], "E": [4, np.nan, np.nan, 8]}
    gauges = gauge_layer(records, PAIR, flags={"W": {3: Flag.INFILLED}})
    (row,) = run("arealseries", GAUGES=gauges, CATCHMENTS=catchment(), GAPS=gaps).rows
    series = series_of(row)
    assert series.depths_mm == pytest.approx([5, second, np.nan, 7], abs=1e-4, nan_ok=True)
    assert series.flags.tolist() == [0, Flag.OBSERVED if gaps else Flag.ESTIMATED, 0, Flag.INFILLED]
    assert (row["station"], row["areal"], row["owner"], row["start"]) == (
        "C",
        1,
        "DWS",
        "1960-10-01",
    )


def test_one_gauge_for_a_large_area_is_pointed_out():
    gauges = gauge_layer({"W": [1, 2]}, {"W": (2, 5)})
    assert "too few gauges" in run("arealseries", GAUGES=gauges, CATCHMENTS=catchment()).warned


def test_the_three_dws_approaches():
    west, east = (showers(1) + showers(seed) / 2 for seed in (2, 3))
    gauges, drawn = gauge_layer({"W": west, "E": east}, PAIR), catchment()
    areal = run("arealseries", GAUGES=gauges, CATCHMENTS=drawn, MAXIMA=TEMPORARY, DURATIONS="1d")

    def fitted(maxima, **parameters):
        return run("atsitefrequency", MAXIMA=maxima, RETURN_PERIODS="10", **parameters).layer

    def maxima_of(layer):
        return run("annualmaxima", GAUGES=layer, DURATIONS="1d").layer

    own = rows(maxima_of(gauges))
    for row in rows(areal["MAXIMA"]):
        w, e = (only(own, station=name, year=row["year"])["depth_mm"] for name in PAIR)
        assert row["depth_mm"] == pytest.approx(w / 4 + 3 * e / 4, abs=1e-3)

    dcr, msr_cs = fitted(maxima_of(areal.layer)), fitted(areal["MAXIMA"])
    msr_ss = run(
        "catchmentrainfall", RAINFALL=fitted(maxima_of(gauges), SITES=gauges), CATCHMENTS=drawn
    ).layer
    (daily,), (weighted,), (stations,) = map(rows, (dcr, msr_cs, msr_ss))
    assert [(r["catchment"], r["arf"]) for r in (daily, weighted, stations)] == [
        ("C", 1),
        ("C", None),
        ("C", None),
    ]
    assert weighted["depth_mm"] == pytest.approx(stations["depth_mm"], rel=0.03)
    sampled = run("samplearf", GAUGES=gauges, CATCHMENTS=drawn, DURATIONS="1d", RETURN_PERIODS="10")
    assert daily["depth_mm"] / weighted["depth_mm"] == pytest.approx(
        sampled.rows[0]["arf"], abs=1e-5
    )

    assert run("applyarf", RAINFALL=msr_cs, CATCHMENTS=drawn, METHOD=2).rows[0]["arf"] < 1
    assert "already areal" in refusal("applyarf", RAINFALL=dcr, CATCHMENTS=drawn, METHOD=2)
    continuous = run("convertduration", RAINFALL=dcr).layer
    (flood,) = run("rational", RAINFALL=continuous, AREA_KM2=2000, TC_H=24, RUNOFF_C=0.5).rows
    assert flood["rainfall_mm"] == pytest.approx(1.11 * daily["depth_mm"])
    assert "no areal reduction" not in flood["warning"]


def test_remote_gauges_never_stand_in_and_doubts_reach_the_design_rainfall():
    local = showers(1)
    local[:3652] = np.nan
    gauges = gauge_layer({"near": local, "far": showers(2)}, {"near": (5, 5), "far": (200, 5)})
    areal = run("arealseries", GAUGES=gauges, CATCHMENTS=catchment())
    assert areal.rows[0]["years"] == 30
    fitted = run("atsitefrequency", MAXIMA=run("annualmaxima", GAUGES=areal.layer).layer)
    assert "too few gauges" in fitted.rows[0]["warning"]
