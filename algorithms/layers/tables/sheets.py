"""Any layer as rows of text, for readers that find their own way through a table."""

from __future__ import annotations

import re

from ....engine.files.sheets import Sheet
from ...run import Run
from ..reading import LayerInput
from .row import cell_text

_MADE_UP_NAME = re.compile(r"field_?\d+", re.IGNORECASE)


class SheetInput(LayerInput["Sheet | None"]):
    """The field names are line 1. With `located`, shapes add the columns `lon` and `lat`."""

    as_written = True

    def __init__(self, label: str, help: str, *, located: bool = False) -> None:
        super().__init__(label, help, optional=True)
        self._located = located

    def read(self, run: Run) -> Sheet | None:
        if not self.is_given(run):
            return None
        table, layer = self.table(run), self._layer(run)
        located = self._located and table.has_geometry
        names = [field.name() for field in table.fields]
        replaced = ("fid", "lon", "lat") if located else ("fid",)
        columns = [index for index, name in enumerate(names) if name.lower() not in replaced]
        rows = [["" if _MADE_UP_NAME.fullmatch(names[i]) else names[i] for i in columns]]
        if located:
            rows[0][:0] = ["lon", "lat"]
        for row in table.rows():
            cells = [cell_text(row.values[index]) for index in columns]
            if located:
                shape = row.feature.geometry()
                lonlat = () if shape.isEmpty() else table.degrees.lonlat(shape.centroid())
                cells[:0] = [f"{degrees:.6f}" for degrees in lonlat] or ["", ""]
            rows.append(cells)
        rows = rows if any(rows[0]) else rows[1:]
        kept = {line: cells for line, cells in enumerate(rows, 1) if any(cells)}
        return Sheet(layer.name() if layer else self.shown(run), list(kept.values()), list(kept))
