"""How every algorithm and model gets its inputs from the sample, and running them so."""

import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
from osgeo import gdal
from qgis.core import QgsApplication, QgsGeometry

from designflood.engine.records.series import Series

_GAUGES = {"GAUGES": "sampledata"}
_CATCHMENT = {"CATCHMENTS": "sampledata.CATCHMENTS"}
_MAXIMA = {"SITES": "sampledata", "MAXIMA": "annualmaxima"}
_REGIONS = {"SITES": "clusterregions", "MAXIMA": "annualmaxima"}
_OUTLET = {"DEM": "sampledata.DEM", "OUTLETS": "sampledata.OUTLETS"}
_SURVEYED = {"CATCHMENTS": "catchmentrainfall.OUTPUT_CATCHMENTS"}
_FLOOD = {**_SURVEYED, "RAINFALL": "applyarf"}
_RAINFALL_FILE = {"INPUT": "sampledata.RAINFALL_FILE", "STATIONS": "sampledata"}
_RECORDING = "sampledata.RECORDING"

#: Each input is an earlier step's OUTPUT, or "step.ANOTHER_OUTPUT". All else keeps its default.
ALGORITHM_INPUTS = {
    "sampledata": {},
    "importrainfall": _RAINFALL_FILE,
    "exportrainfall": _GAUGES,
    "repairbreakpoints": {"INPUT": "sampledata.CHART_FILE", "STATIONS": "sampledata"},
    "checkrainfall": _GAUGES,
    "infillrainfall": _GAUGES,
    "annualmaxima": _GAUGES,
    "partialseries": _GAUGES,
    "importmaxima": {"LAYER": "annualmaxima"},
    "atsitefrequency": _MAXIMA,
    "sitecharacteristics": {"SITES": "sampledata"},
    "clusterregions": {**_MAXIMA, "SITES": "sitecharacteristics"},
    "testregions": _REGIONS,
    "regionalfrequency": _REGIONS,
    "ungaugedsites": {**_REGIONS, "POINTS": "sitecharacteristics"},
    "fitdependence": _MAXIMA,
    "crcforge": _MAXIMA,
    "raredurations": {"RAINFALL": "crcforge"},
    "importdesignrainfall": {"INPUT": "sampledata.DESIGN_RAINFALL_FILE"},
    "designraster": {"RAINFALL": "regionalfrequency"},
    "scalelmoments": {**_MAXIMA, "SITES": "sitecharacteristics", "RECORDING": _RECORDING},
    "masscurves": {"GAUGES": _RECORDING},
    "fitbartlettlewis": {"GAUGES": _RECORDING},
    "simulaterainfall": {"PARAMETERS": "fitbartlettlewis"},
    "delineate": _OUTLET,
    "catchmentcharacteristics": {"DEM": "sampledata.DEM", **_CATCHMENT},
    "thiessenweights": {**_GAUGES, **_CATCHMENT},
    "arealseries": {**_GAUGES, **_CATCHMENT},
    "circularcatchments": _GAUGES,
    "samplearf": {**_GAUGES, "CATCHMENTS": "circularcatchments"},
    "fitarf": {"SAMPLES": "samplearf"},
    "catchmentrainfall": {"RAINFALL": "atsitefrequency", "CATCHMENTS": "delineate"},
    "convertduration": {"RAINFALL": "catchmentrainfall"},
    "applyarf": {"RAINFALL": "convertduration", **_SURVEYED},
    "extendtopmp": {"RAINFALL": "applyarf"},
    "hyetograph": {"RAINFALL": "applyarf"},
    "runoffparameters": _SURVEYED,
    "rational": _FLOOD,
    "scs": _FLOOD,
    "unithydrograph": _FLOOD,
    "directrunoff": _FLOOD,
    "standarddesignflood": _SURVEYED,
    "empiricalfloods": _SURVEYED,
    "regionalmaximumflood": _SURVEYED,
    "importfloodpeaks": {"INPUT": "sampledata.PEAKS_FILE"},
    "floodfrequency": {"INPUT": "importfloodpeaks"},
    "floodreport": {"PEAKS": ["scs", "floodfrequency"], "OBSERVED": "floodfrequency.POSITIONS"},
}
MODEL_INPUTS = {
    "Design flood at an outlet": {**_OUTLET, "RAINFALL": "atsitefrequency"},
    "Design flood from a rainfall table": {
        "INPUT": "sampledata.DESIGN_RAINFALL_FILE",
        **_CATCHMENT,
    },
    "Design flood from a raster": {"RASTER": "designraster", **_CATCHMENT},
    "Design flood from rain gauges": {**_RAINFALL_FILE, **_CATCHMENT},
    "Rare rainfall for a catchment": {**_MAXIMA, **_CATCHMENT},
    "Regional ARF study": _GAUGES,
    "Regional design rainfall": _GAUGES,
    "Short-duration rainfall from daily gauges": {**_GAUGES, "RECORDING": _RECORDING},
}
INPUTS = ALGORITHM_INPUTS | MODEL_INPUTS
#: Nearly the least that every default accepts: CRC-FORGE wants 30 complete years.
SMALL = {"GAUGE_COUNT": 12, "YEARS": 40}
#: The catalogue is walked many times, so the slowest steps do less than their defaults.
QUICK = {
    "atsitefrequency": {"SIMULATIONS": 200},
    "regionalfrequency": {"SIMULATIONS": 200},
    "ungaugedsites": {"SIMULATIONS": 200},
    "crcforge": {"SIMULATIONS": 40},
    "designraster": {"CELL_SIZE": 0.01},
    "simulaterainfall": {"YEARS": 20},
}
#: The sample is too clean for these to have a row or a chart.
NOTHING_TO_FIND = ("checkrainfall",)
#: Only kriging gives it, which is not the default.
_NOT_BY_DEFAULT = ("designraster", "STANDARD_ERROR")


def algorithm(name):
    return QgsApplication.processingRegistry().algorithmById(f"designflood:{name}")


def destinations(name, folder, reports=True):
    """A file for each output, in the step's own subfolder. Optional reports can be left out."""
    files = {}
    for output in algorithm(name).destinationParameterDefinitions():
        suffix = output.defaultFileExtension()
        spared = suffix == "html" and not reports and output.flags() & output.Flag.FlagOptional
        if not spared and (name, output.name()) != _NOT_BY_DEFAULT:
            file_name = f"{output.name().replace(':', ' ')}.{suffix}"
            files[output.name()] = str(Path(folder, name, file_name))
    return files


def parameters(name, sources, folder, *, reports=False, size=SMALL, quick=True):
    """What to run a step with: its inputs from the folder `sources`, its outputs in `folder`."""

    def path(source):
        if isinstance(source, list):
            return list(map(path, source))
        step, _, output = source.partition(".")
        return destinations(step, sources)[output or "OUTPUT"]

    Path(folder, name).mkdir(parents=True, exist_ok=True)
    inputs = {key: path(source) for key, source in INPUTS[name].items()}
    return (
        (inputs or size)
        | (QUICK.get(name, {}) if quick else {})
        | destinations(name, folder, reports)
    )


def contents(folder):
    """Every value in the tables, rasters and CSV files of a folder, by file."""
    readers = {".gpkg": _cells, ".tif": _pixels, ".csv": lambda path: [path.read_bytes()]}
    return {p.name: readers[p.suffix](p) for p in folder.iterdir() if p.suffix in readers}


def alike(one, other):
    """Equal but for rounding.

    NumPy 1.24 takes another loop for a sine where two arrays happen to touch in memory, so the
    last bits differ between two runs of the same code.
    """
    if isinstance(one, (float, np.ndarray)) and type(one) is type(other):
        digits = 1e-6 if np.asarray(one).dtype == np.float32 else 1e-9
        same_size = np.shape(one) == np.shape(other)
        return same_size and np.allclose(one, other, rtol=digits, atol=1e-12, equal_nan=True)
    return one == other


def _cells(path):
    with closing(sqlite3.connect(path)) as database:
        rows = database.execute(f'SELECT * FROM "{path.stem}"')
        return [_numbers(cell) if isinstance(cell, bytes) else cell for row in rows for cell in row]


def _numbers(binary):
    """A record's depths, or a shape's corners, which follow a header and any envelope."""
    if not binary.startswith(b"GP"):
        return Series.from_bytes(binary).depths_mm
    shape = QgsGeometry()
    shape.fromWkb(binary[8 + (0, 32, 48, 48, 64)[binary[3] >> 1 & 7] :])
    return np.array([(corner.x(), corner.y(), corner.z()) for corner in shape.vertices()])


def _pixels(path):
    return [np.frombuffer(gdal.Open(str(path)).ReadRaster(), np.float32)]
