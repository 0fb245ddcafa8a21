"""L-moment scaling, against closed forms, Smithers' tables and real hourly gauges."""

import numpy as np
import pytest

from support import (
    TEMPORARY,
    gauge_layer,
    layer,
    only,
    rainfall,
    refusal,
    rows,
    run,
    shared,
    shared_rows,
)

HOURS = (1, 2, 4, 6, 12, 24)
SLOPE, RATIO, YEARS = 0.3, 1.25, 30
# A seeded sample with a mean of 1.
UNIT = np.random.default_rng(1).gumbel(4, 1, YEARS)
UNIT /= UNIT.mean()


def maxima(station, means, basis="continuous", sample=UNIT):
    return [
        {"station": station, "year": 1980 + i, "duration_h": h, "basis": basis, "depth_mm": m * x}
        for h, m in means.items()
        for i, x in enumerate(sample.tolist())
    ]


def recorder(station, mean_24h=60, slope=SLOPE, hours=(*HOURS, 48), days=True):
    """Synthetic maxima that scale simply."""
    made = maxima(station, {h: mean_24h * (h / 24) ** slope for h in hours})
    fixed = {h: mean_24h * (h / 24) ** slope / RATIO for h in (24, 48)}
    return made + (maxima(station, fixed, "fixed") if days else [])


def daily(station="D", mean=40):
    return maxima(station, {24: mean, 48: mean * 2**SLOPE}, "fixed")


def recorders(**options):
    return layer([row for name in "ABC" for row in recorder(name, **options)])


def scale(**parameters):
    defaults = {"MAXIMA": layer(daily()), "RETURN_PERIODS": "2, 10, 50", "SLOPES": TEMPORARY}
    return run("scalelmoments", **{**defaults, "ERRORS": TEMPORARY, **parameters})


def depth(result, hours, period=50, basis="continuous", **more):
    return only(result.rows, duration_h=hours, return_period=period, basis=basis, **more)


@pytest.fixture(scope="module")
def growth():
    """The 50-year growth factor of UNIT, by Hosking's closed form for the GEV."""
    from scipy.optimize import brentq
    from scipy.special import gamma

    x, j = np.sort(UNIT), np.arange(YEARS)
    b1 = np.mean(x * j / (YEARS - 1))
    b2 = np.mean(x * j * (j - 1) / ((YEARS - 1) * (YEARS - 2)))
    l2, l3 = 2 * b1 - 1, 6 * b2 - 6 * b1 + 1
    k = brentq(lambda k: 2 * (1 - 3**-k) / (1 - 2**-k) - 3 - l3 / l2, -0.9, 0.91)
    return 1 + l2 / (1 - 2**-k) * (1 - (-np.log(0.98)) ** k / gamma(1 + k))


@pytest.mark.parametrize(
    ("hypothesis", "mean_24h"), [(0, 50), (1, 50), (2, 50), (3, 50), (4, 60), (5, 40)]
)
def test_each_hypothesis_recovers_simple_scaling(hypothesis, mean_24h, growth):
    own = recorder("D", 50) if hypothesis in (2, 3) else daily()
    result = scale(MAXIMA=layer(own), RECORDING=recorders(), HYPOTHESIS=hypothesis)
    for hours in (1, 3, 24):
        mean_mm = mean_24h * (hours / 24) ** SLOPE
        assert depth(result, hours)["mean_mm"] == pytest.approx(mean_mm)
        assert depth(result, hours)["depth_mm"] == pytest.approx(mean_mm * growth, rel=1e-5)
    one_day = 48 if hypothesis == 4 else 40
    assert depth(result, 24, basis="fixed")["depth_mm"] == pytest.approx(one_day * growth, rel=1e-5)
    assert f"hypothesis {hypothesis or 6}" in depth(result, 1)["method"]
    assert ("too low" in result.warned) == (hypothesis == 5)
    assert "is below" not in result.warned


def test_each_duration_has_its_own_regional_growth_curve_and_l2_its_own_slope():
    def spreading(name):
        return [
            row
            for h in HOURS
            for row in maxima(
                name, {h: 60 * (h / 24) ** SLOPE}, sample=1 + (UNIT - 1) * (h / 24) ** -0.1
            )
        ]

    recording = layer(spreading("A") + spreading("B"))
    for parameters in ({}, {"MAXIMA": None, "HYPOTHESIS": 2}):
        result = scale(RECORDING=recording, **parameters)
        short, long = (depth(result, h, station=result.rows[0]["station"]) for h in (2, 24))
        excess = [row["depth_mm"] / row["mean_mm"] - 1 for row in (short, long)]
        assert excess[0] / excess[1] == pytest.approx(12**0.1)


def test_a_break_in_slope_is_recovered():
    means = {h: 60 * (max(h, 1) / 24) ** SLOPE * min(h, 1) ** 0.6 for h in (0.25, 0.5, *HOURS)}
    recording = {"RECORDING": layer(maxima("A", means)), "DURATIONS": "15min, 2h", "DAY_RATIO": 1.5}
    broken, straight = scale(BREAK="1h", **recording), scale(**recording)
    assert depth(broken, 0.25)["mean_mm"] == pytest.approx(means[0.25])
    assert depth(broken, 2)["mean_mm"] == pytest.approx(means[2])
    assert depth(straight, 0.25)["mean_mm"] == pytest.approx(60 / 96**SLOPE)
    assert "carried below 1 h" in depth(straight, 0.25)["warning"]
    assert "carried below" not in broken.warned
    assert "one below it" in refusal("scalelmoments", RECORDING=recorders(), BREAK="1h")


def test_sites_take_the_slopes_of_their_own_region():
    regions = {"A": "x", "B": "y", "D": "x", "E": "y", "F": "z"}
    result = scale(
        MAXIMA=layer(daily("D") + daily("E") + daily("F")),
        RECORDING=layer(recorder("A", slope=0.2) + recorder("B", slope=0.4)),
        SITES=layer([{"station": s, "region": r} for s, r in regions.items()]),
    )
    slopes = {row["station"]: row["slope_l1"] for row in rows(result["SLOPES"])}
    assert slopes == pytest.approx({"D": 0.2, "E": 0.4})
    assert "Gauge F is left out. It has no slope" in result.warned


def test_slopes_follow_site_characteristics_but_not_beyond_the_gauges():
    heights = {f"R{i}": 100 * i for i in range(1, 7)}
    gauges = [row for s, m in heights.items() for row in recorder(s, slope=0.2 + m / 4000)]
    sites = [{"station": s, "elevation_m": m} for s, m in {**heights, "D": 200, "E": 3000}.items()]
    result = scale(MAXIMA=layer(daily() + daily("E")), RECORDING=layer(gauges), SITES=layer(sites))
    assert [row["slope_l1"] for row in rows(result["SLOPES"])] == pytest.approx([0.25, 0.35])
    assert "E: It lies beyond the recording gauges in elevation_m" in result.warned


def test_errors_leave_each_gauge_out():
    recording = layer(recorder("A", slope=0.2) + recorder("B", 90, slope=0.4))
    result = scale(RECORDING=recording, DURATIONS="6h")
    errors = rows(result["ERRORS"])
    expected = {1: 0, 2: 4**-0.2 - 1, 3: 0, 4: 1.5 * 4**-0.2 - 1, 5: 4**-0.2 / RATIO - 1}
    for hypothesis, error in {**expected, 6: expected[2]}.items():
        row = only(errors, hypothesis=hypothesis, station="A")
        assert row["bias_pct"] == pytest.approx(100 * error, abs=1e-6)
        assert row["own_hours"] == (hypothesis in (2, 3))
    overall = only(errors, hypothesis=6, station=None, duration_h=None)
    assert overall["mare_pct"] == pytest.approx(50 * (4**0.2 - 4**-0.2))
    assert "Hypothesis 6: 28.1 %" in result.said


def test_without_fixed_days_the_ratio_is_assumed_and_that_is_said():
    result = scale(RECORDING=recorders(days=False))
    assert depth(result, 24)["mean_mm"] == pytest.approx(40 * 1.16)
    assert "Dwyer and Reed" in depth(result, 24)["warning"]
    assert "Not tested: hypothesis 1, 5, 6" in result.said


def test_gauges_give_their_own_fixed_days():
    rain = np.zeros(24 * 365 * 12)
    for year, size in enumerate(10 * UNIT[:12]):
        first = 24 * (365 * year + 100) + 7  # 07:00, so that a reading splits the storm 1:3.
        rain[first : first + 4] = size
    gauges = gauge_layer({"A": rain}, {"A": (0, 0)}, step_min=60)
    assert rows(scale(RECORDING=gauges)["SLOPES"])[0]["day_ratio"] == pytest.approx(4 / 3, rel=1e-4)


def smithers_sites(**changes):
    return [
        {
            "station": str(row["station_id"]),
            "lon": row["lon_deg"],
            "lat": row["lat_deg"],
            "elevation_m": row["altitude_m"],
            "map_mm": row["map_mm"],
            "seasonality": row["seasonality"],
            "concentration_pct": row["concentration_percent"],
            "sea_distance_km": row["distance_to_sea_m"] / 1000,
            "cluster": row["cluster"],
            **changes,
        }
        for row in shared_rows("tables/smithers_appendix_a_stations.csv")
        if row["station_id"] != 61298
    ]


def test_the_regressions_span_the_published_ranges_at_their_stations():
    sites = smithers_sites()
    gauges = [
        row for site in sites for row in maxima(site["station"], {24: 40}, "fixed", UNIT[:10])
    ]
    given = {"MAXIMA": layer(gauges), "SITES": layer(sites), "DURATIONS": "2h"}
    by_6, by_4 = scale(**given), scale(HYPOTHESIS=4, **given)
    slopes, means = rows(by_6["SLOPES"]), rows(by_4["SLOPES"])
    assert "stands in" not in by_6.warned
    # Cluster 5's ranges include the misfiled station.
    for row in shared_rows("tables/smithers_table_49_slope_regression.csv"):
        own = [each["slope_l1"] for each in slopes if each["cluster"] == row["cluster"]]
        if row["l_moment_order"] == 1 and row["cluster"] != 5:
            limits = [row["fitted_min"], row["fitted_max"]]
            assert [min(own), max(own)] == pytest.approx(limits, abs=5e-4)
    for row in shared_rows("tables/smithers_table_42_index_regression.csv"):
        own = [each["mean_24h_mm"] for each in means if each["cluster"] == row["cluster"]]
        if row["status"] == "ambiguous":
            assert not own
        elif row["cluster"] != 5:
            limits = [row["fitted_min_mm"], row["fitted_max_mm"]]
            assert [min(own), max(own)] == pytest.approx(limits, abs=0.05)
    for row in shared_rows("tables/smithers_table_50_24h_to_1day_ratios.csv"):
        assert {s["day_ratio"] for s in slopes if s["cluster"] == row["cluster"]} == {
            row["ratio_mean"]
        }


CEDARA = {
    "station": "D",
    "lon": 30.22722,
    "lat": -29.58694,
    "map_mm": 974,
    "elevation_m": 1340,
    "seasonality": 4,
    "concentration_pct": 50,
    "sea_distance_km": 83.758,
}


def test_a_south_african_site_finds_its_cluster_and_slope(growth):
    slope = (17.08102924 - 0.25883251 * 29.58694 - 0.30461415 * 30.22722 + 0.00025878 * 974) + (
        0.00011395 * 1340 + 0.04999653 * 4 - 0.00475038 * 50 - 0.00000402 * 83758
    )
    row = depth(scale(SITES=layer([CEDARA])), 2)
    assert row["depth_mm"] == pytest.approx(40 * 1.19 / 12**slope * growth, rel=1e-5)
    assert "cluster 3" in row["method"]
    assert "1-day growth curve" in row["warning"]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"lon": 32.5}, "beyond its stations in lon"),
        ({"lon": 30.78}, "beyond those at all its stations"),
        ({"concentration_pct": None}, "needs concentration_pct"),
    ],
)
def test_the_regressions_are_not_extrapolated(change, reason):
    given = {"SITES": layer([{**CEDARA, **change}]), "CLUSTER": 3}
    result = scale(**given)
    assert 0.111 < rows(result["SLOPES"])[0]["slope_l1"] < 0.306
    assert reason in depth(result, 2)["warning"]
    assert reason in refusal("scalelmoments", MAXIMA=layer(daily()), HYPOTHESIS=4, **given)


def test_the_tables_can_be_tested_against_recording_gauges():
    result = scale(RECORDING=recorders(), CLUSTER=13, TABLES_ONLY=True, DURATIONS="24h")
    overall = only(rows(result["ERRORS"]), hypothesis=6, station=None, duration_h=None)
    assert overall["bias_pct"] == pytest.approx(100 * (1.28 / RATIO - 1))


def test_design_rainfall_is_scaled_by_its_mean_or_its_own_growth_curve(growth):
    given = rainfall({24: 100}, "fixed", (50,), mean_mm=40, station="D")
    by_mean = scale(MAXIMA=None, RAINFALL=layer(given), RECORDING=recorders())
    assert depth(by_mean, 6)["depth_mm"] == pytest.approx(50 / 4**SLOPE * growth, rel=1e-5)
    assert depth(by_mean, 24, basis="fixed")["depth_mm"] == 100
    assert "below the fixed one" in depth(by_mean, 24)["warning"]
    assert depth(scale(MAXIMA=None, RAINFALL=layer(given), CLUSTER=13), 24)["depth_mm"] == 128
    for fields, reason in (({}, "mean_mm"), ({"arf": 0.9}, "already areal")):
        table = layer(rainfall({24: 100}, "fixed", **fields))
        assert reason in refusal("scalelmoments", RAINFALL=table, RECORDING=recorders())


def test_depths_that_fall_with_duration_say_so():
    narrow = maxima("D", {48: 44}, "fixed", 1 + (UNIT - 1) * 0.78)
    result = scale(MAXIMA=layer(maxima("D", {24: 40}, "fixed") + narrow), HYPOTHESIS=1)
    assert depth(result, 24)["depth_mm"] < depth(result, 2)["depth_mm"]
    assert "curves cross" in depth(result, 24)["warning"]


def test_bad_input_is_refused_plainly():
    days = gauge_layer({"A": np.ones(4000)}, {"A": (0, 0)})
    germany = layer([{"station": "D", "lon": 11, "lat": 50}])
    cases = [
        ({"RECORDING": layer(daily("A"))}, "It is a daily record"),
        ({"RECORDING": days}, "It is a daily record"),
        ({"RECORDING": recorders(), "HYPOTHESIS": 2}, "need a recording gauge at the site"),
        ({"RECORDING": recorders(slope=-0.7)}, "not between 0 and 1"),
        ({"RECORDING": recorders(hours=(1, 2))}, "needs continuous maxima of 24 h"),
        ({"SITES": germany}, "outside South Africa"),
        ({"MAXIMA": layer(daily()[:YEARS]), "HYPOTHESIS": 1}, "1d and 2d"),
        ({"DURATIONS": "2h, 2d"}, "up to 24 h"),
        ({"DAY_RATIO": "120"}, "from 1 to 2"),
        ({"MAXIMA": None}, "There are no gauges"),
    ]
    for parameters, reason in cases:
        assert reason in refusal("scalelmoments", **{"MAXIMA": layer(daily()), **parameters})


def test_it_leads_from_gauges_to_a_flood(small_sample, tmp_path):
    annual = run("annualmaxima", GAUGES=small_sample.layer).layer
    report = tmp_path / "charts.html"
    scaled = scale(MAXIMA=annual, SITES=small_sample.layer, CLUSTER=3, REPORT=report)
    catchments = {"CATCHMENTS": small_sample["CATCHMENTS"]}
    over = run("catchmentrainfall", RAINFALL=scaled.layer, **catchments)
    reduced = run("applyarf", RAINFALL=over.layer, **catchments)
    peaks = run("rational", RAINFALL=reduced.layer, **catchments).rows
    assert [row["return_period"] for row in peaks] == [2, 10, 50]
    assert 0 < peaks[0]["peak_m3s"] < peaks[1]["peak_m3s"] < peaks[2]["peak_m3s"]
    assert "ntensity" in report.read_text("utf-8")


def test_hidden_hours_of_german_gauges_are_within_smithers_20_per_cent():
    folder = shared("data/hourly-germany-15-gauges")
    gauges = run("importrainfall", INPUT=folder / "hourly.csv.gz", STATIONS=folder / "stations.csv")
    result = scale(
        MAXIMA=None,
        RECORDING=gauges.layer,
        DURATIONS="2h, 3h, 4h, 6h, 8h, 12h, 18h, 24h",
        RETURN_PERIODS="2, 5, 10, 20, 50",
        YEAR_START=1,
    )
    overall = only(rows(result["ERRORS"]), hypothesis=6, station=None, duration_h=None)
    assert overall["gauges"] == 15
    assert overall["mare_pct"] < 20
