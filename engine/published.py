"""Published tables that are too long for source code, kept as CSV beside the module using them."""

from __future__ import annotations

from functools import cache
from pathlib import Path

import numpy as np

from .arrays import Floats


@cache
def published_table(name: str) -> dict[str, Floats]:
    """Columns by heading, from a path below `engine/`. The file's first line credits its source."""
    _credit, header, *rows = (Path(__file__).parent / name).read_text("utf-8").splitlines()
    values = np.array([row.split(",") for row in rows], float)
    values.flags.writeable = False
    return dict(zip(header.split(","), values.T))
