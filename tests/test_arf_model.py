"""The regional study of areal reduction, on real Irish gauges and on the sample."""

from pathlib import Path

import numpy as np
import pytest

from support import TEMPORARY, layer, rainfall, rows, run, shared

MODEL = "designflood:Regional ARF study"
SAMPLES, EQUATIONS, REPORT = "samplearf:ARF samples", "fitarf:ARF equations", "fitarf:Report"
OUTPUTS = dict.fromkeys(("circularcatchments:Circles", SAMPLES, EQUATIONS, REPORT), TEMPORARY)
# Medians of an independent calculation: 1 day at 2 and at 50 years, and 7 days at 2 years.
IRISH_MEDIANS = {
    (0, 100): (0.96, 0.99, 0.98),
    (100, 500): (0.92, 0.99, 0.96),
    (500, 2000): (0.88, 0.98, 0.94),
    (2000, 8000): (0.83, 0.96, 0.91),
}


def test_irish_factors_agree_with_an_independent_calculation():
    folder = shared("data/daily-ireland-south")
    gauges = run("importrainfall", INPUT=folder / "daily.csv.gz", STATIONS=folder / "stations.csv")
    result = run(MODEL, GAUGES=gauges.layer, **OUTPUTS)
    samples = rows(result[SAMPLES])
    for (least, most), medians in IRISH_MEDIANS.items():
        own = [row for row in samples if least <= row["area_km2"] < most]
        for storm, median in zip(((24, 2), (24, 50), (168, 2)), medians):
            factors = [r["arf"] for r in own if (r["duration_h"], r["return_period"]) == storm]
            assert len(factors) >= 30
            assert np.median(factors) == pytest.approx(median, abs=0.03)

    point = layer(rainfall({24: 100}, periods=[2]))
    (row,) = run("applyarf", RAINFALL=point, AREA_KM2=1000, EQUATION=result[EQUATIONS]).rows
    assert (row["arf"], row["warning"]) == (pytest.approx(0.88, abs=0.03), None)


def test_the_model_runs_on_the_sample_with_its_defaults(sample):
    result = run(
        MODEL, GAUGES=sample.layer, **OUTPUTS, **{"circularcatchments:Rejected circles": TEMPORARY}
    )
    text = Path(result[REPORT]).read_text("utf-8")
    assert rows(result["circularcatchments:Rejected circles"])
    assert rows(result[EQUATIONS])[0]["r2"] > 0.5
    assert all(
        each in text for each in ("synthetic data", "designflood:samplearf", "Pietersen (2023).")
    )
