"""Matching station and catchment ids between inputs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import Generic, TypeVar

Value = TypeVar("Value")


class IdIndex(Generic[Value]):
    """Finds a value by id, though a spreadsheet has turned ``0239482`` into ``239482``.

    An exact match wins. Otherwise case and the leading zeros of a number are ignored, unless that
    leaves more than one match.
    """

    def __init__(self, values: Mapping[str, Value]) -> None:
        self._exact = values
        self._loose: dict[str, list[Value]] = defaultdict(list)
        for name, value in values.items():
            self._loose[_loosened(name)].append(value)

    def find(self, name: str) -> Value | None:
        """The value under this id, or None."""
        if name in self._exact:
            return self._exact[name]
        matches = self._loose.get(_loosened(name), [])
        return matches[0] if len(matches) == 1 else None


def _loosened(name: str) -> str:
    number = name.strip().removesuffix(".0")
    return number.lstrip("0") if number.isdigit() else name.strip().casefold()
