"""Outputs that are files and not layers, such as reports."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from qgis.core import (
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFileDestination,
)

from ...engine.messages import tr
from ...ui.steps import Step
from ..originals import unwritten
from ..run import Pending, Run
from .outputs import Output


@contextmanager
def replacing(run: Run, path: Path) -> Iterator[Path]:
    """A hidden file to fill, which then takes the path. An older file stays whole until it does."""
    partial = path.with_name(f".{path.name}.partial")
    try:
        yield partial
        run.originals.set_aside(path)
        partial.replace(path)
    except OSError as error:
        raise unwritten(path, error.strerror) from None
    finally:
        partial.unlink(missing_ok=True)


class FileOutput(Output):
    """A text file."""

    def __init__(self, label: str, help: str, file_filter: str, **options: bool) -> None:
        super().__init__(label, help, **options)
        self.file_filter = file_filter

    def _define(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterFileDestination(self.name, self.label, self.file_filter)

    def hold(self, run: Run, text: str) -> None:
        """Get the text ready to write."""

        def write(_steps: Sequence[Step]) -> str:
            path = Path(run.algorithm.parameterAsFileOutput(run.parameters, self.name, run.context))
            with replacing(run, path) as partial:
                partial.write_bytes(text.encode())
            return str(path)

        run.add_output(Pending(self.name, write))


class ReportOutput(FileOutput):
    """An HTML report with charts. A matplotlib that is absent is named before any work."""

    read_first = True

    def __init__(self, help: str, *, label: str = "", optional: bool = True) -> None:
        super().__init__(label or tr("Report"), help, tr("HTML files (*.html)"), optional=optional)

    def read(self, run: Run) -> bool:
        if wanted := super().read(run):
            run.algorithm.import_package("matplotlib")
        return wanted
