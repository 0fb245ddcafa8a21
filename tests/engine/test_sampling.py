"""The compiled kernels against their plain twins, and both against independent calculations."""

import numpy as np
import pandas as pd
import pytest
from support_data import showers

from designflood.engine.areal import maxima, redrawn
from designflood.engine.areal.circles import overlap
from designflood.engine.areal.ground import GroundPlane
from designflood.engine.areal.outline import Outline
from designflood.engine.areal.thiessen import thiessen_cells
from designflood.engine.areal.yearly import SamplingRules, YearlyWeigher, least_gauges
from designflood.engine.records.infilling.regression import _normal_fit
from designflood.engine.records.network import Network
from designflood.engine.records.peaks import largest_peaks, window_totals
from designflood.engine.records.series import Series
from designflood.engine.records.years import YearRule

PLANE = GroundPlane(29, -27)


def star(generator, corners, hole):
    angles = np.linspace(0, 2 * np.pi, corners, endpoint=False)
    ring = np.column_stack((np.cos(angles), np.sin(angles)))
    outer = ring * generator.uniform(7, 12, (corners, 1))
    return Outline(PLANE, (outer, 3 * ring[::-1]) if hole else (outer,))


def test_pietersens_least_gauges():
    areas = (0.1, 100, 101, 500, 501, 1000, 1001, 8000)
    assert [least_gauges(area) for area in areas] == [2, 2, 3, 3, 4, 4, 5, 18]


def test_overlap_of_circles():
    shares = overlap(np.array([1, 1, 1, 0.5]), 1, np.array([0, 1, 2.5, 0.2]))
    assert shares == pytest.approx([1, 2 / 3 - np.sqrt(3) / (2 * np.pi), 0, 0.25])


@pytest.mark.parametrize("seed", range(8))
def test_weights_kept_up_to_date_equal_weights_drawn_afresh(seed):
    generator = np.random.default_rng(seed)
    outline, gauges = star(generator, 5 + 20 * seed, seed % 2), generator.uniform(-20, 20, (40, 2))
    gauges = gauges if seed % 3 else 5 * (gauges // 5)  # On a grid, bisectors meet at corners.
    gauges[1] = gauges[0] = 2, 5
    recording = np.logical_xor.accumulate(generator.random((30, 40)) < 0.15)
    recording[7] = False
    edges = np.cumsum([0, *map(len, outline.rings)])
    arguments = (outline.vertices, edges, outline.frame, outline.depth_km, gauges, recording)
    areas = redrawn._cell_areas(*arguments)
    afresh = np.zeros(areas.shape)
    for row, present in zip(afresh, map(np.flatnonzero, recording)):
        for cell in thiessen_cells(outline, gauges[present]) if len(present) else ():
            row[present[list(cell.gauges)]] = cell.area_km2 / len(cell.gauges)
    assert areas == pytest.approx(afresh, abs=1e-7)
    assert redrawn._cell_areas.plain(*arguments) == pytest.approx(afresh, abs=1e-7)
    assert areas.sum(axis=1) == pytest.approx(outline.area_km2 * recording.any(axis=1))


def gappy_network(seed, count=9):
    generator, records = np.random.default_rng(seed), []
    for gauge in range(count):
        depths = showers(100 * seed + gauge, 4383)
        for start in generator.integers(0, 4383, 10):
            depths[start : start + generator.choice([1, 10, 30, 300])] = np.nan
        records.append(Series.observed(np.datetime64("1960-10-01T08:00"), 1440, depths))
    lonlat = PLANE.unproject(generator.uniform(-12, 12, (count, 2)))
    return Network.aligned(records, lonlat, YearRule())


@pytest.mark.parametrize("seed", range(5))
def test_paired_maxima_equal_pandas_on_the_same_days(seed, monkeypatch):
    network, outline = gappy_network(seed), star(np.random.default_rng(seed), 12, False)
    (yearly,) = YearlyWeigher(network, SamplingRules(min_years=5)).weigh([(outline, 300)])
    finder = maxima.MaximaFinder(network, [1, 4])
    found = np.array(finder.maxima(yearly))
    monkeypatch.setattr(maxima, "_paired_maxima", maxima._paired_maxima.plain)
    assert found == pytest.approx(np.array(finder.maxima(yearly)), abs=1e-6)

    table = pd.DataFrame(
        network.depths_mm.T.astype(float), pd.date_range("1960-10-01", periods=4383)
    )
    for column, (year, weights) in enumerate(zip(network.year_names[yearly.years], yearly.weights)):
        own, days = table[yearly.gauges[weights > 0]], slice(f"{year - 1}-10-01", f"{year}-09-30")
        assert own[days].notna().all(axis=1).mean() >= 0.9
        for row, length in enumerate((1, 4)):
            totals, used = own.rolling(length).sum()[days].dropna(), weights[weights > 0]
            expected = totals.dot(used).max(), totals.max().dot(used)
            assert found[:, row, column] == pytest.approx(expected)


def test_peaks_are_independent():
    totals = window_totals(np.array([0, 9, 8, 0, 0, 0, 5, np.nan, 7, 1, 0, 0, 3.0]), 2)
    assert largest_peaks(totals, 3, 2).tolist() == [2, 9, 6]


def test_expectation_maximisation_undoes_the_bias_of_selective_gaps():
    covariance = np.array([[4, 3, 2], [3, 9, 3], [2, 3, 4.0]])
    table = np.random.default_rng(1).multivariate_normal([10, 20, 30], covariance, 40_000)
    table[table[:, 1] > 21, 0] = np.nan
    table[::3, 2] = np.nan
    assert np.nanmean(table[:, 0]) < 9.5
    mean, fitted = _normal_fit(table)
    assert mean == pytest.approx([10, 20, 30], abs=0.05)
    assert fitted == pytest.approx(covariance, abs=0.15)
