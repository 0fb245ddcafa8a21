"""`samplearf` at the size of Pietersen (2023), against a pandas loop over the circles.

1,779 synthetic gauges x 100 years, 2,053 circles and 4 durations. The gauges stand, open and close
like South Africa's. The loop is given fixed weights, and finds only the areal maxima.
"""

import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from _measuring import alone, seconds, show

from designflood.engine.areal.circles import CirclePlacer, Placement
from designflood.engine.areal.outline import Outline
from designflood.engine.areal.redrawn import redrawn_weights
from designflood.engine.areal.sampling import SamplingPlan, modified_bell
from designflood.engine.areal.yearly import SamplingRules, YearlyWeigher
from designflood.engine.records.exporting import write_wide_table
from designflood.engine.records.network import Network
from designflood.engine.records.series import Series
from designflood.engine.records.years import YearRule
from designflood.headless import headless_qgis

STATIONS = Path(__file__).resolve().parents[2] / "shared/data/stations-south-africa-locations-only"
GAUGES, CIRCLES, DAYS = 1779, 2053, 36_525
START = np.datetime64("1899-10-01")
PLAN = SamplingPlan([1, 3, 5, 7], [2, 5, 10, 20, 50, 100])
# Every circle is sampled in every year that it has gauges, so that none is skipped as too sparse.
RULES = SamplingRules(min_years=5, min_gauges=1)


def study() -> tuple[np.ndarray, list[Series]]:
    import pandas as pd

    generator, real = np.random.default_rng(1), pd.read_csv(STATIONS / "stations.csv")
    real = real.iloc[np.resize(generator.permutation(len(real)), GAUGES)]
    lonlat = real[["lon", "lat"]].to_numpy() + generator.normal(0, 0.08, (GAUGES, 2))
    years = 1899.75 + np.arange(DAYS) / 365.25
    shared = generator.gamma(0.7, 8, DAYS) * (generator.random(DAYS) < 0.25)
    records = []
    for first, last in zip(real["firstyear"], real["lastyear"]):
        depths = (shared * generator.gamma(1.5, 1, DAYS)).round(1)
        depths[(years < first) | (years > max(last, 1950) + 1)] = np.nan
        for gap in generator.integers(0, DAYS, 5):
            depths[gap : gap + 30] = np.nan
        records.append(Series.observed(START, 1440, depths))
    return lonlat, records


def main() -> None:
    import pandas as pd

    lonlat, records = study()
    network = Network.aligned(records, lonlat, YearRule())
    circles = CirclePlacer(lonlat, Placement(most=CIRCLES)).place(np.arange(GAUGES))
    outlines = [Outline.from_degrees([[c.ring()]]) for c in circles if not c.fault]
    weigher = YearlyWeigher(network, RULES)
    assert len(outlines) == CIRCLES

    def weigh() -> list[Any]:
        return weigher.weigh([(outline, outline.area_km2) for outline in outlines])

    yearly, weights_s = weigh(), seconds(weigh)
    own_s = seconds(lambda: modified_bell(network, yearly, PLAN), 5)
    tenfold_s = seconds(lambda: modified_bell(network, 10 * yearly, PLAN), 2)

    table = pd.DataFrame(network.depths_mm.T.astype(float))
    year = np.repeat(network.year_names, np.diff(network.year_edges))
    fixed = []
    for outline in outlines:
        gauges, gauges_km = weigher.nearby.around(outline)
        (weights,) = redrawn_weights(outline, gauges_km, np.ones((1, len(gauges)), bool))
        fixed.append((gauges[weights > 0], weights[weights > 0]))
    start = time.perf_counter()
    for gauges, weights in fixed:
        areal = table[gauges].dot(weights)
        for days in PLAN.window_steps:
            areal.rolling(days).sum().groupby(year).max()
    peer_s = time.perf_counter() - start

    show(
        "Gauges with weight in a circle, on average", np.mean([len(g) for g, _ in fixed]).item(), ""
    )
    show("The pandas loop", peer_s, "s")
    show("The engine: both maxima, fits and ratios", own_s, "s")
    show("Times faster", peer_s / own_s, "", "25 or more")
    show("Redrawing the weights for every year", weights_s, "s")
    show("Times faster with that too", peer_s / (own_s + weights_s), "")
    show("Ten times the circles, over the time for one", tenfold_s / own_s, "", "12 or less")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with (folder / "rain.csv").open("w", newline="") as file:
            write_wide_table({str(n): series for n, series in enumerate(records)}, file)
        pd.DataFrame(lonlat, columns=["lon", "lat"]).to_csv(
            folder / "at.csv", index_label="station"
        )
        alone(prepare, folder)
        (whole_s, gb), (tenfold_s, _) = alone(algorithm, folder, 1), alone(algorithm, folder, 10)
    show("The whole algorithm, from GeoPackages to a GeoPackage", whole_s, "s")
    show("Times faster", peer_s / whole_s, "", "4 or more")
    show("Peak memory, QGIS included", gb, "GB", "under 1.5")
    show("Ten times the circles, over the time for one", tenfold_s / whole_s, "", "12 or less")


def prepare(folder: Path) -> None:
    with headless_qgis():
        import processing

        gauges, circles = str(folder / "gauges.gpkg"), str(folder / "circles1.gpkg")
        given = {"INPUT": str(folder / "rain.csv"), "STATIONS": str(folder / "at.csv")}
        processing.run("designflood:importrainfall", {**given, "OUTPUT": gauges})
        placing = {"GAUGES": gauges, "MAX_CIRCLES": CIRCLES, "OUTPUT": circles}
        processing.run("designflood:circularcatchments", placing)
        copies, tenfold = str(folder / "copies.gpkg"), str(folder / "circles10.gpkg")
        shifted = {"COUNT": 9, "DELTA_X": 0.001, "OUTPUT": copies}
        processing.run("native:arraytranslatedfeatures", {"INPUT": circles, **shifted})
        renamed = {"FIELD_NAME": "catchment", "FORMULA": "$id", "OUTPUT": tenfold}
        processing.run("native:fieldcalculator", {"INPUT": copies, **renamed})


def algorithm(folder: Path, times: int) -> float:
    with headless_qgis():
        import processing

        parameters = {
            "GAUGES": str(folder / "gauges.gpkg"),
            "CATCHMENTS": str(folder / f"circles{times}.gpkg"),
            "MIN_YEARS": RULES.min_years,
            "MIN_GAUGES": RULES.min_gauges,
            "OUTPUT": str(folder / "samples.gpkg"),
        }
        repeats = 4 if times == 1 else 1
        return seconds(lambda: processing.run("designflood:samplearf", parameters), repeats)


if __name__ == "__main__":
    print(__doc__)
    if STATIONS.exists():
        main()
    else:
        print("  Skipped: it needs the station positions in ../shared.")
