"""Timing, peak memory and printing, for the benchmarks."""

from __future__ import annotations

import multiprocessing
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

Result = TypeVar("Result")


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The best of a few runs, so that compiling and first imports do not count."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def alone(work: Callable[..., Result], *arguments: Any) -> tuple[Result, float]:
    """What a function returns in a new process, and that process's peak memory in GB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, work, *arguments).result()


def _with_peak(work: Callable[..., Result], *arguments: Any) -> tuple[Result, float]:
    result = work(*arguments)
    status = Path("/proc/self/status").read_text()
    return result, int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e9


def show(what: str, value: float, unit: str, target: str = "") -> None:
    """One line of results."""
    print(f"  {what:<58}{value:9.2f} {unit:<3} {target and f'(target: {target})'}")
