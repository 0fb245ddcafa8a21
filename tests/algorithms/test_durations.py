import math

import pytest

from support import layer, only, rainfall, refusal, run


def convert(depths, **parameters):
    result = run("convertduration", RAINFALL=layer(depths), **parameters)
    return {r["duration_h"]: r["depth_mm"] for r in result.rows if r["basis"] == "continuous"}


def test_fixed_days_get_the_guides_factors_and_are_kept():
    days = rainfall({24 * n: 100 * n for n in (1, 2, 3, 4, 5, 6, 7, 10)}, "fixed", station="007")
    result = run("convertduration", RAINFALL=layer(days)).rows
    factors = [r["depth_mm"] / r["duration_h"] * 0.24 for r in result if r["duration_h"] >= 24]
    assert factors == pytest.approx([1.11, 1.07, 1.05, 1.04, 1.03, 1.025, 1.02, 1] + [1] * 8)
    assert {row["station"] for row in result} == {"007"}


@pytest.mark.parametrize(("ratios", "one_hour", "two_hours"), [(0, 0.60, 0.72), (1, 0.41, 0.53)])
def test_shorter_storms_follow_adamson(ratios, one_hour, two_hours):
    depths = convert(rainfall({24: 100}, "fixed"), DURATIONS="1h, 90min", RATIOS=ratios)
    between = one_hour * (two_hours / one_hour) ** math.log2(1.5)
    assert depths == pytest.approx({1: 111 * one_hour, 1.5: 111 * between})


def test_bounds_mean_and_warnings_are_carried():
    day = rainfall({24: 100}, lower_mm=80, upper_mm=130, mean_mm=50, warning="Short.")
    row = only(run("convertduration", RAINFALL=layer(day), DURATIONS="1h").rows, duration_h=1)
    assert (row["lower_mm"], row["upper_mm"], row["mean_mm"]) == pytest.approx((48, 78, 30))
    assert row["warning"] == "Short."


def test_the_users_own_ratios_and_day_factor():
    own = layer([{"duration_h": "0.0833", "ratio": "0.1"}, {"duration_h": "1", "ratio": "0.5"}])
    day = rainfall({24: 100}, "fixed")
    depths = convert(day, DURATIONS="5min, 1h", RATIO_TABLE=own, ONE_DAY_FACTOR=1.2)
    assert list(depths.values()) == pytest.approx([12, 60])
    percent = layer([{"duration_h": 1, "ratio": 50}])
    assert "not percentages" in refusal("convertduration", RAINFALL=layer(day), RATIO_TABLE=percent)


def test_measured_short_durations_win_over_ratios():
    depths = convert(rainfall({1: 30, 24: 100}), DURATIONS="30min, 1h")
    assert depths == pytest.approx({0.5: 30 * 0.46 / 0.60, 1: 30, 24: 100})


def test_nothing_is_extrapolated():
    day = layer(rainfall({24: 100}, "fixed"))
    result = run("convertduration", RAINFALL=day, DURATIONS="5min, 1h, 48h")
    assert [row["duration_h"] for row in result.rows] == [1, 24]
    assert "5 min, 48 h cannot be reached" in result.warned
    assert "cannot be reached" in refusal("convertduration", RAINFALL=day, DURATIONS="48h")


def test_a_longer_storm_never_gets_less_rain():
    assert convert(rainfall({24: 100, 48: 101}, "fixed"), DURATIONS="48h") == pytest.approx(
        {48: 111}
    )


def test_reduced_rainfall_is_not_shortened():
    reduced = layer(rainfall({24: 100}, arf=0.9))
    assert "already areal" in refusal("convertduration", RAINFALL=reduced, DURATIONS="1h")


def test_duplicates_are_refused_unless_a_method_is_picked():
    both = rainfall({24: 100}, method="GEV") + rainfall({24: 120}, method="LP3")
    assert '"GEV", "LP3"' in refusal("convertduration", RAINFALL=layer(both))
    assert convert(both, DURATIONS="24h", TABLE_METHOD="lp3") == {24: 120}
    assert "duplicate rows" in refusal("convertduration", RAINFALL=layer(2 * both[:1]))


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"depth_mm": -999}, "not above 0"),
        ({"arf": 87.8}, "Give a fraction"),
        ({"return_period": 0.01}, "Give years"),
        ({"basis": "daily"}, 'must be "fixed"'),
        ({"depth_mm": None}, "is empty"),
    ],
)
def test_a_bad_row_spoils_only_its_own_gauge(fault, cause):
    table = [*rainfall({24: 100}, station="A"), {**rainfall({24: 90}, station="B")[0], **fault}]
    result = run("convertduration", RAINFALL=layer(table))
    assert {row["station"] for row in result.rows} == {"A"}
    assert "Gauge B is left out" in result.warned
    assert cause in result.warned
