"""The base of every algorithm."""

from __future__ import annotations

from importlib import import_module
from importlib.util import find_spec
from typing import Any, ClassVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
)
from qgis.PyQt.QtGui import QIcon

from ..engine import compiled
from ..engine.messages import InputError, tr
from ..engine.progress import Cancelled, awaited, stopped_by
from ..ui.icons import icon_path
from .about import About
from .layers.outputs import Output
from .layers.reading import with_stand_ins
from .parameters import Parameter
from .run import Run
from .threads import keep_thread_state


class Algorithm(QgsProcessingAlgorithm):
    """A subclass gives `about`, its parameters as class attributes, and `compute`.

    An attribute's name is the parameter's name. The base turns `InputError` into a plain message,
    and writes the outputs only once `compute` has returned.
    """

    about: ClassVar[About]

    def compute(self, run: Run) -> None:
        """Read with ``run[self.INPUT]``, call the engine, and hand the results to the outputs."""
        raise NotImplementedError

    @classmethod
    def declared(cls) -> dict[str, Parameter[Any]]:
        """The parameters by name: inputs in the order written, then companions, then outputs."""
        values = [value for owner in reversed(cls.__mro__) for value in vars(owner).values()]
        written = [value for value in values if isinstance(value, Parameter)]
        companions = [companion for parameter in written for companion in parameter.companions]
        ordered = sorted([*written, *companions], key=lambda each: isinstance(each, Output))
        return {parameter.name: parameter for parameter in ordered}

    def initAlgorithm(self, configuration: Any = None) -> None:
        for parameter in self.declared().values():
            self.addParameter(parameter.definition())

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, str]:
        accepted, reason = super().checkParameterValues(with_stand_ins(self, parameters), context)
        return accepted, reason

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> dict[str, Any]:
        keep_thread_state()
        run = Run(self, parameters, context, feedback or QgsProcessingFeedback())
        try:
            with stopped_by(run.check_cancelled):
                return self._outputs(run)
        except Cancelled:
            return {}
        except InputError as error:
            raise QgsProcessingException(str(error)) from None
        finally:
            run.close()

    def _outputs(self, run: Run) -> dict[str, str]:
        for package in self.about.needs:
            self.import_package(package)
        run.check_parameters()
        self.compute(run)
        if self.about.compiled and (reason := compiled.failure()):
            run.say(
                tr(
                    "This ran without numba ({reason}). The results are the same; "
                    "install numba in the Python of QGIS to get them faster.",
                    reason=reason,
                )
            )
        return run.finish()

    def canExecute(self) -> tuple[bool, str]:
        absent = [package for package in self.about.needs if not _is_installed(package)]
        return not absent, self._lacks(", ".join(absent)) if absent else ""

    def import_package(self, package: str) -> None:
        """Refuse, by name, a Python package that is absent or broken."""
        if error := awaited(lambda: _import_error(package)):
            raise InputError(f"{self._lacks(package)} ({error})")

    def _lacks(self, package: str) -> str:
        return tr(
            '"{title}" needs the Python package {package}. Install it in the Python of QGIS.',
            title=self.about.title,
            package=package,
        )

    def createInstance(self) -> Algorithm:
        return type(self)()

    def name(self) -> str:
        return self.about.id

    def displayName(self) -> str:
        return self.about.title

    def group(self) -> str:
        return self.about.group.name

    def groupId(self) -> str:
        return self.about.group.id

    def tags(self) -> list[str]:
        return self.about.tags.split(", ")

    def shortDescription(self) -> str:
        return self.about.purpose.partition(". ")[0].rstrip(".") + "."

    def shortHelpString(self) -> str:
        return self.about.help_html()

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return icon_path(self.about.group.id)


def _import_error(package: str) -> Exception | None:
    try:
        import_module(package)
    except Exception as error:
        return error
    return None


def _is_installed(package: str) -> bool:
    try:
        return find_spec(package) is not None
    except (ImportError, ValueError):
        return False
