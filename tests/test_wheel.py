"""Design Flood as a Python package, installed by pip far from this checkout."""

import re
import shutil
import sys
import zipfile
from pathlib import Path

import pytest
from support_installs import FOR_DEVELOPERS, attempt, printed, product_files

import designflood
from support import MODEL, ROOT

IN_A_RUNNING_QGIS = """
from qgis.core import QgsApplication
application = QgsApplication([], False)
application.initQgis()

import designflood
provider = designflood.register()
print(*(algorithm.id() for algorithm in provider.algorithms()), sep="\\n")
application.exitQgis()
"""
HOLDING_LAYERS = """
import designflood
try:
    with designflood.headless_qgis():
        import processing
        from qgis.core import QgsVectorLayer
        given = {"YEARS": 2, "OUTPUT": "gauges.gpkg", "CATCHMENTS": "TEMPORARY_OUTPUT"}
        made = processing.run("designflood:sampledata", given)
        gauges = QgsVectorLayer("gauges.gpkg")
        features = gauges.getFeatures()
        processing.run("designflood:thiessenweights", {"GAUGES": "gauges.gpkg"})
except Exception as error:
    kept = error
    print("The script goes on.")
"""
WITHOUT_QGIS = "import sys; sys.modules.update(qgis=None, osgeo=None, PyQt5=None, PyQt6=None)\n"
WHOLE_ENGINE = """
import importlib, pkgutil, designflood.engine as engine
for module in pkgutil.walk_packages(engine.__path__, "designflood.engine."):
    print(importlib.import_module(module.name).__file__)
"""


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """The working tree as it stands, caches and all, with a repository of its own."""
    folder = tmp_path_factory.mktemp("source") / "my-clone"
    left_out = shutil.ignore_patterns(".git", ".*_cache", "*.egg-info", *FOR_DEVELOPERS - {"tests"})
    shutil.copytree(ROOT, folder, ignore=left_out)
    git = ("git", "-c", "user.name=Test", "-c", "user.email=test@example.org")
    for command in (("init",), ("add", "."), ("commit", "--no-gpg-sign", "-m", "All")):
        printed(*git, *command, folder=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(source):
    printed(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", source.parent, source)
    return next(source.parent.glob("designflood-*.whl"))


@pytest.fixture(scope="module", params=["wheel", "git"])
def python(request, source, wheel, tmp_path_factory):
    """Runs the Python of a new environment, in which pip has installed Design Flood."""
    folder = tmp_path_factory.mktemp(request.param)
    printed(
        sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", folder / "venv"
    )

    def python(*arguments):
        return printed(folder / "venv/bin/python", *arguments, folder=folder)

    package = wheel if request.param == "wheel" else f"git+{source.as_uri()}"
    printed(sys.executable, "-m", "pip", "--python", folder / "venv", "install", package)
    python.folder = folder
    return python


def test_the_wheel_holds_the_whole_product_and_nothing_else(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert names == {f"designflood/{name}" for name in product_files()}


def test_the_demo_runs_the_main_job(python):
    peaks = re.search(r"^ +100 (.*)", python("-m", "designflood", "demo"), re.MULTILINE)[1]
    assert len(re.findall(r"\d+\.\d", peaks)) >= 5
    assert "Synthetic Spruit" in (python.folder / "demo-output/report.html").read_text("utf-8")


def test_the_manuals_three_lines_register_the_provider(python, provider):
    manual = (ROOT / "docs/installing.md").read_text("utf-8")
    script = re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1]
    assert len([line for line in script.splitlines() if line]) == 3
    assert python("-c", script).strip() == str(len(provider.algorithms()))


def test_a_script_that_starts_qgis_itself_registers_algorithms_and_models(python):
    assert {MODEL, "designflood:rational"} <= set(python("-c", IN_A_RUNNING_QGIS).splitlines())


def test_all_of_the_engine_imports_without_qgis(python):
    files = [Path(line) for line in python("-c", WITHOUT_QGIS + WHOLE_ENGINE).splitlines()]
    assert len(files) == len(list((ROOT / "engine").rglob("*.py"))) - 1
    assert all(file.is_relative_to(python.folder) for file in files)


def test_where_the_plugin_is_loaded_a_script_gets_its_provider(provider):
    with designflood.headless_qgis() as found:
        assert found is designflood.register() is provider
    assert provider.algorithm("rational")


def test_a_script_that_still_holds_layers_or_an_error_ends_without_a_crash(tmp_path):
    done = attempt(sys.executable, "-c", HOLDING_LAYERS, folder=tmp_path)
    assert (done.returncode, done.stdout.strip()) == (0, "The script goes on.")


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("import designflood; designflood.register()", "QGIS is not running"),
        (WITHOUT_QGIS + "import designflood.__main__ as m; m.main()", "cannot import QGIS"),
    ],
)
def test_without_qgis_the_way_out_is_given(script, message):
    assert message in attempt(sys.executable, "-c", script, "demo").stderr
