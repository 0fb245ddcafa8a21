"""Where an output goes. That is checked before the work, and written only after all of it."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TypeVar

from qgis.core import QgsProcessing, QgsProcessingParameterDefinition, QgsProperty

from ...engine.messages import InputError, tr
from ..parameters import Parameter
from ..run import Run

_MEMORY = "memory:"
_DATABASES = ("ogr:", "postgres:", "postgis:", "mssql:", "oracle:", "spatialite:")

SameOutput = TypeVar("SameOutput", bound="Output")


class Output(Parameter[bool]):
    """Reads as whether the output is wanted."""

    _by_default = True

    def on_request(self: SameOutput) -> SameOutput:
        """Leave this optional output unmade in the dialog, until the user gives it a place."""
        self._by_default = False
        return self

    def definition(self) -> QgsProcessingParameterDefinition:
        definition = super().definition()
        definition.setCreateByDefault(self._by_default)
        return definition

    def read(self, run: Run) -> bool:
        return not self.optional or self.is_given(run)

    def shown(self, run: Run) -> str:
        return ""

    def _destination(self, run: Run) -> str:
        value = run.parameters.get(self.name)
        value = getattr(value, "sink", value)
        if isinstance(value, QgsProperty):
            value = value.valueAsString(run.context.expressionContext())[0]
        return str(value) if self.is_given(run) else QgsProcessing.TEMPORARY_OUTPUT

    def _file(self, run: Run) -> Path | None:
        """The file that the user has chosen, if it is one."""
        destination = self._destination(run)
        if destination.startswith((QgsProcessing.TEMPORARY_OUTPUT, _MEMORY, *_DATABASES)):
            return None
        return Path(destination).absolute()

    def _in_database(self, run: Run) -> bool:
        return self._destination(run).startswith(_DATABASES)

    def output_path(self, run: Run) -> Path | None:
        if (file := self._file(run)) is None:
            return None
        path = file.resolve()
        if not path.parent.is_dir():
            raise InputError(tr("The folder {path} does not exist.", path=path.parent))
        if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            raise InputError(tr("{path} cannot be written.", path=path))
        return path
