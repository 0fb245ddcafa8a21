"""The Processing provider: one thin file for each algorithm, over a shared base."""

from qgis.PyQt.QtCore import QCoreApplication

from ..engine.messages import use_translator

use_translator(lambda text: QCoreApplication.translate("DesignFlood", text))
