"""The longest wait for a cancel: the time between two checks for one, in every algorithm.

The study is synthetic: 200 gauges of 100 years, and 500 outlets on a DEM of 3,000 x 3,000 cells.
Each algorithm runs in a new process with empty caches, so importing and compiling count.
"""

from __future__ import annotations

import csv
import os
import sys
import threading
import time
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

from _measuring import alone, show
from delineation import OUTLETS, SIDE, river_cells, terrain

from designflood.engine.records.synthetic import SYNTHETIC_ZONES
from designflood.headless import headless_qgis

LARGE = {"GAUGE_COUNT": 200, "YEARS": 100}
#: Longitude and latitude of the DEM's corner, and its width in degrees: it lies among the gauges.
WEST, NORTH, WIDTH = 29.35, -26.65, 0.5
_PASSING = ("progress.py", "run.py", "compiled.py", "figures.py", "cancelling.py", "thread.py")


class Stretches:
    """Stands in for the check. A worker's time is processor time, since it idles between tasks."""

    def __init__(self) -> None:
        self.longest = (0.0, "")
        self._last = threading.local()

    def check(self) -> None:
        on_main = threading.current_thread() is threading.main_thread()
        now, frame = time.perf_counter() if on_main else time.thread_time(), sys._getframe(1)
        while frame.f_back and frame.f_code.co_filename.endswith(_PASSING):
            frame = frame.f_back
        here = f"{Path(frame.f_code.co_filename).name}:{frame.f_lineno}"
        then, there = getattr(self._last, "check", (now, here))
        self.longest = max(self.longest, (now - then, f"{there} to {here}"))
        self._last.check = now, here


def longest_stretch(name: str, parameters: dict[str, Any]) -> tuple[float, str]:
    """Its seconds, and the lines that it lies between. The start and the end count as checks."""
    with TemporaryDirectory() as cache:
        os.environ.update(NUMBA_CACHE_DIR=cache, MPLCONFIGDIR=cache)
        with headless_qgis():
            import processing

            from designflood.algorithms.run import Run

            stretches = Stretches()
            with patch.object(Run, "check_cancelled", stretches.check):
                stretches.check()
                processing.run(f"designflood:{name}", parameters)
                stretches.check()
    return stretches.longest


def large_terrain(folder: Path) -> dict[str, str]:
    """A DEM, and outlets with their zones."""
    from osgeo import gdal

    heights_m, cell = terrain(SIDE), WIDTH / SIDE
    made = gdal.GetDriverByName("GTiff").Create(str(folder / "dem.tif"), SIDE, SIDE, 1, 6)
    made.SetProjection("EPSG:4326")
    made.SetGeoTransform((WEST, cell, 0, NORTH, 0, -cell))
    made.WriteRaster(0, 0, SIDE, SIDE, heights_m.tobytes())
    del made
    lonlat = river_cells(heights_m) * (cell, -cell) + (WEST, NORTH)
    rows = [
        ("catchment", "lon", "lat", *SYNTHETIC_ZONES),
        *((number, *lonlat[number], *SYNTHETIC_ZONES.values()) for number in range(OUTLETS)),
    ]
    with (folder / "outlets.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    points = f"delimitedtext://{(folder / 'outlets.csv').as_uri()}?xField=lon&yField=lat"
    return {"DEM": str(folder / "dem.tif"), "OUTLETS": f"{points}&crs=EPSG:4326"}


def main() -> None:
    sys.path.append(str(Path(__file__).parent.parent / "tests"))
    walk = import_module("walk")
    print("Longest stretch between checks for a cancel")
    with TemporaryDirectory() as folder:
        larger = large_terrain(Path(folder))
        # Where each catchment is worked alone, a few with the largest have the longest stretch.
        larger["CATCHMENTS"] = walk.destinations("delineate", folder)["OUTPUT"] + "|subset=fid<=20"
        for name in walk.ALGORITHM_INPUTS:
            given = walk.parameters(name, folder, folder, reports=True, size=LARGE, quick=False)
            for key, source in walk.INPUTS[name].items():
                if key in larger and source == f"sampledata.{key}":
                    given[key] = larger[key]
            (seconds, where), _ = alone(longest_stretch, name, given)
            show(f"{name}: {where}", seconds, "s", "under 1")


if __name__ == "__main__":
    with headless_qgis():
        main()
