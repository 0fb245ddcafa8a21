"""Design Flood: a QGIS plugin that goes from rain gauges to a design flood."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .plugin import DesignFloodPlugin

__version__ = "0.1.0"


def classFactory(iface: Any) -> DesignFloodPlugin:
    """What QGIS calls. The import waits until now, so that `engine` works without QGIS."""
    from .plugin import DesignFloodPlugin

    return DesignFloodPlugin(iface)
