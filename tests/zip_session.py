"""Run by the real QGIS: installs the ZIP as the plugin manager does, and notes what follows."""

import json
import os
import sys
import traceback
from pathlib import Path

import processing
import pyplugin_installer
import qgis.utils
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QEvent, QTimer

FOLDER, seen = Path(os.environ["DESIGN_FLOOD_SESSION"]), {"states": [], "peaks": []}
MODEL, TEMPORARY = "designflood:Design flood from rain gauges", "TEMPORARY_OUTPUT"
registry = QgsApplication.processingRegistry()


def note_state():
    QgsApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    menus = [action.text() for action in qgis.utils.iface.pluginMenu().actions()]
    provider = registry.providerById("designflood")
    seen["states"].append({"provider": bool(provider), "menus": menus.count("Design Flood")})


def run_model():
    files = dict.fromkeys(("OUTPUT", "CATCHMENTS", "RAINFALL_FILE"), TEMPORARY)
    sample = processing.run("designflood:sampledata", {**files, "GAUGE_COUNT": 9, "YEARS": 25})
    outputs = registry.algorithmById(MODEL).destinationParameterDefinitions()
    given = {output.name(): TEMPORARY for output in outputs}
    given.update(
        INPUT=sample["RAINFALL_FILE"], STATIONS=sample["OUTPUT"], CATCHMENTS=sample["CATCHMENTS"]
    )
    peaks = processing.run(MODEL, given)["floodreport:Peaks"]
    seen["peaks"].append([row["peak_m3s"] for row in peaks.getFeatures()])


def session():
    note_state()
    pyplugin_installer.instance().installFromZipFile(os.environ["DESIGN_FLOOD_ZIP"])
    seen["file"] = sys.modules["designflood"].__file__
    note_state()
    run_model()

    before = {name: each for name, each in sys.modules.items() if name.startswith("designflood")}
    assert qgis.utils.unloadPlugin("designflood")
    note_state()

    assert qgis.utils.loadPlugin("designflood")
    assert qgis.utils.startPlugin("designflood")
    seen["stale modules"] = [name for name, each in before.items() if sys.modules.get(name) is each]
    note_state()
    run_model()


def main():
    qgis.utils.showException = lambda kind, error, *_, **__: seen.update(error=repr(error))
    try:
        session()
    except BaseException:
        seen["error"] = traceback.format_exc()
    (FOLDER / "seen.json").write_text(json.dumps(seen))
    os._exit(0)


QTimer.singleShot(0, main)
