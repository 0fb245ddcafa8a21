"""Making and reading small rasters with GDAL alone."""

import numpy as np
from osgeo import gdal
from qgis.core import QgsCoordinateReferenceSystem

from support import GROUND, layer

GROWTH = {2: 0.9, 100: 2.4}


def write_raster(path, values, placement, crs=GROUND, nodata=None, **metadata):
    values = np.array(values, dtype=np.float32)
    made = gdal.GetDriverByName("GTiff").Create(str(path), *values.shape[::-1], 1, gdal.GDT_Float32)
    made.SetGeoTransform(placement)
    made.SetProjection(QgsCoordinateReferenceSystem(crs).toWkt())
    band = made.GetRasterBand(1)
    band.WriteRaster(0, 0, *values.shape[::-1], values.tobytes())
    band.SetMetadata({key: str(value) for key, value in metadata.items()})
    if nodata is not None:
        band.SetNoDataValue(nodata)
    return path


def read_raster(path):
    """Each band by name with NaN for no data, and the x and y of the cells' centres."""
    opened, bands = gdal.Open(str(path)), {}
    shape = opened.RasterYSize, opened.RasterXSize
    for number in range(opened.RasterCount):
        band = opened.GetRasterBand(number + 1)
        values = np.frombuffer(band.ReadRaster(), np.float32).reshape(shape)
        bands[band.GetDescription()] = np.where(values == band.GetNoDataValue(), np.nan, values)
    west, width, _, north, _, height = opened.GetGeoTransform()
    rows, columns = np.indices(shape) + 0.5
    return bands, west + width * columns, north + height * rows


def scattered(count, seed=1):
    return np.random.default_rng(seed).uniform(-50, 50, (count, 2))


def gauge_records(xy, means, **fields):
    """1-day design rainfall with one growth curve. Other fields have a value for each gauge."""
    return [
        {
            "station": f"G{index}",
            "wkt": f"POINT({x} {y})",
            "duration_h": 24,
            "basis": "fixed",
            "return_period": period,
            "depth_mm": float(mean * growth),
            "mean_mm": float(mean),
            **{name: values[index] for name, values in fields.items()},
        }
        for index, ((x, y), mean) in enumerate(zip(xy, means))
        for period, growth in GROWTH.items()
    ]


def gauge_rainfall(xy, means, crs=GROUND, **fields):
    return layer(gauge_records(xy, means, **fields), "Point", crs)
