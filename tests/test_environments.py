"""The whole catalogue on machines that lack something. Each machine is a Python of its own.

To save time a machine lacks several things, which no algorithm needs together. It has
the rest, and so has numba even where the suite runs without it.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

import walk
from designflood.algorithms.catalogue import ALGORITHMS
from designflood.algorithms.layers.files import ReportOutput
from support import ROOT

ABOUT = {each.about.id: each.about for each in ALGORITHMS}
COMPILED = [name for name, about in ABOUT.items() if about.compiled]
CHARTING = [
    each.about.id
    for each in ALGORITHMS
    if any(isinstance(parameter, ReportOutput) for parameter in each.declared().values())
]
each_algorithm = pytest.mark.parametrize("name", ABOUT)


class Machine(NamedTuple):
    folder: Path
    sources: Path
    seen: dict
    printed: bytes

    def log(self, name):
        return self.seen["steps"][name]["log"]

    def assert_same_numbers(self, name):
        assert self.seen["steps"][name]["ran"], self.log(name)
        assert "Traceback" not in self.log(name)
        own, usual = (walk.contents(folder / name) for folder in (self.folder, self.sources))
        assert own.keys() == usual.keys()
        for file, values in usual.items():
            assert len(own[file]) == len(values), file
            assert [pair for pair in zip(own[file], values) if not walk.alike(*pair)] == [], file

    def assert_names(self, name, package):
        assert not self.seen["steps"][name]["ran"]
        assert f"needs the Python package {package}" in self.log(name)
        assert "Traceback" not in self.log(name)
        assert not list((self.folder / name).iterdir())


@pytest.fixture(scope="module")
def machine(tmp_path_factory, walked):
    def walk_on(names, *, fakes=(), launcher=(), environment=(), **plan):
        """`fakes` holds the source of modules that stand in for the real ones."""
        folder = tmp_path_factory.mktemp("machine")
        usual = {"absent": [], "reports": [], "at_once": 1, "silent": False}
        plan = {**usual, **plan, "names": list(names), "sources": str(walked)}
        (folder / "plan.json").write_text(json.dumps(plan))
        for module, source in dict(fakes).items():
            (folder / f"{module}.py").write_text(source)
        done = subprocess.run(
            [*launcher, sys.executable, ROOT / "tests/walk_session.py", folder],
            env={**os.environ, "PYTHONPATH": folder, **dict(environment)},
            capture_output=True,
            timeout=1800,  # Against a deadlock.
        )
        assert done.returncode == 0, done.stderr.decode()
        return Machine(folder, walked, json.loads((folder / "seen.json").read_text()), done.stdout)

    return walk_on


@pytest.fixture(scope="module")
def only_scipy(machine):
    return machine(ABOUT, absent=["numba", "pandas", "matplotlib"])


@pytest.fixture(scope="module")
def broken_numba(machine):
    source = "raise SystemError('initialization of _internal failed')"
    broken = {"numba": source, "pandas": "raise ValueError('numpy.dtype size changed')"}
    return machine([*COMPILED, "importrainfall"], fakes=broken)


@pytest.fixture(scope="module")
def failing_numba(machine):
    source = "njit = lambda **options: lambda loops: lambda *given: 1 / 0"
    return machine(COMPILED, fakes={"numba": source})


@pytest.fixture(scope="module")
def no_scipy(machine):
    return machine(ABOUT, absent=["scipy", "numba"], reports=CHARTING)


@pytest.fixture(scope="module")
def no_matplotlib(machine):
    return machine(CHARTING, absent=["matplotlib"], reports=CHARTING)


@pytest.fixture(scope="module")
def locked_down(machine, tmp_path_factory):
    """No standard output, nowhere to keep a cache, and two algorithms at a time."""
    home = tmp_path_factory.mktemp("home")
    unwanted = shutil.ignore_patterns(".*", "__pycache__", "tests", "docs", "benchmarks")
    shutil.copytree(ROOT, home / "designflood", ignore=unwanted)
    # Modes bind root only once it has given up the capability that overrides them.
    unprivileged = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
    caches = ("XDG_CACHE_HOME", "XDG_CONFIG_HOME", "MPLCONFIGDIR", "NUMBA_CACHE_DIR")
    environment = {"HOME": home, "PYTHONPATH": home, **{name: home / name for name in caches}}
    subprocess.run(["chmod", "-R", "a-w", home], check=True)
    try:
        return machine(
            sorted(ABOUT, key=lambda name: name not in CHARTING),
            launcher=unprivileged if os.geteuid() == 0 else (),
            environment=environment,
            reports=CHARTING,
            at_once=2,
            silent=True,
        )
    finally:
        subprocess.run(["chmod", "-R", "u+w", home], check=True)


@each_algorithm
def test_without_numba_the_numbers_are_the_same_and_one_line_says_so(only_scipy, name):
    used = only_scipy.seen["steps"][name]["kernels"]
    if not {"pandas", "matplotlib"} & set(ABOUT[name].needs):
        only_scipy.assert_same_numbers(name)
    if used or name in COMPILED:
        assert only_scipy.log(name).count("ran without numba") == 1


@pytest.mark.parametrize("state", ["broken_numba", "failing_numba"])
@pytest.mark.parametrize("name", COMPILED)
def test_a_numba_that_does_not_work_is_as_good_as_none(request, state, name):
    machine = request.getfixturevalue(state)
    machine.assert_same_numbers(name)
    assert machine.log(name).count("ran without numba") == 1


def test_a_damaged_numba_cache_costs_nothing_but_time(machine, tmp_path):
    cache = {"NUMBA_CACHE_DIR": tmp_path}
    if "No module named 'numba'" in machine(["partialseries"], environment=cache).log(
        "partialseries"
    ):
        pytest.skip("numba is not installed")
    cached = list(tmp_path.rglob("*.nb?"))
    assert cached
    for path in cached:
        path.write_bytes(b"stale")
    damaged = machine(["partialseries"], environment=cache)
    damaged.assert_same_numbers("partialseries")
    assert "without numba" not in damaged.log("partialseries")


@pytest.mark.parametrize(
    ("state", "absent"), [("only_scipy", {"pandas", "matplotlib"}), ("no_scipy", {"scipy"})]
)
@each_algorithm
def test_without_a_package_it_runs_or_names_it(request, state, absent, name):
    machine, lacking = request.getfixturevalue(state), absent & set(ABOUT[name].needs)
    assert {each for each in absent if each in machine.seen["steps"][name]["lacks"]} == lacking
    for package in lacking:
        machine.assert_names(name, package)
    if not lacking:
        machine.assert_same_numbers(name)


@pytest.mark.parametrize("name", CHARTING)
def test_a_report_names_matplotlib(no_matplotlib, name):
    no_matplotlib.assert_names(name, "matplotlib")


def test_a_package_that_fails_to_import_is_named(broken_numba):
    broken_numba.assert_names("importrainfall", "pandas")


@each_algorithm
def test_it_runs_beside_another_with_no_cache_and_no_standard_output(locked_down, name):
    assert locked_down.seen["writable"] == [False, False]
    assert locked_down.printed == b""
    assert locked_down.seen["steps"][name]["met"]
    locked_down.assert_same_numbers(name)
    log = locked_down.log(name)
    assert "without numba" not in log or "No module named 'numba'" in log
    reports = [path.read_text("utf-8") for path in (locked_down.folder / name).glob("*.html")]
    draws = name in CHARTING and name not in walk.NOTHING_TO_FIND
    assert any("image/svg" in report for report in reports) == draws


def test_loading_the_plugin_and_its_desktop_imports_nothing_heavy(locked_down):
    assert locked_down.seen["loaded"] == []
