"""Clocks, memory and tables."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any


def timed(
    work: Callable[[], Any], repeats: int = 1, clock: Callable[[], float] = time.process_time
) -> tuple[Any, float]:
    """The result, and the least seconds of the repeats; by default those of the CPU."""
    seconds = []
    for _ in range(repeats):
        start = clock()
        result = work()
        seconds.append(clock() - start)
    return result, min(seconds)


def restarts(work: Callable[[int], Any], seconds: float) -> Iterator[Any]:
    """The results of seeds 0, 1, ... until the CPU seconds are used up; at least one."""
    end = time.process_time() + seconds
    for seed in count():
        yield work(seed)
        if time.process_time() > end:
            return


@dataclass(frozen=True)
class Process:
    seconds: float  # on the wall clock
    gigabytes: float  # at the peak
    output: str


# A child starts with its parent's peak memory, so a small process stands in between.
_WATCHER = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def python(*words: object, **environment: str) -> Process:
    """Run a fresh interpreter. Memory is read as Linux reports it."""
    start = time.perf_counter()
    output = subprocess.check_output(
        [sys.executable, "-S", "-c", _WATCHER, sys.executable, *map(str, words)],
        env=os.environ | environment,
        stderr=subprocess.STDOUT,
        text=True,
    )
    output, _, kilobytes = output.rstrip().rpartition("\n")
    return Process(time.perf_counter() - start, int(kilobytes) * 1024 / 1e9, output)


def table(heading: list[str], rows: Iterable[list[object]]) -> None:
    """Print a Markdown table, row by row as they are measured."""
    for cells in ([heading, ["---"] * len(heading)], rows):
        for row in cells:
            print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
