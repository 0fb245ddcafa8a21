"""Every algorithm and model on the sample: with its defaults, and cancelled."""

import numpy as np
import pytest

import walk
from designflood.algorithms.catalogue import ALGORITHMS
from support import Log, rows, run, series_of


def test_the_table_of_inputs_has_every_algorithm_and_model(provider):
    assert set(walk.INPUTS) == {algorithm.name() for algorithm in provider.algorithms()}


@pytest.mark.parametrize("name", walk.INPUTS)
def test_it_runs_on_the_sample_with_its_defaults(walked, tmp_path, name):
    folder = tmp_path if name in walk.QUICK | walk.MODEL_INPUTS else walked
    if folder != walked:
        run(f"designflood:{name}", **walk.parameters(name, walked, folder, quick=False))
    made = walk.contents(folder / name)
    for output in walk.algorithm(name).destinationParameterDefinitions():
        if not output.flags() & output.Flag.FlagOptional or output.name() == "OUTPUT":
            (path,) = (folder / name).glob(
                f"{output.name().replace(':', ' ')}.{output.defaultFileExtension()}"
            )
            assert made.get(path.name, path.stat().st_size) or name in walk.NOTHING_TO_FIND


def test_the_samples_hourly_gauges_add_up_to_its_daily_ones(walked):
    files = walk.destinations("sampledata", walked)
    daily = {gauge["station"]: series_of(gauge) for gauge in rows(files["OUTPUT"])}
    recording = rows(files["RECORDING"])
    assert len(recording) == 3
    for gauge in recording:
        totals_mm = series_of(gauge).depths_mm.reshape(-1, 24).sum(axis=1)
        np.testing.assert_allclose(totals_mm, daily[gauge["station"]].depths_mm, atol=1e-3)


def test_the_samples_chart_has_one_slip_and_the_rain_of_its_recording_gauge(walked):
    files = walk.destinations("repairbreakpoints", walked)
    (repaired,), (_,) = rows(files["OUTPUT"]), rows(files["REPAIRS"])
    hourly = rows(walk.destinations("sampledata", walked)["RECORDING"])[0]
    expected_mm = np.nansum(series_of(hourly).depths_mm[-366 * 24 :])
    assert np.nansum(series_of(repaired).depths_mm) == pytest.approx(expected_mm, abs=0.1)


@pytest.mark.parametrize("percent", [0, 50])
@pytest.mark.parametrize("name", [each.about.id for each in ALGORITHMS])
def test_a_cancelled_run_stops_and_leaves_no_file(walked, tmp_path, name, percent):
    log, reported = Log(), []

    def cancel(progress):
        if progress >= percent:
            reported.append(progress)
            log.cancel()

    log.progressChanged.connect(cancel)
    given = walk.parameters(name, walked, tmp_path, reports=True)
    assert not run(f"designflood:{name}", log, **given)
    assert len(reported) == 1
    assert percent or reported[0] < 99, "It reported no progress before the end."
    assert not list((tmp_path / name).iterdir())
