"""One run of an algorithm: its values, log, progress and outputs. The algorithm keeps no state."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import ExitStack
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeVar

from qgis.core import QgsProcessingContext, QgsProcessingFeedback

from .. import __version__
from ..engine.messages import InputError, listing, tr
from ..engine.progress import Cancelled, Progress, in_threads, part, parts
from ..ui.steps import Step
from .originals import Originals, with_parts

if TYPE_CHECKING:
    from .base import Algorithm
    from .parameters import Parameter

_MOST_LOGGED_WARNINGS = 25
_MOST_REASONS = 5


class Named(Protocol):
    """One of a batch, such as a gauge or a catchment."""

    @property
    def label(self) -> str:
        """How a message begins: "Gauge 0239482"."""


Value = TypeVar("Value")
Item = TypeVar("Item", bound=Named)


class Pending(NamedTuple):
    """An output that is ready to write. `write` returns what the caller gets under `name`."""

    name: str
    write: Callable[[Sequence[Step]], str]
    #: Whether it changes a database or an existing layer, which cannot be undone.
    final: bool = False


class Run:
    """``run[parameter]`` gives a parameter's value, read once."""

    def __init__(
        self,
        algorithm: Algorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self.algorithm = algorithm
        self.parameters = parameters
        self.context = context
        self.declared = algorithm.declared()
        #: The steps that made the inputs.
        self.history: dict[Step, None] = {}
        #: What to undo when the run ends, however it ends.
        self.cleanup = ExitStack()
        self.originals = Originals()
        self._feedback = feedback
        self._values: dict[str, Any] = {}
        self._warnings: dict[str, None] = {}
        self._pending: list[Pending] = []
        self._percent = -1

    def __getitem__(self, parameter: Parameter[Value]) -> Value:
        if parameter.name not in self._values:
            try:
                self._values[parameter.name] = parameter.read(self)
            except InputError as error:
                raise InputError(f"{parameter.label}: {error}") from None
        value: Value = self._values[parameter.name]
        return value

    def say(self, text: str) -> None:
        """Log a fact."""
        self._feedback.pushInfo(text)

    def warn(self, text: str) -> None:
        """Log a warning once, and keep it for the report."""
        if text not in self._warnings:
            self._warnings[text] = None
            self._feedback.pushWarning(text)

    def echo_warnings(self, rows: Iterable[tuple[str, Sequence[str]]]) -> None:
        """Log the warnings of output rows, given with their ids: each once, with the ids it has."""
        owners: dict[str, dict[str, None]] = defaultdict(dict)
        for name, warnings in rows:
            for warning in warnings:
                owners[warning][name] = None
        lines = [f"{listing(names, 6)}: {warning}" for warning, names in owners.items()]
        if (surplus := len(lines) - _MOST_LOGGED_WARNINGS) > 0:
            lines[-surplus:] = [tr("{count} more warnings are in the output.", count=surplus)]
        for line in lines:
            self._feedback.pushWarning(line)

    def check_cancelled(self) -> None:
        """Stop here if the user has asked to."""
        if self._feedback.isCanceled():
            raise Cancelled

    def progress(self, share: float) -> None:
        """The engine's `Progress`, for the whole run."""
        if int(100 * share) > self._percent:
            self._percent = int(100 * share)
            self._feedback.setProgress(self._percent)
        self.check_cancelled()

    def stage(self, start: float, end: float) -> Progress:
        """The `Progress` of one part of the run."""
        return part(self.progress, start, end)

    def for_each(
        self,
        items: Sequence[Item],
        work: Callable[[Item], Value],
        *,
        progress: Progress | None = None,
        threads: bool = False,
        allow_none: bool = False,
    ) -> list[tuple[Item, Value]]:
        """Work through a batch. A bad item is named and left out; only losing them all is an error.

        With `threads`, `work` may call the engine and nothing else.
        """
        progress = progress or self.stage(0, 0.9)

        def attempt(item: Item) -> Value | InputError:
            try:
                return work(item)
            except InputError as error:
                return error

        done, reasons = [], []
        outcomes = (
            in_threads(attempt, items, batch=1 + min(len(items) // 200, 7))
            if threads
            else map(attempt, items)
        )
        for count, (item, outcome) in enumerate(zip(items, outcomes), 1):
            if isinstance(outcome, InputError):
                reasons.append((item.label, outcome))
            else:
                done.append((item, outcome))
            progress(count / len(items))
        self.leave_out_all(reasons, can_go_on=bool(done) or allow_none)
        return done

    def for_each_slow(
        self, items: Sequence[Item], work: Callable[[Item, Progress], Value], progress: Progress
    ) -> list[tuple[Item, Value]]:
        """`for_each`, where each item reports on its own part of the progress."""
        stages = iter(parts(progress, len(items)))
        return self.for_each(items, lambda item: work(item, next(stages)), progress=progress)

    def leave_out(self, label: str, reason: object) -> None:
        """Say that something is not in the output, and why."""
        self.warn(tr("{item} is left out. {reason}", item=label, reason=reason))

    def leave_out_all(self, faults: Collection[tuple[str, object]], *, can_go_on: bool) -> None:
        """Name a batch's faults, each a label and a reason: as warnings, or else as the error."""
        if not can_go_on:
            raise none_left(faults)
        for label, reason in faults:
            self.leave_out(label, reason)

    def check_parameters(self) -> None:
        """Refuse, before any work, mistyped text and outputs that cannot or must not be written."""
        for parameter in self.declared.values():
            if parameter.read_first:
                self[parameter]
        taken = {
            file: parameter.label
            for parameter in self.declared.values()
            for path in parameter.input_paths(self)
            for file in with_parts(path)
        }
        for parameter in self.declared.values():
            try:
                files = with_parts(path) if (path := parameter.output_path(self)) else []
                if file := next((file for file in files if file in taken), None):
                    raise InputError(
                        tr(
                            '{path} is also "{other}". Choose another file.',
                            path=file,
                            other=taken[file],
                        )
                    )
            except InputError as error:
                raise InputError(f"{parameter.label}: {error}") from None
            taken.update(dict.fromkeys(files, parameter.label))

    def add_output(self, output: Pending) -> None:
        """Hold an output until `finish`."""
        self._pending.append(output)

    def steps(self) -> list[Step]:
        """The steps that made the inputs, then this one."""
        about = self.algorithm.about
        shown = ((p.name, p.label, p.recorded(self)) for p in self.declared.values())
        inputs = tuple((name, label, value) for name, label, value in shown if value)
        own = Step(about.id, about.title, __version__, about.source, inputs, tuple(self._warnings))
        return [*self.history, own]

    def finish(self) -> dict[str, str]:
        """Write every output. If one fails, or the user cancels, the files are as they were."""
        self.progress(0.99)
        steps, results = self.steps(), {}
        to_load = self.context.layersToLoadOnCompletion()
        try:
            with self.originals:
                for output in sorted(self._pending, key=lambda output: output.final):
                    results[output.name] = output.write(steps)
                    if not output.final:
                        self.check_cancelled()
        except BaseException:
            self.context.setLayersToLoadOnCompletion(to_load)
            raise
        self._feedback.setProgress(100)
        return results

    def close(self) -> None:
        """Let go of the inputs and the context now, on this thread.

        They refer back to the run, so the garbage collector would otherwise close their files at
        some later time, perhaps on another thread or after QGIS has shut down.
        """
        self.cleanup.close()
        self._values.clear()
        self._pending.clear()
        del self.parameters, self.context


def none_left(faults: Collection[tuple[str, object]]) -> InputError:
    """The error for a batch in which everything was left out."""
    lines = [f"{label}: {reason}" for label, reason in islice(faults, _MOST_REASONS)]
    if len(faults) > len(lines):
        lines.append(tr("The other {count} are unusable too.", count=len(faults) - len(lines)))
    return InputError("\n".join(lines) or tr("The input is empty."))
