"""Reading any layer's rows, whatever the case of its field names or the type of its numbers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureRequest,
    QgsField,
    QgsProcessingFeatureSource,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...engine.messages import InputError, listing, tr
from ...engine.quantities import parse_number
from ...engine.records.alignment import checked_header
from ...engine.records.headings import heading_key
from ..parameters import is_null
from ..run import Run
from .geometry import Degrees
from .history import read_history

_SHAPEFILE_NAME_LENGTH = 10
_NOT_AVAILABLE = ("na", "n/a", "#n/a", "nan", "null")
_YES, _NO = ("1", "true", "t", "yes", "y"), ("0", "false", "f", "no", "n")
#: A spreadsheet would run a cell that starts with one of these, so CSV outputs put ' before it.
FORMULA_STARTS = ("=", "+", "-", "@")


class Table:
    """An input layer: all of it, or its selected features."""

    def __init__(self, run: Run, source: Any, layer: QgsVectorLayer | None) -> None:
        self.run, self.source = run, source
        self.fields: list[QgsField] = list(source.fields())
        self._keys = [heading_key(field.name()) for field in self.fields]
        self._written: list[str] = []
        self._found: dict[str, int | None] = {}
        if layer is not None:
            run.history.update(dict.fromkeys(read_history(layer)))
            for path in files_of(layer) if layer.providerType() == "ogr" else ():
                if path.suffix.lower() in (".csv", ".tsv"):
                    self._written = [heading.lower() for heading in checked_header(path)]

    @property
    def has_geometry(self) -> bool:
        """Whether its features can have a shape."""
        return bool(self.source.wkbType() != QgsWkbTypes.Type.NoGeometry)

    @property
    def crs(self) -> QgsCoordinateReferenceSystem:
        """The CRS of its shapes."""
        return self.degrees.crs if self.has_geometry else QgsCoordinateReferenceSystem()

    @cached_property
    def degrees(self) -> Degrees:
        """Converts its shapes to and from longitude and latitude."""
        return Degrees.of_source(self.source, self.run)

    def column(self, name: str) -> int | None:
        """A field's index, also under the name that a shapefile cuts it to."""
        if name not in self._found:
            names = [field.name().lower() for field in self.fields]
            found = (
                [i for i, other in enumerate(names) if other == name]
                or [i for i, key in enumerate(self._keys) if key == name]
                or [i for i, other in enumerate(names) if other == name[:_SHAPEFILE_NAME_LENGTH]]
            )
            if len(found) > 1 or (found and self._written.count(names[found[0]]) > 1):
                raise InputError(tr('More than one field reads as "{name}". Keep one.', name=name))
            self._found[name] = found[0] if found else None
        return self._found[name]

    def first_of(self, *names: str) -> str | None:
        """The first of these fields that it has."""
        return next((name for name in names if self.column(name) is not None), None)

    def require(self, *names: str) -> None:
        """Refuse a layer that lacks any of these fields."""
        if absent := [name for name in names if self.column(name) is None]:
            raise InputError(
                tr(
                    "The layer has no field {absent}. Its fields are: {present}.",
                    absent=listing(f'"{name}"' for name in absent),
                    present=listing(field.name() for field in self.fields),
                )
            )

    def extra_fields(self, *used: str) -> list[QgsField]:
        """The fields that pass through. A GeoPackage's `fid` cannot: it must stay unique."""
        dropped = {self.column(name) for name in (*used, "fid")}
        return [field for index, field in enumerate(self.fields) if index not in dropped]

    def rows(self, *, allow_none: bool = False) -> Iterator[Row]:
        """Every row that holds anything, invalid shapes included."""
        unchecked = []
        if isinstance(self.source, QgsProcessingFeatureSource):
            unchecked = [QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks]
        empty = True
        for number, feature in enumerate(self.source.getFeatures(QgsFeatureRequest(), *unchecked)):
            if not number % 256:
                self.run.check_cancelled()
            row = Row(self, feature)
            if feature.hasGeometry() or not all(map(is_null, row.values)):
                empty = False
                yield row
        if empty and not allow_none:
            raise InputError(tr("The layer has no features, or none is selected."))


class Row:
    """One feature. A field that is absent reads like an empty one."""

    def __init__(self, table: Table, feature: QgsFeature) -> None:
        self.table, self.feature, self.values = table, feature, feature.attributes()

    def value(self, name: str) -> Any:
        """A field's content, or None."""
        column = self.table.column(name)
        return None if column is None or is_null(self.values[column]) else self.values[column]

    def text(self, name: str) -> str | None:
        """A field as text. An id stored as 239482.0 reads as 239482."""
        value = self.value(name)
        text = None if value is None else as_text(value)
        if text and "\ufffd" in text:
            self.table.run.warn(
                tr('The field "{name}" has lost letters. Save the table as UTF-8.', name=name)
            )
        elif text in ("Total", "TOTAL", "total"):
            self.table.run.warn(tr('A row is named "Total". If it sums the others, remove it.'))
        return text

    def number(self, name: str) -> float | None:
        """A field as a number, also where it is stored as text."""
        value = self.value(name)
        if isinstance(value, str) and value.strip().lower() in _NOT_AVAILABLE:
            return None
        try:
            return None if value is None else as_number(value)
        except InputError as error:
            raise InputError(tr('In the field "{name}", {error}', name=name, error=error)) from None

    def needed_number(self, name: str) -> float:
        """The same, for a field that may not be empty."""
        value = self.number(name)
        if value is None:
            raise InputError(tr('The field "{name}" is empty in one of its rows.', name=name))
        return value

    def switch(self, name: str) -> bool:
        """A yes-or-no field."""
        text = (self.text(name) or "no").lower().removesuffix(".0")
        if text not in (*_YES, *_NO, *_NOT_AVAILABLE):
            raise InputError(
                tr('The field "{name}" is "{text}", not 1 or 0.', name=name, text=text)
            )
        return text in _YES

    def extras(self, fields: Sequence[QgsField]) -> dict[str, Any]:
        """The values of the fields that pass through."""
        return {name: self.feature[name] for name in map(QgsField.name, fields)}


def as_text(value: object) -> str:
    """A field's value as an id or a name."""
    text = str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()
    return text[1:] if text[:1] == "'" and text[1:].startswith(FORMULA_STARTS) else text


def as_number(value: object) -> float:
    """A field's value as a finite number."""
    finite = isinstance(value, (int, float)) and abs(value) < float("inf")
    return float(value) if finite else parse_number(str(value))  # type: ignore[arg-type]


def files_of(layer: QgsVectorLayer) -> list[Path]:
    """The file that a layer is read from, if there is one."""
    path = (
        QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path")
    )
    return [Path(path).resolve()] if path and Path(path).is_file() else []
