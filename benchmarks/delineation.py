"""Filling, routing and delineating a synthetic DEM, against pyflwdir."""

from __future__ import annotations

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from _measuring import alone, seconds, show

from designflood.engine.areal.ground import GroundPlane
from designflood.engine.arrays import Floats
from designflood.engine.catchments.terrain.basins import Basins
from designflood.engine.catchments.terrain.dem import Dem
from designflood.engine.catchments.terrain.drainage import Drainage
from designflood.engine.grid import Grid
from designflood.headless import headless_qgis

SIDE, CELL_M, OUTLETS = 3000, 30, 500


def terrain(side: int) -> Floats:
    """Hills of many sizes on a tilted plane, with a metre of noise: one cell in 25 is a pit."""
    from scipy import ndimage

    generator = np.random.default_rng(1)
    heights_m = generator.standard_normal((side, side), np.float32)
    heights_m += np.linspace(500, 500 + 0.3 * side, side, dtype=np.float32)[:, None]
    for cells in (8, 32, 128):
        coarse = generator.normal(0, cells**0.75, (side // cells + 2,) * 2).astype(np.float32)
        heights_m += ndimage.zoom(coarse, cells, order=1)[:side, :side]
    return heights_m


def routed(heights_m: Floats) -> Drainage:
    framed_m = np.pad(heights_m, 1, constant_values=np.nan)
    grid = Grid((0, CELL_M / 1000, 0, 0, 0, -CELL_M / 1000), *framed_m.shape)
    return Drainage.of(Dem(framed_m, grid, GroundPlane(27, -29).unproject))


def ours(heights_m: Floats) -> None:
    drainage = routed(heights_m)
    outlet = int(drainage.counts.argmax())
    Basins(drainage, [outlet]).ring(outlet)
    drainage.watercourse(outlet)


def theirs(heights_m: Floats) -> None:
    import pyflwdir

    flow = pyflwdir.from_dem(heights_m, nodata=-9999)
    flow.basins(idxs=np.array([flow.upstream_area().argmax()]))


def from_file(path: Path) -> None:
    ours(np.load(path))


def river_cells(heights_m: Floats) -> Floats:
    """Columns and rows: the largest river's mouth, then points on rivers of 10 km² or more."""
    drainage = routed(heights_m)
    rivers = np.flatnonzero(drainage.counts > 10e6 / CELL_M**2)
    drawn = np.random.default_rng(1).choice(rivers, OUTLETS - 1)
    return drainage.dem.centres(np.append(drainage.counts.argmax(), drawn)) - 1


def whole_algorithm(heights_m: Floats, folder: Path) -> tuple[float, float]:
    """Seconds for one outlet, and for them all."""
    import processing
    from osgeo import gdal, osr

    made = gdal.GetDriverByName("GTiff").Create(str(folder / "dem.tif"), SIDE, SIDE, 1, 6)
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(32735)
    made.SetProjection(crs.ExportToWkt())
    made.SetGeoTransform((5e5, CELL_M, 0, 6.8e6, 0, -CELL_M))
    made.WriteRaster(0, 0, SIDE, SIDE, heights_m.tobytes())
    del made
    xy = river_cells(heights_m) * (CELL_M, -CELL_M) + (5e5, 6.8e6)

    def timed(count: int) -> float:
        lines = (f"{number},{x},{y}\n" for number, (x, y) in enumerate(xy[:count]))
        (path := folder / f"{count}.csv").write_text("catchment,x,y\n" + "".join(lines))
        given = {
            "DEM": str(folder / "dem.tif"),
            "OUTLETS": f"delimitedtext://{path.as_uri()}?xField=x&yField=y&crs=EPSG:32735",
            **dict.fromkeys(("OUTPUT", "WATERCOURSES"), "TEMPORARY_OUTPUT"),
        }
        return seconds(lambda: processing.run("designflood:delineate", given))

    return timed(1), timed(OUTLETS)


def main() -> None:
    print(f"A synthetic DEM of {SIDE:,} x {SIDE:,} cells")
    heights_m, tenth_m = terrain(SIDE), terrain(round(SIDE / 10**0.5))
    own = seconds(lambda: ours(heights_m))
    show("Fill, route and delineate", own, "s")
    show("pyflwdir over ours", seconds(lambda: theirs(heights_m)) / own, "x", "2 or more")
    show("Over a tenth of the cells", own / seconds(lambda: ours(tenth_m), 5), "x", "13 or less")
    with TemporaryDirectory() as name, headless_qgis():
        folder, peaks_gb = Path(name), []
        for array in (heights_m[:50, :50], heights_m):
            np.save(folder / "dem.npy", array)
            peaks_gb.append(alone(from_file, folder / "dem.npy")[1])
        show("Memory for each cell", 1e9 * np.ptp(peaks_gb) / SIDE**2, "B", "under 40")
        one, many = whole_algorithm(heights_m, folder)
    show("The whole algorithm, one outlet", one, "s")
    show(f"{OUTLETS} outlets over one", many / one, "x", "3 or less")


if __name__ == "__main__":
    main()
