"""The mean annual maximum at Victorian gauges with 25 years or more and an elevation."""

from pathlib import Path

import numpy as np
from _measuring import show

from designflood.engine.storms.surfaces.bands import Gauged
from designflood.engine.storms.surfaces.methods import INTERPOLATORS, Interpolator
from designflood.engine.storms.surfaces.surfaces import Surfaces

DATA = Path(__file__).resolve().parents[2] / "shared/data/annual-max-victoria"


def main() -> None:
    import pandas as pd

    print(__doc__)
    maxima = pd.read_csv(DATA / "annual_max_1day.csv.gz").groupby("station").depth_mm
    gauges = pd.read_csv(DATA / "stations.csv", index_col="station").dropna(subset=["elevation_m"])
    gauges = gauges.join(maxima.mean()[maxima.count() >= 25], how="inner")
    lonlat, means = gauges[["lon", "lat"]].to_numpy(), gauges.depth_mm.to_numpy()
    heights = gauges.elevation_m.to_numpy()
    # Gauges at one spot go in one fold, so that none is estimated from its twin.
    spots = np.unique(lonlat, axis=0, return_inverse=True)[1].ravel()
    folds = (np.random.default_rng(1).permutation(spots.max() + 1) % 10)[spots]
    show("Gauges", len(means), "")

    def measure(method: Interpolator, high: bool) -> None:
        def fitted(used: np.ndarray) -> Surfaces:
            gauged = Gauged.of_field("mean_mm", dict(gauges.depth_mm[used]))
            return Surfaces(
                gauged, lonlat[used], heights[used] if high else None, method, 16, _hush
            )

        refitted = np.empty(len(means))
        for held in (folds == fold for fold in range(10)):
            refitted[held] = (
                fitted(~held).at(lonlat[held], heights[held] if high else None).values[0]
            )
        name = method.name + " with elevation" * high
        for how, estimated in (
            ("one out", fitted(folds >= 0).left_out()[:, 0]),
            ("10-fold", refitted),
        ):
            error = 100 * np.sqrt(np.mean((estimated / means - 1) ** 2))
            show(f"{name}, {how}", error, "%", "under 7.9" * high)

    measure(INTERPOLATORS[0], True)
    for method in INTERPOLATORS:
        measure(method, False)


def _hush(_warning: str) -> None:
    pass


if __name__ == "__main__" and DATA.exists():
    main()
