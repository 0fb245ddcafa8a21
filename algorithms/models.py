"""The bundled models, in the user's language."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingModelAlgorithm

from ..engine.messages import translated
from .layers.reading import with_stand_ins

_FOLDER = Path(__file__).parent.parent / "models"


class Model(QgsProcessingModelAlgorithm):
    """A model that, like its steps, takes tables which QGIS itself cannot open."""

    def checkParameterValues(self, parameters: dict[str, Any], context: Any) -> tuple[bool, str]:
        accepted, reason = super().checkParameterValues(with_stand_ins(self, parameters), context)
        return accepted, reason

    def createInstance(self) -> Model:
        copy = Model()
        copy.loadVariant(self.toVariant())
        copy.setProvider(self.provider())
        copy.setSourceFilePath(self.sourceFilePath())
        return copy


def bundled_models() -> Iterator[QgsProcessingModelAlgorithm]:
    """Their steps must have been registered."""
    return filter(None, (loaded(path) for path in sorted(_FOLDER.glob("*.model3"))))


def loaded(
    path: Path, words: Callable[[str], str] = translated
) -> QgsProcessingModelAlgorithm | None:
    """A model's name and its outputs' names are ids to QGIS, so they stay in English."""
    model = Model()
    if not model.fromFile(str(path)):
        return None
    model.setHelpContent({name: words(text) for name, text in model.helpContent().items()})
    for definition in model.parameterDefinitions():
        definition.setDescription(words(definition.description()))
        definition.setHelp(words(definition.help()))
        if definition.type() == "enum":
            definition.setOptions([words(option) for option in definition.options()])
    for step in model.childAlgorithms():
        model.childAlgorithm(step).setDescription(words(model.childAlgorithm(step).description()))
    return model
