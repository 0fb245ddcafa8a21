"""The record of one run, which travels with its outputs and ends up in the report."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass


@dataclass(frozen=True)
class Step:
    """An algorithm, what it was given, and what it warned of."""

    algorithm: str
    title: str
    version: str
    source: str
    #: Each parameter's name, label and value.
    inputs: tuple[tuple[str, ...], ...]
    warnings: tuple[str, ...]

    def to_text(self) -> str:
        """One line of a layer's history."""
        return json.dumps(asdict(self), ensure_ascii=False)

    @classmethod
    def from_text(cls, text: str) -> Step | None:
        """Read `to_text`. Other history lines give None."""
        try:
            stored = json.loads(text)
            names = (str(stored[name]) for name in ("algorithm", "title", "version", "source"))
            inputs = tuple((str(name), str(label), str(v)) for name, label, v in stored["inputs"])
            algorithm, title, version, source = names
            return cls(
                algorithm, title, version, source, inputs, tuple(map(str, stored["warnings"]))
            )
        except (ValueError, TypeError, KeyError):
            return None
