"""Outputs that are vector layers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Optional

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFeatureSink,
    QgsVectorFileWriter,
    QgsWkbTypes,
)

from ...engine.files.tabulating import FORMULA_STARTS
from ...engine.messages import InputError, tr
from ...ui.steps import Step
from ...ui.styles import Style, style_of
from ..originals import unwritten, with_parts
from ..run import Pending, Run
from .geometry import restored
from .history import save_history, write_history
from .kinds import LINES, POINTS, POLYGONS, TABLE, Kind, new_field
from .loading import on_loading
from .outputs import Output

_SHAPES = {
    POINTS: QgsWkbTypes.Type.Point,
    TABLE: QgsWkbTypes.Type.Point,
    LINES: QgsWkbTypes.Type.LineStringZ,
    POLYGONS: QgsWkbTypes.Type.MultiPolygon,
}
_HOLD_BINARY = (".gpkg", ".sqlite", ".fgb")
_SHAPEFILE_TEXT_BYTES = 254
_FEATURES_AT_ONCE = 64

_Row = tuple[tuple[Any, ...], Optional[QgsGeometry]]


class Feature(NamedTuple):
    """A row to write. Fields that it does not name stay empty."""

    values: Mapping[str, Any]
    shape: QgsGeometry | None = None


class LayerOutput(Output):
    """A layer of one kind. Subclasses turn that kind's objects into features."""

    kind: Kind

    def _define(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterFeatureSink(self.name, self.label, self.kind.geometry)

    def _appends(self, run: Run) -> bool:
        given = run.parameters.get(self.name)
        return isinstance(given, QgsProcessingOutputLayerDefinition) and given.useRemapping()

    def _file(self, run: Run) -> Path | None:
        """QGIS makes a GeoPackage of a name whose suffix it does not know."""
        file = None if self._appends(run) else super()._file(run)
        if file is None or QgsVectorFileWriter.driverForExtension(file.suffix):
            return file
        return file.with_name(f"{file.name}.gpkg")

    def output_path(self, run: Run) -> Path | None:
        path = super().output_path(run)
        if path and bytes in self.kind.fields.values() and path.suffix.lower() not in _HOLD_BINARY:
            raise InputError(
                tr(
                    "A shapefile, or any {suffix} file, cannot hold rainfall records. "
                    "Save as a GeoPackage (.gpkg) or a temporary layer.",
                    suffix=path.suffix,
                )
            )
        return path

    def hold(
        self,
        run: Run,
        features: Iterable[Feature],
        *,
        crs: QgsCoordinateReferenceSystem | None = None,
        extra_fields: Sequence[QgsField] = (),
        kind: Kind | None = None,
        style: Style | None = None,
    ) -> None:
        """Get features ready to write. Without a `crs` the layer has no geometry."""
        if not run[self]:
            return
        kind = kind or self.kind
        look = style_of(kind.name, style)
        fields = QgsFields()
        for name, holds in kind.fields.items():
            fields.append(new_field(name, holds))
        for field in extra_fields:
            if field.name().lower() not in kind.fields:
                fields.append(field)
        path = self._file(run)
        final = self._appends(run) or self._in_database(run)
        as_csv = path is not None and path.suffix.lower() == ".csv"
        ready = _prepared(run, features, fields, as_csv=as_csv)
        crs = QgsCoordinateReferenceSystem() if crs is None else crs
        shape = _SHAPES[kind.geometry] if crs.isValid() else QgsWkbTypes.Type.NoGeometry

        if path and path.suffix.lower() == ".shp":
            _check_shapefile(run, ready, located=crs.isValid())

        def write(steps: Sequence[Step]) -> str:
            if path:
                run.originals.set_aside(*_files_of(path, located=crs.isValid()))
            sink, destination = run.algorithm.parameterAsSink(
                run.parameters, self.name, run.context, fields, shape, restored(crs)
            )
            if sink is None:
                raise unwritten(self.label, "")
            try:
                for start in range(0, len(ready), _FEATURES_AT_ONCE):
                    if not final:
                        run.check_cancelled()
                    some = list(map(_feature, ready[start : start + _FEATURES_AT_ONCE]))
                    if not sink.addFeatures(some, QgsFeatureSink.Flag.FastInsert):
                        raise unwritten(self.label, sink.lastError())
                if not sink.flushBuffer():
                    raise unwritten(self.label, sink.lastError())
            finally:
                del sink  # Closes the file.
            temporary = run.context.temporaryLayerStore().mapLayer(destination)
            if temporary is None:
                save_history(destination, steps, look)
                on_loading(destination, run.context, look)
            else:
                write_history(temporary, steps)
                look(temporary)
            return str(destination)

        run.add_output(Pending(self.name, write, final))


class TableOutput(LayerOutput):
    """A layer that only one algorithm writes, so that it has no reader."""

    def __init__(self, label: str, help: str, kind: Kind, **options: bool) -> None:
        super().__init__(label, help, **options)
        self.kind = kind


def _files_of(path: Path, *, located: bool) -> list[Path]:
    """A layer's file, with its other parts, its history and its style."""
    beside = [*[".qmd"] * (path.suffix.lower() != ".gpkg"), *[".qml"] * located]
    return [*with_parts(path), *map(path.with_suffix, beside)]


def _prepared(
    run: Run, features: Iterable[Feature], fields: QgsFields, *, as_csv: bool
) -> list[_Row]:
    names = fields.names()
    ready: list[_Row] = []
    for values, shape in features:
        if not len(ready) % 256:
            run.check_cancelled()
        cells = map(values.get, names)
        ready.append((tuple(map(_as_plain_text, cells) if as_csv else cells), shape))
    return ready


def _feature(row: _Row) -> QgsFeature:
    """Made only to be written at once: a million of them would take seconds to free."""
    (cells, shape), feature = row, QgsFeature()
    feature.setAttributes(list(cells))
    if shape is not None:
        feature.setGeometry(shape)
    return feature


def _check_shapefile(run: Run, rows: Sequence[_Row], *, located: bool) -> None:
    if not located:
        raise InputError(tr("A table without shapes cannot be a shapefile. Use .gpkg or .csv."))
    texts = (value for cells, _ in rows for value in cells if isinstance(value, str))
    if any(len(text.encode()) > _SHAPEFILE_TEXT_BYTES for text in texts):
        run.warn(tr("The shapefile cuts long text, such as warnings. A GeoPackage keeps it."))


def _as_plain_text(value: Any) -> Any:
    if isinstance(value, str) and value.startswith(FORMULA_STARTS):
        try:
            float(value)
        except ValueError:
            return f"'{value}"
    return value
