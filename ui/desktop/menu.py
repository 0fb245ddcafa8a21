"""The plugin's menu."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import processing
from qgis.core import (
    Qgis,
    QgsApplication,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QMenu, QProgressDialog

from ...engine.messages import tr
from ...engine.progress import Cancelled
from ..icons import icon_path
from . import designer, sample_study
from .manual import Manual
from .panel import ResultsPanel

_NAME = "Design Flood"


class Desktop:
    """Everything that the plugin adds to the window, until `remove`."""

    def __init__(self, iface: Any, provider_id: str) -> None:
        self._iface, self._provider_id = iface, provider_id
        self._manual: Manual | None = None
        self._toolbox_actions = designer.add_toolbox_actions(provider_id)
        self.panel = ResultsPanel(iface)
        iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.panel)
        self.panel.hide()

        self.menu = QMenu(_NAME, iface.pluginMenu())
        self.menu.setIcon(QIcon(icon_path()))
        _add(self.menu, tr("Open the sample study"), self.open_sample_study)
        self.panel.toggleViewAction().setText(tr("Results panel"))
        self.menu.addAction(self.panel.toggleViewAction())
        self._add_models(self.menu.addMenu(tr("Example models")))
        self.menu.addSeparator()
        _add(self.menu, tr("Help"), self.show_manual)
        iface.pluginMenu().addMenu(self.menu)

    def _add_models(self, menu: QMenu) -> None:
        provider = QgsApplication.processingRegistry().providerById(self._provider_id)
        models = [a for a in provider.algorithms() if isinstance(a, QgsProcessingModelAlgorithm)]
        for model in sorted(models, key=lambda model: model.displayName()):
            own = menu.addMenu(model.displayName())
            _add(own, tr("Run…"), partial(processing.execAlgorithmDialog, model.id()))
            _add(own, tr("Open a copy in the designer"), partial(self._design, model.id()))
            _add(own, tr("Copy to my models"), partial(self.copy_model, model.id()))

    def remove(self) -> None:
        """Leave the window as it was."""
        designer.remove_toolbox_actions(self._toolbox_actions)
        self._iface.pluginMenu().removeAction(self.menu.menuAction())
        self.panel.detach()
        self._iface.removeDockWidget(self.panel)
        for widget in filter(None, (self.menu, self.panel, self._manual)):
            widget.deleteLater()

    def _tell(self, text: str, level: Any = Qgis.MessageLevel.Info) -> None:
        self._iface.messageBar().pushMessage(_NAME, text, level, 12)

    def _design(self, model_id: str) -> None:
        designer.open_in_designer(QgsApplication.processingRegistry().algorithmById(model_id))

    def copy_model(self, model_id: str) -> None:
        """To the toolbox's own Models, where the user can edit it."""
        copy = designer.copy_to_own(QgsApplication.processingRegistry().algorithmById(model_id))
        if copy:
            self._tell(tr('"{name}" is now under Models in the toolbox.', name=copy.stem))
        else:
            self._tell(
                tr("The folder of your models cannot be written."), Qgis.MessageLevel.Warning
            )

    def show_manual(self) -> None:
        """In a window of its own."""
        self._manual = self._manual or Manual(self._iface.mainWindow())
        self._manual.show()
        self._manual.raise_()

    def open_sample_study(self) -> None:
        """It is made on first use. QGIS first offers to save the project that is open."""
        if not self._iface.newProject(True):
            return
        try:
            project = self._sample_project()
        except Cancelled:
            return
        except (QgsProcessingException, OSError) as error:
            self._tell(str(error), Qgis.MessageLevel.Critical)
            return
        self._iface.addProject(str(project))
        if layer := sample_study.first_subject():
            self._iface.setActiveLayer(layer)
            layer.selectAll()
        self._iface.actionSelect().trigger()
        self.panel.setUserVisible(True)
        self._iface.mainWindow().resizeDocks([self.panel], [560], Qt.Orientation.Horizontal)
        self._tell(tr("The study is synthetic. Select a feature for its charts."))

    def _sample_project(self) -> Path:
        dialog = QProgressDialog(
            tr("Making the sample study…"), tr("Cancel"), 0, 100, self._iface.mainWindow()
        )
        dialog.setWindowModality(Qt.WindowModality.WindowModal)
        dialog.setMinimumDuration(300)
        feedback = QgsProcessingFeedback()
        feedback.progressChanged.connect(lambda done: dialog.setValue(min(int(done), 99)))
        dialog.canceled.connect(feedback.cancel)
        try:
            return sample_study.project_file(feedback)
        finally:
            dialog.reset()
            dialog.deleteLater()


def _add(menu: QMenu, text: str, action: Callable[[], object]) -> None:
    menu.addAction(text).triggered.connect(lambda _checked=False: action())
