import numpy as np
import pandas as pd
import pytest

from designflood.engine.messages import InputError
from designflood.engine.records import maxima
from designflood.engine.records.maxima import annual_maxima
from designflood.engine.records.series import Flag, Series
from designflood.engine.records.years import YearRule, summarise


def daily(depths, start="2000-10-01", step_min=1440):
    return Series.observed(np.datetime64(start), step_min, np.array(depths, float))


def patchy(seed, size=3000):
    generator = np.random.default_rng(seed)
    depths = (generator.gamma(0.3, 12, size) * (generator.random(size) < 0.4)).round(1)
    for start in generator.integers(0, size, 12):
        depths[start : start + generator.integers(1, 50)] = np.nan
    return depths


def test_a_record_comes_back_from_its_stored_form():
    series = daily(patchy(1), "1887-03-02T08:00", 5)
    series.flags[7] = Flag.INFILLED
    back = Series.from_bytes(series.to_bytes())
    assert (back.start, back.step_min) == (series.start, 5)
    np.testing.assert_array_equal(back.depths_mm, series.depths_mm)
    np.testing.assert_array_equal(back.flags, series.flags)


def test_a_record_stored_in_format_1_still_opens():
    stored = bytes.fromhex(
        "444652530100bcc8b7ffffffffffa005000003000000000000001100000000000000"
        "7801636000010f47068603f500050001c97801636062000000070003"
    )
    series = Series.from_bytes(stored)
    assert (str(series.start), series.step_min) == ("1961-01-01T09:00", 1440)
    np.testing.assert_array_equal(series.depths_mm, [0, 12.5, np.nan])
    assert series.flags.tolist() == [Flag.OBSERVED, Flag.ESTIMATED, Flag.OBSERVED]


def test_a_damaged_or_newer_record_is_refused():
    stored = daily(patchy(1)).to_bytes()
    for damaged in (b"", b"rain", stored[:60], stored[:-3], stored[:50] + bytes(9) + stored[59:]):
        with pytest.raises(InputError, match="damaged"):
            Series.from_bytes(damaged)
    with pytest.raises(InputError, match="newer"):
        Series.from_bytes(stored[:4] + b"\x63" + stored[5:])


@pytest.mark.parametrize("seed", range(8))
def test_maxima_equal_a_plain_pandas_calculation(seed):
    month, depths = 1 + 5 * seed % 12, patchy(seed)
    record = pd.Series(depths, pd.date_range("1967-05-20", periods=len(depths)))
    record = record.reindex(pd.date_range("1966-01-01", "1977-12-31"))
    year = record.index.year + ((record.index.month >= month) & (month > 1))
    complete = record.notna().groupby(year).mean() >= 0.9
    found = annual_maxima(daily(depths, "1967-05-20"), [24, 72], YearRule(month, 90))
    for days, own in zip((1, 3), found):
        expected = record.rolling(days).sum().round(4).groupby(year).max()[complete]
        assert len(expected) > 0
        assert own.years.tolist() == expected.index.tolist()
        assert own.depths_mm == pytest.approx(expected.to_numpy())


@pytest.mark.parametrize("seed", range(5))
def test_the_compiled_and_the_plain_windows_agree_exactly(seed):
    series = daily(patchy(seed))
    series.flags[np.random.default_rng(seed).random(len(series)) < 0.2] = Flag.DEFERRED
    edges, lengths = np.array([0, 2, 400, 1500, 3000]), np.array([1, 2, 7, 3000, 3001])
    arguments = (series.depths_mm, series.flags, edges, lengths)
    np.testing.assert_array_equal(
        maxima.largest_windows(*arguments), maxima.largest_windows.plain(*arguments)
    )


def test_a_window_belongs_to_the_year_of_its_last_day():
    depths = np.zeros(730)
    depths[364:366] = 30, 40
    (two_days,) = annual_maxima(daily(depths), [48], YearRule())
    assert dict(zip(two_days.years, two_days.depths_mm)) == {2001: 30, 2002: 70}
    assert two_days.times[1] == np.datetime64("2001-10-01")


def test_a_weekends_total_is_no_one_day_maximum_but_counts_in_a_window_that_covers_it():
    depths = np.zeros(365)
    depths[[10, 102, 103]] = 20, 90, 5
    series = daily(depths)
    series.flags[100:103] = Flag.DEFERRED, Flag.DEFERRED, Flag.ACCUMULATED
    found = annual_maxima(series, [24, 48, 72, 96], YearRule())
    assert [each.depths_mm[0] for each in found] == [20, 20, 90, 95]


def test_a_gap_in_a_complete_year_does_not_lower_the_annual_total():
    depths = np.full(1461, 2.0)
    depths[400:430] = np.nan
    summary = summarise(daily(depths), YearRule())
    assert (summary.complete_years, summary.map_mm) == (4, pytest.approx(730.5))
    assert summary.missing_pct == pytest.approx(100 * 30 / 1461)
