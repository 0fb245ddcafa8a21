"""The main job, on the sample and on real Irish gauges."""

import html
import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from qgis.core import QgsApplication

from designflood import __version__
from designflood.scripts.models import MODELS
from support import (
    MODEL,
    ROOT,
    TEMPORARY,
    box,
    layer,
    only,
    refusal,
    rows,
    run,
    shared,
    shared_rows,
)

OUTPUTS = {
    "atsitefrequency": "atsitefrequency:Design rainfall at gauges",
    "thiessenweights": "thiessenweights:Thiessen weights",
    "applyarf": "applyarf:Areal design rainfall",
    "peaks": "floodreport:Peaks",
    "hydrographs": "floodreport:Hydrographs",
}
METHODS = ("Rational", "SCS", "Unit hydrograph")
IRISH_CATCHMENT = {
    "LENGTH_KM": 55,
    "CENTROID_LENGTH_KM": 24,
    "RIVER_SLOPE": 0.004,
    "RUNOFF_C": 0.4,
    "CURVE_NUMBER": 72,
    "VELD_ZONE": 2,
}


def outputs(folder=None):
    layers = {
        name: str(folder / f"{s}.gpkg") if folder else TEMPORARY for s, name in OUTPUTS.items()
    }
    return {**layers, "floodreport:Report": str(folder / "report.html") if folder else TEMPORARY}


def on_sample(sample, **parameters):
    given = {"INPUT": sample["RAINFALL_FILE"], "STATIONS": sample.layer}
    return {**given, "CATCHMENTS": sample["CATCHMENTS"], **outputs(), **parameters}


def by_method(layer, method):
    return [row for row in rows(layer) if row["method"].startswith(method)]


def report_text(result):
    return html.unescape(Path(result["floodreport:Report"]).read_text("utf-8"))


@pytest.fixture
def irish(tmp_path):
    catchment = layer([{"catchment": "Box", "wkt": box(-8.9, 51.9, -8.4, 52.15)}], "Polygon")
    run("native:savefeatures", INPUT=catchment, OUTPUT=tmp_path / "box.gpkg")
    return {
        "INPUT": str(shared("data/daily-ireland-south/daily.csv.gz")),
        "STATIONS": str(shared("data/daily-ireland-south/stations.csv")),
        "CATCHMENTS": str(tmp_path / "box.gpkg"),
        "RATIOS": 1,
        "ARF_METHOD": 2,
        **IRISH_CATCHMENT,
        **outputs(tmp_path),
    }


def assert_matches_the_irish_reference(folder):
    fitted = rows(folder / "atsitefrequency.gpkg")
    depths = {(r["station"], r["duration_h"], r["return_period"]): r for r in fitted}
    reference = shared_rows("reference/ireland_gev.csv")
    for row in reference:
        for period in (2, 10, 100):
            own = depths[row["station"], row["duration_h"], period]
            assert own["depth_mm"] == pytest.approx(row[f"t{period}_mm"], rel=0.001)
            assert own["mean_mm"] == pytest.approx(row["mean_mm"], rel=0.001)

    expected = {
        r["station"]: r["weight"] for r in shared_rows("reference/ireland_thiessen_box.csv")
    }
    weights = {r["station"]: r["weight"] for r in rows(folder / "thiessenweights.gpkg")}
    for station in {*expected, *weights}:
        assert weights.get(station, 0) == pytest.approx(expected.get(station, 0), abs=0.002)

    day = only(rows(folder / "applyarf.gpkg"), duration_h=24, basis="fixed", return_period=100)
    point_mm = sum(w * depths[station, 24, 100]["depth_mm"] for station, w in expected.items())
    assert day["depth_mm"] / day["arf"] == pytest.approx(point_mm, rel=0.001)
    for method in METHODS:
        peaks = [row["peak_m3s"] for row in by_method(folder / "peaks.gpkg", method)]
        assert (len(peaks), peaks) == (7, sorted(peaks))


def test_irish_gauges_through_processing_run(irish, tmp_path):
    result = run(MODEL, **irish)
    assert_matches_the_irish_reference(tmp_path)
    assert "142 gauge(s) from 1961-01-01 to 2020-12-31" in result.said
    assert "27.9 % of that period is missing" in result.said
    assert "(6 min, 15 min) is left out" in report_text(result)


def test_irish_gauges_through_qgis_process_from_the_packaged_zip(irish, tmp_path):
    built = subprocess.check_output([sys.executable, ROOT / "scripts/package", tmp_path], text=True)
    with zipfile.ZipFile(built.strip()) as archive:
        archive.extractall(tmp_path / "plugins")
    paths = {
        "QGIS_PLUGINPATH": tmp_path / "plugins",
        "QGIS_CUSTOM_CONFIG_PATH": tmp_path / "profile",
    }
    # Debian's wrapper script passes an option that its own qgis_process refuses.
    program = shutil.which("qgis_process.bin") or "qgis_process"

    def qgis_process(*arguments):
        environment = {**os.environ, **paths, "PATH": "/usr/bin:/bin"}
        return subprocess.check_output([program, *arguments], env=environment, text=True)

    qgis_process("plugins", "enable", "designflood")
    printed = qgis_process("--json", "run", MODEL, "--", *(f"{k}={v}" for k, v in irish.items()))
    assert json.loads(printed)["results"]["floodreport:Report"] == str(tmp_path / "report.html")
    assert_matches_the_irish_reference(tmp_path)


def test_the_model_passes_temporary_layers_and_reports_the_whole_study(sample):
    result = run(MODEL, **on_sample(sample, SEED=7))
    text = report_text(result)
    for method in METHODS:
        peak = only(by_method(result[OUTPUTS["peaks"]], method), return_period=50)
        flows = by_method(result[OUTPUTS["hydrographs"]], method)
        highest = max(row["flow_m3s"] for row in flows if row["return_period"] == 50)
        assert highest == pytest.approx(peak["peak_m3s"])
        assert f">{peak['peak_m3s']:.3g}" in text
        assert all(warning in text for warning in peak["warning"].split(" | "))
    steps = re.findall(r"designflood:(\w+),", text)
    assert steps[:4] == ["sampledata", "importrainfall", "annualmaxima", "atsitefrequency"]
    assert len(steps) == 12
    for expected in (__version__, "synthetic data", "Random seed</td><td>7", "Pietersen (2023)."):
        assert expected in text
    # Peaks, the map, four gauges, depth against duration, and three methods' hydrographs.
    assert text.count('src="data:image/svg+xml') == text.count("src=") == 10


def test_a_method_that_lacks_an_input_is_left_out_and_the_report_says_why(small_sample):
    def without(*fields):
        catchments = small_sample["CATCHMENTS"]
        return run(
            "native:deletecolumn", INPUT=catchments, COLUMN=list(fields), OUTPUT=TEMPORARY
        ).layer

    result = run(MODEL, **on_sample(small_sample, CATCHMENTS=without("veld_zone")))
    assert [len(by_method(result[OUTPUTS["peaks"]], method)) for method in METHODS] == [7, 7, 0]
    assert 'It has no "veld_zone"' in report_text(result)
    refusal(MODEL, **on_sample(small_sample, CATCHMENTS=without("length_km")))


def test_the_model_opens_and_can_be_edited_in_the_designer(tmp_path, monkeypatch):
    from designflood.ui.desktop.designer import open_in_designer

    # The designer runs without a main window, but not with pytest-qgis's stand-in for one.
    monkeypatch.setattr(sys.modules["processing.modeler.ModelerDialog"], "iface", None)
    dialog = open_in_designer(QgsApplication.processingRegistry().algorithmById(MODEL))
    model = dialog.model()
    assert (model.validate(), model.sourceFilePath()) == ((True, []), "")
    model.childAlgorithm("scs").setDescription("Edited")
    assert model.toFile(str(tmp_path / "mine.model3"))
    assert "Edited" in (tmp_path / "mine.model3").read_text("utf-8")
    dialog.close()


def test_the_committed_models_are_those_that_the_script_builds(provider):
    def essence(model):
        inputs = {
            p.name(): (p.description(), p.help(), p.isDestination() or p.asPythonString())
            for p in model.parameterDefinitions()
        }
        wiring = {
            (step, name): [source.toVariant() for source in sources]
            for step, child in model.childAlgorithms().items()
            for name, sources in child.parameterSources().items()
        }
        return sorted(inputs.values(), key=str), wiring

    for build in MODELS.values():
        built = build()
        assert essence(provider.algorithm(built.name())) == essence(built)


def test_the_demo_prints_peaks_and_takes_the_users_own_files(tmp_path):
    def demo(*arguments):
        command = [sys.executable, "-m", "designflood", "demo", *map(str, arguments)]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    files = {
        "RAINFALL_FILE": tmp_path / "rainfall.csv",
        "DEM": tmp_path / "dem.tif",
        **{name: tmp_path / f"{name}.gpkg" for name in ("OUTPUT", "OUTLETS", "CATCHMENTS")},
    }
    run("sampledata", GAUGE_COUNT=3, YEARS=40, **files)
    own = ["--rainfall", files["RAINFALL_FILE"], "--stations", files["OUTPUT"]]
    drawn = demo(*own, "--catchments", files["CATCHMENTS"], "--output", "drawn")
    own += ["--dem", files["DEM"], "--outlets", files["OUTLETS"], "--output", "own"]
    second, third = demo(*own, "--set", "RUNOFF_C=0.72"), demo(*own, "--set", "DURATIONS=1h")
    assert (drawn.returncode, second.returncode, third.returncode) == (0, 0, 1)
    assert "Unit hydrograph" in drawn.stdout
    peak = only(rows(tmp_path / "own/peaks.gpkg"), method="Rational", return_period=100)
    assert re.search(r"^ +100 +(\S+)", second.stdout, re.MULTILINE)[1] == f"{peak['peak_m3s']:.1f}"
    area_km2 = rows(tmp_path / "own/catchments.gpkg")[0]["area_km2"]
    intensity_mm_h = peak["rainfall_mm"] / peak["duration_h"]
    assert peak["peak_m3s"] == pytest.approx(0.72 * intensity_mm_h * area_km2 / 3.6)
    assert (tmp_path / "own/report.html").stat().st_size > 100_000
    assert "Convert durations" in third.stderr
    assert "Traceback" not in third.stderr
