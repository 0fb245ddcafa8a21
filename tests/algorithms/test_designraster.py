"""Mapping design rainfall."""

import csv
import gzip
import tempfile
from collections import defaultdict

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsRasterLayer
from support_rasters import gauge_rainfall, gauge_records, read_raster, scattered, write_raster

from support import (
    GROUND,
    TEMPORARY,
    Log,
    box,
    layer,
    only,
    polygon,
    refusal,
    rows,
    run,
    shared,
    shared_rows,
)

SPLINE, KRIGING, INVERSE, NEAREST = range(4)
MEAN, RARE = "1 d fixed, mean", "1 d fixed, 100 years"
XY = scattered(40)


def tilted(x, y):
    return 60 * np.exp(0.004 * x - 0.002 * y)


def network(**fields):
    return gauge_rainfall(XY, tilted(*XY.T), **fields)


def test_the_spline_gives_back_a_plane_in_named_compressed_styled_bands(tmp_path):
    path = run("designraster", RAINFALL=network(), OUTPUT=tmp_path / "a ë!.tif").layer
    bands, x, y = read_raster(path)
    assert list(bands) == ["1 d fixed, 2 years", RARE, MEAN]
    assert max(x.shape) > 256  # More than one tile.
    assert np.abs(bands[RARE] / (2.4 * tilted(x, y)) - 1).max() < 1e-5
    opened = gdal.Open(path)
    assert opened.GetMetadata("IMAGE_STRUCTURE")["COMPRESSION"] == "DEFLATE"
    expected = {"basis": "fixed", "duration_h": "24.0", "return_period": "100.0"}
    assert expected.items() <= opened.GetRasterBand(2).GetMetadata().items()
    styled = QgsRasterLayer(path)
    assert (styled.renderer().type(), styled.renderer().band()) == ("singlebandpseudocolor", 2)


@pytest.mark.parametrize("crs", [GROUND, "EPSG:4326", "EPSG:3857", "EPSG:32735", "EPSG:2053"])
def test_any_crs_gives_the_same_rainfall_with_a_dem_and_a_mask(crs, tmp_path):
    def height(x):
        return 400 + 300 * np.sin(x / 15)

    ground = np.tile(height(np.arange(-70, 70, 0.1) + 0.05), (140, 1))
    dem = write_raster(tmp_path / "dem.tif", ground, (-70, 0.1, 0, 70, 0, -1))
    own = [None, -999.9, *height(XY[2:, 0]).tolist()]
    gauges = gauge_rainfall(XY, 50 * np.exp(height(XY[:, 0]) / 1000), elevation_m=own)
    mask = polygon(box(0, -20, 30, 10))
    made = run("designraster", RAINFALL=gauges, DEM=dem, CRS=crs, MASK=mask)
    assert "elevation of gauges G0, G1." in made.warned
    assert np.isnan(read_raster(made.layer)[0][MEAN]).mean() == pytest.approx(0.17, abs=0.04)
    result = run("catchmentrainfall", RASTER=made.layer, CATCHMENTS=mask)
    expected = np.mean(50 * np.exp(height(np.arange(0.005, 30, 0.01)) / 1000))
    assert only(result.rows, return_period=2)["mean_mm"] == pytest.approx(expected, rel=1e-3)
    assert not result.warned


def test_distances_are_on_the_ground():
    # At 60 N, 1.5 degrees east is 84 km and 1 degree north is 111 km.
    gauges = gauge_rainfall([(1.5, 60), (0, 61)], [40, 90], "EPSG:4326")
    cell = {"RAINFALL": gauges, "EXTENT": "-0.5,0.5,59.5,60.5", "CELL_SIZE": 1}
    assert read_raster(run("designraster", METHOD=NEAREST, **cell).layer)[0][MEAN] == 40
    share = 83.70**-2 / (83.70**-2 + 111.42**-2)
    (value,) = read_raster(run("designraster", METHOD=INVERSE, **cell).layer)[0][MEAN].ravel()
    assert value == pytest.approx(40**share * 90 ** (1 - share), rel=1e-4)


def test_gauges_at_one_spot_are_averaged_named_and_left_out_together():
    gauges = gauge_rainfall([(0, 0), (1e-7, 0), (20, 0)], [40, 90, 75])
    made = run("designraster", RAINFALL=gauges, METHOD=NEAREST, RESIDUALS=TEMPORARY)
    assert "G0 + G1" in made.warned
    assert read_raster(made.layer)[0][MEAN][0, 0] == pytest.approx(60)
    residual = only(rows(made["RESIDUALS"]), station="G0", band=MEAN)
    assert (residual["estimated"], residual["error_pct"]) == pytest.approx((75, 87.5))


@pytest.mark.parametrize("method", range(4))
def test_bands_are_positive_and_never_cross_though_gauges_do(method):
    generator = np.random.default_rng(4)
    records = [
        {**row, "duration_h": hours, "basis": basis, "depth_mm": generator.uniform(30, 90)}
        for hours, basis in ((24, "fixed"), (48, "fixed"), (24, "continuous"))
        for row in gauge_records(XY, generator.uniform(40, 60, 40))
    ]
    made = run("designraster", RAINFALL=layer(records[:-9], "Point", GROUND), METHOD=method)
    bands = read_raster(made.layer)[0]
    assert min(band.min() for band in bands.values()) > 0
    for duration in ("1 d fixed", "2 d fixed", "24 h continuous"):
        assert (bands[f"{duration}, 100 years"] >= bands[f"{duration}, 2 years"]).all()
        for which in ("2 years", "100 years", "mean"):
            assert (bands[f"{duration}, {which}"] >= bands[f"1 d fixed, {which}"]).all()
    assert "were raised" in made.warned
    assert "5 gauges lack some bands" in made.warned


def test_a_runaway_extrapolation_is_left_empty():
    made = run("designraster", RAINFALL=network(), EXTENT="-50,900,-50,50", CELL_SIZE=10)
    assert np.isnan(read_raster(made.layer)[0][MEAN][:, -1]).all()
    assert "three times" in made.warned


def test_ground_far_above_the_gauges_is_warned_of(tmp_path):
    dem = write_raster(
        tmp_path / "dem.tif", [[100, 900], [100, -1]], (0, 10, 0, 20, 0, -10), nodata=-1
    )
    gauges = network(elevation_m=np.arange(40.0).tolist())
    made = run("designraster", RAINFALL=gauges, DEM=dem, EXTENT="0,20,0,20", CELL_SIZE=5)
    assert "4 cells lie over 300 m above" in made.warned
    assert "4 cells are empty" in made.warned


def test_any_field_is_mapped():
    values = [None, *(XY[1:, 0] * 2).tolist()]
    made = run("designraster", RAINFALL=network(Trend=values), FIELD="Trend", CELL_SIZE=5)
    bands, x, _ = read_raster(made.layer)
    assert bands["Trend"] == pytest.approx(2 * x, abs=1e-2)
    assert "G0" in made.warned
    assert "several values" in refusal("designraster", RAINFALL=network(), FIELD="depth_mm")


def test_krigings_error_grows_away_from_the_gauges_and_is_not_rainfall():
    given = {"RAINFALL": network(), "CELL_SIZE": 2, "STANDARD_ERROR": TEMPORARY}
    path = run("designraster", METHOD=KRIGING, **given)["STANDARD_ERROR"]
    bands, x, y = read_raster(path)
    apart = np.hypot(x[..., None] - XY[:, 0], y[..., None] - XY[:, 1]).min(axis=-1)
    assert np.corrcoef(apart.ravel(), bands[f"Standard error of {MEAN}"].ravel())[0, 1] > 0.9
    assert "do not say" in refusal(
        "catchmentrainfall", RASTER=path, CATCHMENTS=polygon(box(0, 0, 1, 1))
    )
    assert "Only kriging" in refusal("designraster", **given)


def test_what_cannot_be_mapped_is_refused(tmp_path):
    def refused(**given):
        return refusal("designraster", **{"RAINFALL": network(), **given})

    assert "10,000,000,000 cells" in refused(EXTENT="0,100,0,100", CELL_SIZE=0.001)
    assert "may be degrees" in refused(CELL_SIZE=1000)
    assert "already areal" in refused(RAINFALL=network(arf=[0.9] * 40))
    assert "there are 3" in refused(RAINFALL=gauge_rainfall(XY[:3], [50] * 3))
    assert "in a line" in refused(RAINFALL=gauge_rainfall([(n, n) for n in range(9)], [50] * 9))
    assert ".tif" in refused(OUTPUT=tmp_path / "rain.asc")
    assert "No cell" in refused(MASK=polygon(box(0, 0, 5, 5)), EXTENT="20,30,20,30")


def test_cancelling_leaves_the_older_file_and_no_other(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    path, log = tmp_path / "rain.tif", Log()
    path.write_text("older")
    log.progressChanged.connect(lambda percent: percent > 30 and log.cancel())
    run("designraster", log, RAINFALL=network(), OUTPUT=path)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "older")


def test_victorias_index_is_mapped_within_the_target(tmp_path):
    maxima = defaultdict(list)
    with gzip.open(shared("data/annual-max-victoria/annual_max_1day.csv.gz"), "rt") as file:
        for row in csv.DictReader(file):
            maxima[row["station"]].append(float(row["depth_mm"]))
    every = shared_rows("data/annual-max-victoria/stations.csv")
    long = [row for row in every if len(maxima[row["station"]]) >= 25]
    gauges = gauge_rainfall(
        [(row["lon"], row["lat"]) for row in long],
        [np.mean(maxima[row["station"]]) for row in long],
        "EPSG:4326",
        elevation_m=[None if row["elevation_m"] == "" else row["elevation_m"] for row in long],
    )
    # The errors need only the gauges' own elevations, so the DEM is a patch with no gauge on it.
    dem = write_raster(tmp_path / "dem.tif", [[200]], (145, 0.001, 0, -37, 0, -0.001), "EPSG:4326")
    given = {"DEM": dem, "EXTENT": "145,145.001,-37.001,-37", "CELL_SIZE": 0.001}
    made = run("designraster", RAINFALL=gauges, VALIDATION=TEMPORARY, **given)
    errors = only(rows(made["VALIDATION"]), band=MEAN)
    assert errors["gauges"] == 925
    assert errors["rmse_pct"] < 7.9
    assert "off the DEM" in made.warned
