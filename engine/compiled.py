"""The one decorator behind which numba is optional."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import numpy as np

from .progress import awaited, check_cancelled

Function = TypeVar("Function", bound=Callable[..., Any])

_UNCOMPILED = object()
_compiling, _replacing = threading.Lock(), threading.Lock()
_failure: str | None = None


def failure() -> str | None:
    """Why kernels have run without numba in this process, or None if none has."""
    return _failure


def kernel(plain: Callable[..., Any] | None = None) -> Callable[[Function], Function]:
    """Compile a function with numba when it is first called, free of the GIL.

    Where numba is absent or broken, `plain` runs instead: a whole-array twin with the same
    answers, or by default the function itself. A kernel raises nothing, calls no other kernel,
    and can safely be run twice.
    """

    def decorate(loops: Function) -> Function:
        return cast(Function, _Kernel(loops, plain or loops))

    return decorate


class _Kernel:
    def __init__(self, loops: Callable[..., Any], plain: Callable[..., Any]) -> None:
        self.__doc__ = loops.__doc__
        self.loops = loops
        self.plain = plain
        self._candidates = _compilations(loops)
        self._chosen: Callable[..., Any] | None = None
        self._seen: set[object] = set()

    def __call__(self, *arguments: Any) -> Any:
        check_cancelled()
        if self._chosen is not self.plain:
            if _types(arguments) in self._seen:
                result = self._compiled_call(arguments)
            else:
                result = awaited(lambda: self._first_call(arguments))
            if result is not _UNCOMPILED:
                return result
        return self.plain(*arguments)

    def _first_call(self, arguments: tuple[Any, ...]) -> Any:
        """Debian's numba aborts the process if two threads show it a new type at once."""
        types = _types(arguments)
        with _compiling:
            if types not in self._seen:
                self._chosen = self._chosen or next(self._candidates, self.plain)
                result = self._compiled_call(arguments)
                self._seen.add(types)
                return result
        return self._compiled_call(arguments)

    def _compiled_call(self, arguments: tuple[Any, ...]) -> Any:
        """Each compilation that fails gives way to the next."""
        while (chosen := self._chosen) and chosen is not self.plain:
            try:
                return chosen(*arguments)
            except MemoryError:
                raise
            except Exception as error:
                with _replacing:
                    if self._chosen is chosen:
                        self._chosen = next(self._candidates, None) or self._give_up(error)
        return _UNCOMPILED

    def _give_up(self, error: Exception) -> Callable[..., Any]:
        _record(error)
        return self.plain


def _types(value: Any) -> object:
    """What numba tells arguments apart by."""
    if isinstance(value, np.ndarray):
        flags = value.flags
        return value.dtype, value.ndim, flags.c_contiguous, flags.f_contiguous, flags.writeable
    return (type(value), *map(_types, value)) if isinstance(value, tuple) else type(value)


def _compilations(loops: Callable[..., Any]) -> Iterator[Callable[..., Any]]:
    """The function compiled with a disk cache, then without: a cache can be stale or read-only."""
    try:
        with warnings.catch_warnings():  # QGIS would show numba's own deprecations to the user.
            warnings.simplefilter("ignore", DeprecationWarning)
            import numba
    except Exception as error:  # A numba built for another NumPy raises SystemError.
        _record(error)
        return
    # The cache file takes this name, and only serves the package name that wrote it.
    loops.__qualname__ = f"{loops.__module__.partition('.')[0]}.{loops.__name__}"
    for cache in (True, False):
        try:
            yield numba.njit(nogil=True, cache=cache, error_model="numpy")(loops)
        except Exception as error:
            if not cache:
                _record(error)


def _record(error: Exception) -> None:
    global _failure
    first_line = str(error).strip().partition("\n")[0]
    _failure = f"{type(error).__name__}: {first_line}"
