import numpy as np
import pytest

from support import TEMPORARY, layer, only, points, refusal, rows, run, shared_rows

GOOD = np.random.default_rng(1).gumbel(50, 15, 40).round(1)


def maxima(stations, **fields):
    fields = {"duration_h": 24, "basis": "fixed", **fields}
    return [
        {"station": station, "year": 1950 + n, "depth_mm": float(depth), **fields}
        for station, depths in stations.items()
        for n, depth in enumerate(depths)
    ]


def test_grootdraai_gets_lmoms_parameters():
    peaks = [row["peak_m3s"] for row in shared_rows("reference/grootdraai.csv")]
    result = run("atsitefrequency", MAXIMA=layer(maxima({"G": peaks})), FITS=TEMPORARY)
    (fit,) = rows(result["FITS"])
    expected = (289.3385, 236.0550, -0.2307747)
    assert (fit["location"], fit["scale"], fit["shape"]) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("distribution", range(5))
def test_each_distribution_recovers_a_long_gumbel_record_roughly(distribution):
    depths = 50 - 15 * np.log(-np.log((np.arange(500) + 0.5) / 500))
    table = layer(maxima({"A": depths}))
    result = run("atsitefrequency", MAXIMA=table, DISTRIBUTION=distribution, RETURN_PERIODS="10")
    (row,) = result.rows
    assert row["depth_mm"] == pytest.approx(50 + 15 * 2.2504, rel=0.01)
    assert row["lower_mm"] < row["depth_mm"] < row["upper_mm"]
    assert (row["mean_mm"], row["arf"], row["warning"]) == (
        pytest.approx(depths.mean()),
        None,
        None,
    )


def test_constant_dry_and_short_gauges_are_left_out_by_name():
    stations = {"good": GOOD, "flat": [30] * 40, "dry": [0] * 35 + [5, 9, 14], "short": GOOD[:3]}
    result = run("atsitefrequency", MAXIMA=layer(maxima(stations)))
    assert {row["station"] for row in result.rows} == {"good"}
    assert "Gauge flat is left out. 40 of its 40 annual maxima are 30 mm" in result.warned
    assert "Gauge dry is left out. 35 of its 38 annual maxima are 0 mm" in result.warned
    assert "Gauge short is left out. It has 3 complete years" in result.warned


def test_losing_every_gauge_is_an_error_that_says_why():
    assert "at least 10" in refusal("atsitefrequency", MAXIMA=layer(maxima({"A": GOOD[:4]})))


def test_a_zero_has_no_logarithm():
    table = layer(maxima({"A": [0, *GOOD]}))
    assert "no logarithm" in refusal("atsitefrequency", MAXIMA=table, DISTRIBUTION=3)
    assert "no rain at all" in run("atsitefrequency", MAXIMA=table).rows[0]["warning"]


def test_rows_beyond_twice_the_record_warn_in_the_row_and_the_log():
    result = run("atsitefrequency", MAXIMA=layer(maxima({"A": GOOD})), RETURN_PERIODS="80, 81")
    within, beyond = result.rows
    assert within["warning"] is None
    assert "twice the record" in beyond["warning"]
    assert "A: The return period is more than twice" in result.warned


def test_bounds_depend_on_the_seed_and_not_on_the_other_gauges():
    def upper(stations, seed):
        result = run("atsitefrequency", MAXIMA=layer(maxima(stations)), SEED=seed)
        return only(result.rows, station="A", return_period=100)["upper_mm"]

    assert upper({"A": GOOD}, 1) == upper({"B": GOOD[5:], "A": GOOD}, 1) != upper({"A": GOOD}, 2)


def test_a_bare_table_of_text_says_what_was_assumed():
    bare = [{"Depth (mm)": f"{depth}".replace(".", ",")} for depth in GOOD] + [
        {"Depth (mm)": "-999"}
    ]
    result = run("atsitefrequency", MAXIMA=layer(bare))
    expected = run("atsitefrequency", MAXIMA=layer(maxima({"1": GOOD}))).rows
    assert [row["depth_mm"] for row in result.rows] == pytest.approx(
        [r["depth_mm"] for r in expected]
    )
    assert all(said in result.warned for said in ("for 1 d", "taken to be fixed", "missing: 1 (1)"))
    told = run("atsitefrequency", MAXIMA=layer(bare), TABLE_DURATION="2h", TABLE_BASIS=2).rows[0]
    assert (told["duration_h"], told["basis"]) == (2, "continuous")


def test_a_repeated_year_is_refused():
    assert "two 1 d maxima for 1950" in refusal(
        "atsitefrequency", MAXIMA=layer(2 * maxima({"A": GOOD}))
    )


def test_sites_give_positions_and_their_other_fields():
    sites = points({"0239482": (1, 2)}, map_mm=700, owner="DWS")
    row = run("atsitefrequency", MAXIMA=layer(maxima({239482: GOOD})), SITES=sites).rows[0]
    assert (row["geometry"].asWkt(), row["map_mm"], row["owner"]) == ("Point (1 2)", 700, "DWS")


def test_an_areal_record_becomes_catchment_rainfall_that_is_not_reduced_again():
    result = run("atsitefrequency", MAXIMA=layer(maxima({"Dam": GOOD}, areal=1)))
    assert {(row["catchment"], row["arf"]) for row in result.rows} == {("Dam", 1)}
    assert "already areal" in refusal("applyarf", RAINFALL=result.layer, AREA_KM2=50, METHOD=2)


def test_curves_that_cross_are_marked():
    table = maxima({"A": GOOD}) + maxima({"A": 0.5 * GOOD + 35}, duration_h=48)
    result = run("atsitefrequency", MAXIMA=layer(table), RETURN_PERIODS="2, 50").rows
    assert [bool(row["warning"]) for row in result] == [False, False, False, True]
