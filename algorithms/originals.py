"""Keeping the files that a run's outputs replace, until all of its outputs are whole."""

from __future__ import annotations

import uuid
from contextlib import suppress
from pathlib import Path

from ..engine.messages import InputError, tr

#: The other files of a format, each by what stands in place of its suffix.
_PARTS = {
    ".gpkg": (".gpkg-wal", ".gpkg-shm"),
    ".sqlite": (".sqlite-wal", ".sqlite-shm"),
    ".shp": (".shx", ".dbf", ".prj", ".qpj", ".cpg", ".qix"),
    ".tab": (".dat", ".id", ".map", ".ind"),
    ".gml": (".xsd", ".gfs"),
}


class Originals:
    """What stood at each output's path. As a context, it puts that back if an error leaves it."""

    def __init__(self) -> None:
        self._hidden: dict[Path, Path | None] = {}

    def set_aside(self, *paths: Path) -> None:
        """Clear these paths for new files."""
        for path in paths:
            if path not in self._hidden and not path.is_dir():
                hidden = path.with_name(f".{uuid.uuid4().hex[:8]}.{path.name}")
                try:
                    self._hidden[path] = path.rename(hidden) if path.exists() else None
                except OSError as error:
                    raise unwritten(path, error.strerror) from None

    def __enter__(self) -> Originals:
        return self

    def __exit__(self, failure: object, *_details: object) -> None:
        for path, hidden in self._hidden.items():
            with suppress(OSError):
                if failure and hidden:
                    hidden.replace(path)
                elif failure:
                    path.unlink()
                elif hidden:
                    hidden.unlink()


def with_parts(path: Path) -> list[Path]:
    """A file, and the others that its format keeps beside it."""
    return [path, *map(path.with_suffix, _PARTS.get(path.suffix.lower(), ()))]


def unwritten(name: object, reason: object) -> InputError:
    """The error for an output that the system would not take."""
    return InputError(tr("{name} could not be written. {reason}", name=name, reason=reason))
