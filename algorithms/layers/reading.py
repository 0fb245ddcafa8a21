"""Parameters that take layers."""

from __future__ import annotations

from pathlib import Path
from typing import TypeVar

from qgis.core import (
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterMultipleLayers,
    QgsVectorLayer,
)

from ...engine.messages import InputError, tr
from ..parameters import Parameter
from ..run import Run
from .kinds import TABLE
from .table import Table, files_of

Value = TypeVar("Value")


class LayerInput(Parameter[Value]):
    """A layer of one kind. Subclasses turn its `Table` into that kind's objects."""

    geometries: tuple[int, ...] = (TABLE,)

    def _define(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterFeatureSource(self.name, self.label, list(self.geometries))

    def table(self, run: Run) -> Table:
        """The layer, which must have been given."""
        source = run.algorithm.parameterAsSource(run.parameters, self.name, run.context)
        if source is None:
            raise InputError(tr("The layer is missing, or cannot be opened."))
        return Table(run, source, self._layer(run))

    def _layer(self, run: Run) -> QgsVectorLayer | None:
        if not self.is_given(run):
            return None
        given = run.parameters[self.name]
        whole = {self.name: getattr(given, "source", None) if _is_selection(given) else given}
        return run.algorithm.parameterAsVectorLayer(whole, self.name, run.context)

    def shown(self, run: Run) -> str:
        layer = self._layer(run)
        if layer is None:
            return ""
        name = next((path.name for path in files_of(layer)), layer.name())
        selected = getattr(run.parameters[self.name], "selectedFeaturesOnly", False)
        return tr("{layer} (selected features)", layer=name) if selected else str(name)

    def input_paths(self, run: Run) -> list[Path]:
        layer = self._layer(run)
        return [] if layer is None else files_of(layer)


class LayersInput(Parameter[Value]):
    """Any number of layers of one kind."""

    def _define(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterMultipleLayers(self.name, self.label, TABLE)

    def tables(self, run: Run) -> list[Table]:
        """The layers."""
        return [Table(run, layer, layer) for layer in self._layers(run)]

    def _layers(self, run: Run) -> list[QgsVectorLayer]:
        if not self.is_given(run):
            return []
        return list(run.algorithm.parameterAsLayerList(run.parameters, self.name, run.context))

    def shown(self, run: Run) -> str:
        return ", ".join(layer.name() for layer in self._layers(run))

    def input_paths(self, run: Run) -> list[Path]:
        return [path for layer in self._layers(run) for path in files_of(layer)]


class PairsInput(LayerInput["list[tuple[float, float]] | None"]):
    """An optional table of two numeric fields."""

    read_first = True

    def __init__(self, label: str, help: str, fields: tuple[str, str], **options: bool) -> None:
        super().__init__(label, help, optional=True, **options)
        self.fields = fields

    def read(self, run: Run) -> list[tuple[float, float]] | None:
        if not self.is_given(run):
            return None
        table = self.table(run)
        table.require(*self.fields)
        first, second = self.fields
        return [(row.needed_number(first), row.needed_number(second)) for row in table.rows()]

    def shown(self, run: Run) -> str:
        return "; ".join(f"{first:g}: {second:g}" for first, second in run[self] or ())


def _is_selection(value: object) -> bool:
    return hasattr(value, "selectedFeaturesOnly")
