"""Opening a bundled model in the model designer, which QGIS offers only for the user's own."""

from __future__ import annotations

from typing import Any

from processing.gui.ContextAction import ContextAction
from processing.gui.ProviderActions import ProviderContextMenuActions
from processing.modeler.ModelerDialog import ModelerDialog
from qgis.core import QgsProcessingModelAlgorithm

from ..engine.messages import tr


def open_in_designer(model: QgsProcessingModelAlgorithm) -> Any:
    """Show a copy, so that saving asks for a name and an update of the plugin loses nothing."""
    copy = model.create()
    copy.setSourceFilePath("")
    dialog = ModelerDialog.create(copy)
    dialog.show()
    return dialog


class _EditCopy(ContextAction):
    def __init__(self, provider_id: str) -> None:
        super().__init__()
        self.name = tr("Edit a Copy in the Model Designer…")
        self._provider_id = provider_id

    def isEnabled(self) -> bool:
        item = self.itemData
        is_model = isinstance(item, QgsProcessingModelAlgorithm)
        return is_model and item.provider().id() == self._provider_id

    def execute(self) -> None:
        open_in_designer(self.itemData)


def add_toolbox_actions(provider_id: str) -> list[Any]:
    """Add to the toolbox's right-click menu, and return what `remove_toolbox_actions` needs."""
    actions = [_EditCopy(provider_id)]
    ProviderContextMenuActions.registerProviderContextMenuActions(actions)
    return actions


def remove_toolbox_actions(actions: list[Any]) -> None:
    """Undo `add_toolbox_actions`."""
    ProviderContextMenuActions.deregisterProviderContextMenuActions(actions)
