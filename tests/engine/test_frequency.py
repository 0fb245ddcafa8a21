import math

import numpy as np
import pytest
from scipy import stats

from designflood.engine.frequency import distributions as d
from designflood.engine.frequency import gev
from designflood.engine.frequency.bounds import BoundsSimulation
from designflood.engine.frequency.moments import (
    Summary,
    cunnane_return_periods,
    l_moments,
    product_moment_summary,
)
from support import shared_rows


@pytest.fixture
def grootdraai():
    return np.array([row["peak_m3s"] for row in shared_rows("reference/grootdraai.csv")])


def test_l_moments_of_one_to_ten_are_those_of_the_errata():
    assert l_moments(np.arange(1, 11)) == pytest.approx([5.5, 11 / 6, 0, 0], abs=1e-12)


def test_l_moments_match_lmom(grootdraai):
    expected = shared_rows("reference/grootdraai_lmoments.csv")[0]
    names = ("l_1", "l_2", "t_3", "t_4", "t_5")
    assert l_moments(grootdraai, 5) == pytest.approx([expected[n] for n in names], rel=1e-12)


@pytest.mark.parametrize("size", [5, 16, 25, 61, 130])
def test_many_samples_at_once_give_what_each_gives_alone_even_with_ties(size):
    samples = np.random.default_rng(1).gamma(2, 10, (9000, size)).round()
    alone = [l_moments(sample) for sample in samples[::500]]
    assert l_moments(samples)[::500] == pytest.approx(np.array(alone), abs=1e-12)


def test_product_moments_are_those_that_dws_prints_for_grootdraai(grootdraai):
    assert product_moment_summary(grootdraai) == pytest.approx((494.586, 413.507, 1.62318), 3e-6)
    logs = product_moment_summary(np.log10(grootdraai))
    assert logs == pytest.approx((2.55351, 0.36065, -0.07792), abs=1e-5)


@pytest.mark.parametrize(("name", "distribution"), [("gev", d.GEV), ("gum", d.GUMBEL)])
def test_fits_match_lmom_over_the_whole_range_of_skewness(name, distribution):
    inputs = {row["case"]: row for row in shared_rows("reference/lmom_grid_inputs.csv")}
    fits = shared_rows("reference/lmom_grid_fits.csv")
    fits = [row for row in fits if row["dist"] == name and row["use"] == "reference"]
    assert len(fits) > 20
    for fit in fits:
        summary = Summary(*(np.array(inputs[fit["case"]][key]) for key in ("l1", "l2", "t3")))
        quantiles = distribution.quantiles(distribution.estimate(summary), [2, 10, 100])
        expected = [fit["q_0.5"], fit["q_0.9"], fit["q_0.99"]]
        assert quantiles == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("k", [-0.3, -0.1, -0.002, 0.0, 0.002, 0.2, 0.9])
def test_gev_by_moments_recovers_the_parent_from_scipys_moments(k):
    mean, variance, skew = stats.genextreme(k, 50, 12).stats("mvs")
    fitted = d.GEV_BY_MOMENTS.estimate(Summary(mean, np.sqrt(variance), skew))
    assert fitted == pytest.approx((50, 12, k), abs=1e-4)


def test_gev_is_smooth_through_the_gumbel_case():
    k = np.array([-1e-9, 0, 1e-9])
    assert gev.l_skewness(k) == pytest.approx(math.log(9 / 8) / math.log(2))
    assert gev.mean(k) == pytest.approx(np.euler_gamma)
    assert gev.skewness(k) == pytest.approx(1.139547, abs=2e-4)
    assert gev.standard_deviation(k) == pytest.approx(math.pi / math.sqrt(6), rel=1e-5)


def test_pearson_factors_match_dws_table_8_1():
    for row in shared_rows("tables/dws_table_8_1_lp3_variate.csv"):
        factor = d.pearson3_variate(np.array(1 - row["aep_percent"] / 100), row["skewness"])
        assert factor == pytest.approx(row["w_p"], abs=0.003)


def test_log_distributions_match_scipy(grootdraai):
    logs = np.log10(grootdraai)
    mean, deviation, skew = logs.mean(), logs.std(ddof=1), stats.skew(logs, bias=False)
    for distribution, g in ((d.LOG_NORMAL, 0), (d.LOG_PEARSON_3, skew)):
        expected = 10 ** stats.pearson3(g, mean, deviation).ppf([0.5, 0.99])
        quantiles = distribution.quantiles(distribution.fit(grootdraai), [2, 100])
        assert quantiles == pytest.approx(expected, rel=1e-9)


def test_cunnane_positions_are_symmetric():
    probabilities = 1 / cunnane_return_periods(10)
    assert probabilities[-1] == pytest.approx(0.6 / 10.2)
    assert probabilities + probabilities[::-1] == pytest.approx(1)


def test_log_normal_bounds_are_those_of_the_noncentral_t():
    logs = np.random.default_rng(2).normal(1.8, 0.15, 30)
    factors = stats.nct(29, stats.norm.ppf(0.99) * math.sqrt(30)).ppf([0.05, 0.95]) / math.sqrt(30)
    bounds = BoundsSimulation(d.LOG_NORMAL, [100], 20_000, 1).bounds(10**logs)
    assert bounds[:, 0] == pytest.approx(10 ** (logs.mean() + factors * logs.std(ddof=1)), 0.005)


@pytest.mark.parametrize(
    ("distribution", "parent"),
    [
        (d.GEV, (50, 15, -0.1)),
        (d.GUMBEL, (50, 15, 0)),
        (d.LOG_PEARSON_3, (1.75, 0.15, 0.4)),
        (d.GEV_BY_MOMENTS, (50, 15, -0.1)),
    ],
    ids=lambda value: getattr(value, "key", ""),
)
def test_bounds_miss_the_truth_one_time_in_twenty_on_each_side(distribution, parent):
    periods = 1 / np.random.default_rng(3).random(800 * 40)
    samples = distribution.quantiles(parent, periods).reshape(800, 40)
    (truth,) = distribution.quantiles(parent, [100])
    simulation = BoundsSimulation(distribution, [100], 1000, 1)
    lower, upper = np.array([simulation.bounds(sample)[:, 0] for sample in samples]).T
    # Three standard errors of the 800 samples and the 1,000 draws together.
    assert (truth < lower).mean() == pytest.approx(0.05, abs=0.03)
    assert (truth > upper).mean() == pytest.approx(0.05, abs=0.03)
