"""Long work: reporting how far it is, stopping it, and spreading it over threads."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

#: Called with the share done, from 0 to 1. It raises `Cancelled` to stop the work.
Progress = Callable[[float], None]

_MOST_THREADS = 8
_TASKS_AHEAD = 4


class Cancelled(Exception):
    """The user stopped the work."""


def unwatched(_share: float) -> None:
    """The `Progress` of work that nobody watches."""


def part(progress: Progress, start: float, end: float) -> Progress:
    """The `Progress` of a stage that runs from `start` to `end` of the whole."""
    return lambda share: progress(start + share * (end - start))


def thread_count() -> int:
    """Threads worth starting on the processors that this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return min(_MOST_THREADS, len(affinity(0)) if affinity else os.cpu_count() or 1)


def in_threads(
    work: Callable[[Item], Result], items: Iterable[Item], *, batch: int = 1
) -> Iterator[Result]:
    """Yield ``work(item)`` in order, computed on a thread pool, `batch` items to a task.

    Only a few tasks are taken ahead, so memory stays bounded and abandoning the loop is quick.
    """
    threads, waiting = thread_count(), iter(items)
    pending: deque[Future[list[Result]]] = deque()
    pool = ThreadPoolExecutor(threads)
    try:
        while some := list(islice(waiting, batch)):
            pending.append(pool.submit(lambda some: [work(item) for item in some], some))
            if len(pending) > _TASKS_AHEAD * threads:
                yield from pending.popleft().result()
        while pending:
            yield from pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
