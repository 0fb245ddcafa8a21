import gzip

import numpy as np
import pytest

from support import layer, only, refusal, rows, run, series_of, shared, write_wide

YEAR = 365


def test_sample_gauges_have_seasons_gaps_and_shared_storms(sample):
    gauges = sample.rows
    assert len(gauges) == 60
    assert all("Synthetic" in gauge["name"] and 500 < gauge["map_mm"] < 900 for gauge in gauges)
    assert 0 < np.mean([gauge["missing_pct"] for gauge in gauges]) < 10
    table = np.genfromtxt(sample["RAINFALL_FILE"], delimiter=",", skip_header=1)[:, 1:]
    assert len(table) == 21915
    month = (np.datetime64("1960-10-01") + np.arange(21915)).astype("datetime64[M]").astype(
        int
    ) % 12
    assert np.nanmean(table[month == 0]) > 5 * np.nanmean(table[month == 6])

    first = gauges[0]["geometry"]
    by_distance = np.argsort([gauge["geometry"].distance(first) for gauge in gauges])
    near, far = (
        np.ma.corrcoef(np.ma.masked_invalid(table[:, [0, other]]).T)[0, 1]
        for other in by_distance[[1, -1]]
    )
    assert near > 0.65 > 0.4 > far > 0


def test_the_sample_follows_its_seed():
    first, again, other = (run("sampledata", YEARS=3, SEED=s).rows[0]["series"] for s in (1, 1, 2))
    assert first == again != other


def test_the_sample_file_imports_as_the_sample_gauges(sample):
    imported = run("importrainfall", INPUT=sample["RAINFALL_FILE"], STATIONS=sample.layer).rows
    for made, read in zip(sample.rows, imported):
        assert made.pop("geometry").equals(read.pop("geometry"))
        assert made == read


def test_blank_years_half_years_and_codes_are_missing_and_counted(tmp_path):
    cells = ["2"] * YEAR + [""] * YEAR + ["3"] * 180 + [""] * 185 + ["4"] * (YEAR + 1)
    cells[10:13] = "-999", "-99.9", "9999"
    gauges = run("importrainfall", INPUT=write_wide(tmp_path / "r.csv", {"A": cells}))
    (gauge,) = gauges.rows
    assert np.isnan(series_of(gauge).depths_mm).sum() == 3 + YEAR + 185
    assert (gauge["years"], gauge["missing_pct"]) == (2, pytest.approx(100 * 553 / 1461, abs=0.01))
    assert all(f"{code} (1)" in gauges.warned for code in ("-999", "-99.9", "9999"))
    maxima = run("annualmaxima", GAUGES=gauges.layer, DURATIONS="1d").rows
    assert {row["year"]: row["depth_mm"] for row in maxima} == {2001: 2, 2004: 4}


def test_ids_match_without_their_leading_zero_and_strays_are_listed(tmp_path):
    file = write_wide(tmp_path / "r.csv", {"0239482": [1, 2], "stray": [3, 4]})
    stations = [{"station": 239482, "lon": 29, "lat": -27, "owner": "DWS"}, {"station": 5}]
    result = run("importrainfall", INPUT=file, STATIONS=layer(stations))
    placed = only(result.rows, station="0239482")
    assert (placed["geometry"].asWkt(), placed["owner"]) == ("Point (29 -27)", "DWS")
    assert only(result.rows, station="stray")["geometry"].isEmpty()
    assert "match no station, and have no position: stray" in result.warned
    assert "have no rainfall: 5" in result.said


def test_a_folder_joins_a_gauges_files_and_names_the_unreadable(tmp_path):
    write_wide(tmp_path / "2000.csv", {"A": [1, 2]})
    (tmp_path / "2001.csv.gz").write_bytes(gzip.compress(b"station,date,mm\nA,2000-10-04,4\n"))
    write_wide(tmp_path / "B.CSV", {"rainfall": [7, 8]})
    (tmp_path / "notes.txt").write_text("Collected by hand.")
    for name in ("INPUT", "FOLDER"):
        result = run("importrainfall", **{name: tmp_path})
        depths = {gauge["station"]: series_of(gauge).depths_mm for gauge in result.rows}
        np.testing.assert_equal(depths, {"A": [1, 2, np.nan, 4], "B": [7, 8]})
        assert "notes.txt is left out" in result.warned


def test_an_impossible_depth_is_kept_and_pointed_out(tmp_path):
    result = run("importrainfall", INPUT=write_wide(tmp_path / "r.csv", {"A": [0, 2016]}))
    assert "Gauge A has 2016 mm on 2000-10-02" in result.warned


@pytest.mark.parametrize("suffix", ["shp", "csv", "geojson"])
def test_a_format_that_cannot_hold_records_is_refused_before_any_work(tmp_path, suffix):
    (tmp_path / "empty.txt").touch()
    message = refusal(
        "importrainfall", INPUT=tmp_path / "empty.txt", OUTPUT=tmp_path / f"g.{suffix}"
    )
    assert "GeoPackage" in message
    assert [path.name for path in tmp_path.iterdir()] == ["empty.txt"]


def test_hourly_maxima_are_continuous_and_short_windows_warn():
    gauges = run("importrainfall", INPUT=shared("data/hourly-elmdon/hourly.csv.gz"))
    assert gauges.rows[0]["map_mm"] == pytest.approx(686, abs=10)
    result = run("annualmaxima", GAUGES=gauges.layer, DURATIONS="30min, 1h, 1d", YEAR_START=1)
    hourly, daily = ([r for r in result.rows if r["duration_h"] == h] for h in (1, 24))
    assert (len(hourly), len(daily), max(row["depth_mm"] for row in hourly)) == (17, 17, 40)
    assert {row["basis"] for row in result.rows} == {"continuous"}
    assert "true maxima are higher" in hourly[0]["warning"]
    assert daily[0]["warning"] is None
    assert "30 min is left out at ELMDON" in result.warned


def test_hours_from_daily_gauges_point_to_the_conversion(sample):
    assert "convertduration" in refusal("annualmaxima", GAUGES=sample.layer, DURATIONS="2h")


def test_a_gauge_with_a_damaged_record_is_left_out(tmp_path):
    file = write_wide(tmp_path / "r.csv", {"A": [1] * YEAR, "B": [2] * YEAR})
    gauges = run("importrainfall", INPUT=file).layer
    cut = rows(gauges)[1]["series"][:40]
    gauges.dataProvider().changeAttributeValues({2: {gauges.fields().indexOf("series"): cut}})
    result = run("annualmaxima", GAUGES=gauges)
    assert {row["station"] for row in result.rows} == {"A"}
    assert "Gauge B is left out. Its stored record is damaged" in result.warned
