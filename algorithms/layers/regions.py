"""Named polygons, such as climate regions, or the land."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from qgis.core import QgsGeometry

from ...engine.areal.outline import Outline
from ...engine.arrays import Floats
from ...engine.messages import InputError, tr
from ..run import Run
from .geometry import multipolygon, point, repaired, rings_of
from .kinds import POLYGONS
from .reading import LayerInput


class Regions:
    """Shapes in degrees by name. Where they overlap, the first in the layer has the ground."""

    def __init__(self, shapes: dict[str, QgsGeometry]) -> None:
        self._shapes = shapes
        self._indexed = {
            n: QgsGeometry.createGeometryEngine(s.constGet()) for n, s in shapes.items()
        }
        for engine in self._indexed.values():
            engine.prepareGeometry()

    def at(self, lonlat: Floats) -> str | None:
        """The region of a point."""
        spot = point(lonlat)
        return next(
            (n for n, each in self._indexed.items() if each.intersects(spot.constGet())), None
        )

    def shares(self, polygons: Sequence[Sequence[Floats]]) -> dict[str, float]:
        """The true share of some ground, given in degrees, that lies in each region."""
        rest, whole = multipolygon(polygons), None
        shares: dict[str, float] = {}
        for name, engine in self._indexed.items():
            if rest.isEmpty() or not engine.intersects(rest.constGet()):
                continue
            if not shares and engine.contains(rest.constGet()):
                return {name: 1.0}
            whole = whole or Outline.from_degrees(polygons)
            if inside := rings_of(rest.intersection(self._shapes[name])):
                shares[name] = Outline.from_degrees(inside, whole.plane).area_km2 / whole.area_km2
                rest = rest.difference(self._shapes[name])
        return shares


class RegionsInput(LayerInput["Regions | None"]):
    """Optional polygons, named by the first of `name_fields` that they have, or else all one."""

    geometries = (POLYGONS,)

    def __init__(self, label: str, help: str, *name_fields: str, advanced: bool = False) -> None:
        super().__init__(label, help, optional=True, advanced=advanced)
        self.name_fields = name_fields

    def read(self, run: Run) -> Regions | None:
        return self.named_by(run, *self.name_fields)

    def named_by(self, run: Run, *name_fields: str) -> Regions | None:
        """The same, where the fields depend on another parameter."""
        if not self.is_given(run):
            return None
        table = self.table(run)
        field = table.first_of(*name_fields)
        if name_fields and not field:
            table.require(name_fields[0])
        parts = defaultdict(list)
        for row in table.rows():
            name = row.text(field) if field else ""
            if name is None:
                raise InputError(tr('A polygon has no "{field}".', field=field))
            if row.feature.hasGeometry():
                polygons = table.degrees.polygons(repaired(row.feature.geometry())[0])
                parts[name].append(repaired(multipolygon(polygons))[0])
        return Regions({name: QgsGeometry.unaryUnion(own) for name, own in parts.items()})
