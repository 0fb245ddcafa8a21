"""What QGIS loads and unloads."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication

from .algorithms.provider import Provider


class DesignFloodPlugin:
    """Registers the provider. `iface` is None under `qgis_process`."""

    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._provider: Provider | None = None
        self._toolbox_actions: list[Any] = []

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        from .ui.designer import add_toolbox_actions

        self.initProcessing()
        self._toolbox_actions = add_toolbox_actions(Provider.ID)

    def unload(self) -> None:
        if self._toolbox_actions:
            from .ui.designer import remove_toolbox_actions

            remove_toolbox_actions(self._toolbox_actions)
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(Provider.ID)
        self._provider, self._toolbox_actions = None, []
