import gc

import pytest

import walk
from designflood.plugin import DesignFloodPlugin
from support import TEMPORARY, run


def pytest_make_parametrize_id(val, argname):
    """An archive's bytes hold the time, and parallel workers must agree on each test's name."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(scope="session", autouse=True)
def provider(qgis_app, qgis_processing):
    plugin = DesignFloodPlugin(None)
    plugin.initProcessing()
    yield qgis_app.processingRegistry().providerById("designflood")
    plugin.unload()
    gc.collect()  # A layer that is freed after QGIS shuts down crashes the process.


@pytest.fixture(scope="session")
def sample(provider, tmp_path_factory):
    """The synthetic study: gauges as OUTPUT, CATCHMENTS, DEM, OUTLETS and RAINFALL_FILE."""
    return _study(tmp_path_factory)


@pytest.fixture(scope="session")
def small_sample(provider, tmp_path_factory):
    """The same with fewer gauges and years, where their number does not matter."""
    return _study(tmp_path_factory, **walk.SMALL)


def _study(tmp_path_factory, **size):
    file = tmp_path_factory.mktemp("sample") / "rainfall.csv"
    layers = dict.fromkeys(("CATCHMENTS", "DEM", "OUTLETS"), TEMPORARY)
    return run("sampledata", RAINFALL_FILE=file, **layers, **size)


@pytest.fixture(scope="session")
def walked(provider, tmp_path_factory):
    """A folder with the outputs of every algorithm, run on a small sample."""
    folder = tmp_path_factory.mktemp("walked")
    for name in walk.ALGORITHM_INPUTS:
        run(f"designflood:{name}", **walk.parameters(name, folder, folder))
    return folder
