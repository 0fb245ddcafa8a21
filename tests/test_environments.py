"""Machines that lack something. Each case gets a Python of its own."""

import json
import os
import subprocess
import sys

import pytest

from support import MODEL

SCRIPT = """
import json, sys
{before}
from designflood.headless import headless_qgis
with headless_qgis():
    import processing
    from qgis.core import QgsApplication, QgsProcessingException, QgsProcessingFeedback
    registry, log = QgsApplication.processingRegistry(), QgsProcessingFeedback()
    temporary = "TEMPORARY_OUTPUT"
{body}
json.dump(answer, open(sys.argv[1], "w"))
"""
WHOLE_MODEL = f"""
    files = dict.fromkeys(("OUTPUT", "CATCHMENTS", "RAINFALL_FILE"), temporary)
    sample = processing.run("designflood:sampledata", dict(files, GAUGE_COUNT=9, YEARS=25))
    outputs = registry.algorithmById({MODEL!r}).destinationParameterDefinitions()
    given = {{output.name(): temporary for output in outputs}}
    given.update(INPUT=sample["RAINFALL_FILE"], STATIONS=sample["OUTPUT"])
    given.update(CATCHMENTS=sample["CATCHMENTS"])
    result = processing.run({MODEL!r}, given, feedback=log)
    answer = [row["peak_m3s"] for row in result["scs:SCS peaks"].getFeatures()], log.textLog()
    del sample, given, result
"""
BROKEN_NUMBAS = {
    "absent": "raise ModuleNotFoundError(\"No module named 'numba'\")",
    "built for another NumPy": "raise SystemError('initialization of _internal failed')",
    "failing at the first call": "njit = lambda **options: lambda loops: lambda *given: 1 / 0",
}


def answer_of(folder, body, before="", **environment):
    script = SCRIPT.format(before=before, body=body)
    command = [sys.executable, "-c", script, folder / "answer.json"]
    subprocess.run(command, check=True, env={**os.environ, **environment})
    return json.loads((folder / "answer.json").read_text())


@pytest.fixture(scope="module")
def usual_peaks(tmp_path_factory):
    peaks, _ = answer_of(tmp_path_factory.mktemp("usual"), WHOLE_MODEL)
    assert len(peaks) == 7
    return peaks


@pytest.mark.parametrize("state", BROKEN_NUMBAS)
def test_without_a_working_numba_the_numbers_are_the_same(tmp_path, usual_peaks, state):
    (tmp_path / "numba.py").write_text(BROKEN_NUMBAS[state])
    peaks, log = answer_of(tmp_path, WHOLE_MODEL, PYTHONPATH=str(tmp_path))
    assert peaks == usual_peaks
    assert log.count("ran without numba") == 1


def test_a_damaged_numba_cache_costs_nothing_but_time(tmp_path, usual_peaks):
    pytest.importorskip("numba")
    answer_of(tmp_path, WHOLE_MODEL, NUMBA_CACHE_DIR=str(tmp_path))
    cached = list(tmp_path.rglob("*.nb?"))
    for path in cached:
        path.write_bytes(b"stale")
    peaks, log = answer_of(tmp_path, WHOLE_MODEL, NUMBA_CACHE_DIR=str(tmp_path))
    assert (bool(cached), peaks, "numba" in log) == (True, usual_peaks, False)


def test_nothing_is_written_to_standard_output(tmp_path, usual_peaks):
    body = "    sys.stdout = sys.stderr = None" + WHOLE_MODEL
    assert answer_of(tmp_path, body)[0] == usual_peaks


def test_without_their_packages_algorithms_load_and_name_what_they_lack(tmp_path):
    body = """
    answer = {}
    for name in ("importrainfall", "atsitefrequency", "floodreport", "rational"):
        answer[name] = registry.createAlgorithmById("designflood:" + name).canExecute()
    """
    absent = "sys.modules.update(pandas=None, scipy=None, matplotlib=None, numba=None)"
    answer = answer_of(tmp_path, body, absent)
    assert answer.pop("rational") == [True, ""]
    for (possible, message), package in zip(answer.values(), ("pandas", "scipy", "matplotlib")):
        assert not possible
        assert f"needs the Python package {package}" in message


def test_a_package_that_fails_to_import_is_named(tmp_path):
    (tmp_path / "pandas.py").write_text("raise ValueError('numpy.dtype size changed')")
    body = """
    try:
        processing.run("designflood:importrainfall", {"OUTPUT": temporary})
    except QgsProcessingException as error:
        answer = str(error)
    """
    assert "package pandas" in answer_of(tmp_path, body, PYTHONPATH=str(tmp_path))


def test_loading_imports_nothing_heavy(tmp_path):
    body = "    answer = sorted({'numba', 'pandas', 'scipy', 'matplotlib'} & set(sys.modules))"
    assert answer_of(tmp_path, body) == []
