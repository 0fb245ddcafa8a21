"""Long work: reporting how far it is, stopping it, and spreading it over threads."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

#: Called with the share done, from 0 to 1. It raises `Cancelled` to stop the work.
Progress = Callable[[float], None]

_MOST_THREADS = 8
_TASKS_AHEAD = 4
_BETWEEN_CHECKS_S = 0.05
_check: ContextVar[Callable[[], None] | None] = ContextVar("check", default=None)


class Cancelled(Exception):
    """The user stopped the work."""


def unwatched(_share: float) -> None:
    """The `Progress` of work that nobody watches."""


def part(progress: Progress, start: float, end: float) -> Progress:
    """The `Progress` of a stage that runs from `start` to `end` of the whole."""
    return lambda share: progress(start + share * (end - start))


def parts(progress: Progress, count: int) -> list[Progress]:
    """The `Progress` of each of so many equal stages."""
    return [part(progress, index / count, (index + 1) / count) for index in range(count)]


@contextmanager
def stopped_by(check: Callable[[], None] | None) -> Iterator[None]:
    """Within it, this thread's `check_cancelled` calls `check`, which may raise `Cancelled`."""
    before = _check.set(check)
    try:
        yield
    finally:
        _check.reset(before)


def check_cancelled() -> None:
    """Stop here if the user has asked to. For long work that has no share to report."""
    if check := _check.get():
        check()


def awaited(work: Callable[[], Result]) -> Result:
    """Do work that cannot be interrupted, such as compiling, where a cancel need not wait for it.

    It then runs to its end unseen, so it must write no file and report no progress.
    """
    if _check.get() is None:
        return work()
    pool = ThreadPoolExecutor(1)
    try:
        return _outcome(pool.submit(work))
    finally:
        pool.shutdown(wait=False)


def awaited_each(items: Generator[Item, None, None]) -> Iterator[Item]:
    """Like `awaited`, for each step of a generator. One thread takes every step, and closes it."""
    pool = ThreadPoolExecutor(1)
    try:
        while taken := _outcome(pool.submit(lambda: list(islice(items, 1)))):
            yield taken[0]
    finally:
        pool.submit(items.close)
        pool.shutdown(wait=False)


def _outcome(task: Future[Result]) -> Result:
    while not (task.done() or wait([task], _BETWEEN_CHECKS_S).done):
        check_cancelled()
    return task.result()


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
    threads, waiting, check = thread_count(), iter(items), _check.get()

    def task(some: list[Item]) -> list[Result]:
        results = []
        with stopped_by(check):
            for item in some:
                check_cancelled()
                results.append(work(item))
        return results

    pending: deque[Future[list[Result]]] = deque()
    pool = ThreadPoolExecutor(threads)
    try:
        while some := list(islice(waiting, batch)):
            pending.append(pool.submit(task, some))
            if len(pending) > _TASKS_AHEAD * threads:
                yield from _outcome(pending.popleft())
        while pending:
            yield from _outcome(pending.popleft())
    finally:
        pool.shutdown(cancel_futures=True)
