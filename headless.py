"""Starting QGIS without its window, for scripts."""

from __future__ import annotations

import gc
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def headless_qgis() -> Iterator[None]:
    """Within this, ``import processing`` works and Design Flood is registered.

    QGIS gets a throwaway profile, so the user's own is neither read nor changed.
    """
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as profile:
        os.environ["QGIS_CUSTOM_CONFIG_PATH"] = profile
        os.environ.setdefault("XDG_RUNTIME_DIR", profile)
        from qgis.core import QgsApplication

        application = QgsApplication([], False, profile)
        application.initQgis()
        sys.path.append(str(Path(QgsApplication.pkgDataPath()) / "python" / "plugins"))
        from processing.core.Processing import Processing

        from .plugin import DesignFloodPlugin

        Processing.initialize()
        plugin = DesignFloodPlugin(None)
        plugin.initProcessing()
        try:
            yield
        finally:
            plugin.unload()
            gc.collect()  # A layer that is freed after this crashes the process.
            application.exitQgis()
