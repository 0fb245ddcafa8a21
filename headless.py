"""Design Flood in scripts: registering it, and starting QGIS without its window."""

from __future__ import annotations

import gc
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

# QGIS does not keep a provider's Python half alive.
_registered: list[Any] = []


def register() -> Any:
    """Add Design Flood to Processing in a running QGIS, unless it is there. Gives the provider."""
    from qgis.core import QgsApplication

    from .plugin import DesignFloodPlugin

    if QgsApplication.instance() is None:
        raise RuntimeError("QGIS is not running. Start it, or use `with headless_qgis():`.")
    registry = QgsApplication.processingRegistry()
    if registry.providerById("designflood") is None:
        plugin = DesignFloodPlugin(None)
        plugin.initProcessing()
        _registered[:] = [plugin]
    return registry.providerById("designflood")


@contextmanager
def headless_qgis() -> Iterator[Any]:
    """Within this, ``import processing`` works and Design Flood is registered. Gives the provider.

    Unless QGIS is running already, it is started with a throwaway profile, so the user's own is
    neither read nor changed, and it stops at the end, which closes every layer.
    """
    from qgis.core import QgsApplication

    if QgsApplication.instance() is not None:
        _start_processing()
        yield register()
        return
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as profile:
        os.environ["QGIS_CUSTOM_CONFIG_PATH"] = profile
        os.environ.setdefault("XDG_RUNTIME_DIR", profile)
        application = QgsApplication([], False, profile)
        application.initQgis()
        _start_processing()
        try:
            yield register()
        finally:
            while _registered:
                _registered.pop().unload()
            _close_layers()
            application.exitQgis()


def _close_layers() -> None:
    """A layer that is freed after QGIS stops crashes the process. A traceback may hold one."""
    from qgis import core
    from qgis.PyQt import sip

    gc.collect()
    held = gc.get_objects()
    readers = (core.QgsFeatureIterator, core.QgsProcessingFeatureSource)
    for kind in (readers, (core.QgsProcessingContext, core.QgsProject), core.QgsMapLayer):
        for each in held:
            if issubclass(type(each), kind) and not sip.isdeleted(each) and sip.ispyowned(each):
                sip.delete(each)


def _start_processing() -> None:
    from qgis.core import QgsApplication

    plugins = str(Path(QgsApplication.pkgDataPath()) / "python" / "plugins")
    if plugins not in sys.path:
        sys.path.append(plugins)
    from processing.core.Processing import Processing

    Processing.initialize()
