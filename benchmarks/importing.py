"""The whole of `importrainfall` on 1,779 synthetic gauges x 100 years, against pandas.read_csv."""

import tempfile
from pathlib import Path

import numpy as np
from _measuring import alone, seconds, show

from designflood.engine.records.exporting import write_wide_table
from designflood.engine.records.series import Series
from designflood.headless import headless_qgis


def write_table(path: Path) -> None:
    generator, records = np.random.default_rng(1), {}
    for gauge in range(1779):
        depths = (generator.gamma(0.7, 12, 36_525) * (generator.random(36_525) < 0.2)).round(1)
        gap = generator.integers(0, 36_525)
        depths[gap : gap + generator.integers(0, 7000)] = np.nan
        records[f"{gauge:07}"] = Series.observed(np.datetime64("1920-01-01"), 1440, depths)
    with path.open("w", newline="") as file:
        write_wide_table(records, file)


def read_csv(path: Path) -> float:
    import pandas as pd

    return seconds(lambda: pd.read_csv(path))


def import_rainfall(path: Path) -> float:
    with headless_qgis():
        import processing

        parameters = {"INPUT": str(path), "OUTPUT": str(path.with_suffix(".gpkg"))}
        return seconds(lambda: processing.run("designflood:importrainfall", parameters))


def main() -> None:
    print(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "rainfall.csv"
        write_table(path)
        (peer_s, _), (own_s, own_gb) = alone(read_csv, path), alone(import_rainfall, path)
        show("Size of the file", path.stat().st_size / 1e6, "MB")
    show("pandas.read_csv", peer_s, "s")
    show("Design Flood, to a GeoPackage", own_s, "s")
    show("Ratio", own_s / peer_s, "", "1.5 or less")
    show("Peak memory, QGIS included", own_gb, "GB", "under 2")


if __name__ == "__main__":
    main()
