"""Parameters that take layers."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path
from typing import Any, TypeVar

from qgis.core import (
    QgsExpression,
    QgsFeatureRequest,
    QgsProcessingAlgorithm,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterMultipleLayers,
    QgsProperty,
    QgsVectorLayer,
)

from ...engine.files.sheets import Sheet
from ...engine.ids import IdIndex
from ...engine.messages import tr
from ..parameters import Parameter
from ..run import Run
from .history import OPENING, read_history
from .kinds import TABLE
from .tables.rereading import TableFile
from .tables.row import as_text
from .tables.table import Table, files_of

Value = TypeVar("Value")
_MANY_ROWS = 10_000


class LayerInput(Parameter[Value]):
    """A layer of one kind. Subclasses turn its `Table` into that kind's objects."""

    geometries: tuple[int, ...] = (TABLE,)
    #: Whether it needs the titles too, and settles its own numbers.
    as_written = False

    def _define(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterFeatureSource(self.name, self.label, list(self.geometries))

    def table(self, run: Run) -> Table:
        """The layer, which must have been given."""
        with OPENING:
            source = run.algorithm.parameterAsSource(run.parameters, self.name, run.context)
        given, layer = run.parameters.get(self.name), self._layer(run)
        if source is None or (layer is not None and not layer.isValid()):
            return Table(run, None, None, file=self._unopened(run), as_written=self.as_written)
        return Table(
            run, source, layer, whole=not _picks_features(given), as_written=self.as_written
        )

    def saved(self, run: Run) -> Path | Sheet | None:
        """The file or sheet that an import can read in place of a whole, unedited layer."""
        if not self.is_given(run) or _picks_features(run.parameters[self.name]):
            return None
        layer = self._layer(run)
        opened = layer is not None and layer.isValid()
        if opened:
            run.history.update(dict.fromkeys(read_history(layer)))
        file = TableFile.of(layer) if opened else self._unopened(run)
        return file.saved(run) if file else None

    def _unopened(self, run: Run) -> TableFile | None:
        given = run.parameters.get(self.name)
        if _is_selection(given) and not _picks_features(given):
            given = given.source  # type: ignore[union-attr]
        if isinstance(given, QgsProperty):
            given = given.valueAsString(run.context.expressionContext())[0]
        return TableFile.of(given)

    def _layer(self, run: Run) -> QgsVectorLayer | None:
        if not self.is_given(run):
            return None
        given = run.parameters[self.name]
        whole = {self.name: getattr(given, "source", None) if _is_selection(given) else given}
        with OPENING:
            return run.algorithm.parameterAsVectorLayer(whole, self.name, run.context)

    def shown(self, run: Run) -> str:
        layer = self._layer(run)
        if layer is None:
            return "".join(path.name for path in self.input_paths(run))
        name = next((path.name for path in files_of(layer)), layer.name())
        selected = getattr(run.parameters[self.name], "selectedFeaturesOnly", False)
        return tr("{layer} (selected features)", layer=name) if selected else str(name)

    def input_paths(self, run: Run) -> list[Path]:
        layer = self._layer(run)
        if layer is not None:
            return files_of(layer)
        file = self._unopened(run)
        return [file.path.resolve()] if file else []


class LayersInput(Parameter[Value]):
    """Any number of layers of one kind."""

    def _define(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterMultipleLayers(self.name, self.label, TABLE)

    def tables(self, run: Run, only: tuple[str, Collection[str]] | None = None) -> list[Table]:
        """The layers. `only` is a field, and the ids to keep where that saves much reading."""
        return [
            Table(run, None, None, file=each)
            if isinstance(each, TableFile)
            else Table(run, _thinned(each, *only) if only else each, each)
            for each in self._layers(run)
        ]

    def _layers(self, run: Run) -> list[QgsVectorLayer | TableFile]:
        """QGIS passes over what it cannot open, so each is asked for alone."""
        given = run.parameters[self.name] if self.is_given(run) else []
        found: list[QgsVectorLayer | TableFile] = []
        for each in given if isinstance(given, list) else [given]:
            with OPENING:
                alone = {self.name: each}
                layers = run.algorithm.parameterAsLayerList(alone, self.name, run.context)
            file = None if any(layer.isValid() for layer in layers) else TableFile.of(each)
            found += [file] if file else layers
        return found

    def shown(self, run: Run) -> str:
        return ", ".join(
            each.path.stem if isinstance(each, TableFile) else each.name()
            for each in self._layers(run)
        )

    def input_paths(self, run: Run) -> list[Path]:
        return [
            path
            for each in self._layers(run)
            for path in ([each.path.resolve()] if isinstance(each, TableFile) else files_of(each))
        ]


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


def _thinned(layer: QgsVectorLayer, field: str, ids: Collection[str]) -> QgsVectorLayer:
    """A text file is read anew as a whole, so it stays as it is."""
    column = layer.fields().lookupField(field)
    if column < 0 or layer.featureCount() < _MANY_ROWS or TableFile.of(layer):
        return layer
    wanted = IdIndex(dict.fromkeys(ids, True))
    kept = [
        QgsExpression.quotedValue(v) for v in layer.uniqueValues(column) if wanted.find(as_text(v))
    ]
    rule = f"{QgsExpression.quotedColumnRef(field)} IN ({', '.join(kept) or 'NULL'})"
    return layer.materialize(QgsFeatureRequest().setFilterExpression(rule))


def _is_selection(value: object) -> bool:
    return hasattr(value, "selectedFeaturesOnly")


def _picks_features(value: object) -> bool:
    return bool(
        getattr(value, "selectedFeaturesOnly", False)
        or getattr(value, "featureLimit", -1) >= 0
        or getattr(value, "filterExpression", "")
    )


def with_stand_ins(algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any]) -> dict[str, Any]:
    """The parameters' values, with an empty layer for each path of a table.

    QGIS would call a file that it cannot open "not found", before `Table` could read it.
    """
    return parameters | {
        definition.name(): _stand_in(parameters[definition.name()])
        for definition in algorithm.parameterDefinitions()
        if definition.name() in parameters and definition.type() in ("source", "multilayer")
    }


def _stand_in(value: object) -> object:
    if isinstance(value, list):
        return list(map(_stand_in, value))
    given = value.source.staticValue() if _is_selection(value) else value  # type: ignore[attr-defined]
    is_path = isinstance(given, str) and TableFile.of(given)
    return QgsVectorLayer("None", "", "memory") if is_path else value
