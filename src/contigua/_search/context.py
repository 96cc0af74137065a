"""What one run of the search carries with it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from contigua._base.background import T, stop_if_cancelled, wait_for
from contigua._base.parallel import Workers
from contigua._search import tuning


def slices(count: int, steps_each: float) -> Iterator[slice]:
    """Cut work into calls of a kernel that are so short that a cancel is soon noticed."""
    length = 1 + int(tuning.STEPS_PER_CALL / steps_each)
    for first in range(0, count, length):
        yield slice(first, first + length)
        stop_if_cancelled()


@dataclass
class Meter:
    """How much of the whole search is done. Runs add to it, and the calling thread reads it."""

    done: float = 0.0


@dataclass
class Context:
    """Random numbers, a budget of steps, progress and cancelling.

    Each parallel run has its own random numbers and steps, so its outcome does not depend on
    where or when it is executed.
    """

    rng: np.random.Generator
    workers: Workers | None = None  # None inside a parallel run
    meter: Meter = field(default_factory=Meter)
    steps: float = 0.0  # left to spend
    share_per_step: float = 0.0
    outer: "Context | None" = None  # whose steps these are a part of

    def spend(self, steps: float = 0.0) -> None:
        """Count work that was done, and unwind if the search has been cancelled."""
        self.meter.done += self.share_per_step * min(steps, max(self.steps, 0.0))
        self.steps -= steps
        if self.outer is not None:
            self.outer.steps -= steps
        stop_if_cancelled()

    def turns(self, cost: float) -> Iterator[None]:
        """Go round while steps last. The search has no other open-ended loop, so it must end."""
        while self.steps > 0:
            self.spend(max(cost, 1.0))
            yield

    def with_budget(self, steps: float, share: float) -> "Context":
        """Go on with the same random numbers and new steps, which are this share of the search."""
        return replace(self, steps=steps, share_per_step=share / steps, outer=None)

    def within(self, steps: float) -> "Context":
        """Go on with at most this many of the steps. What is not spent stays here."""
        return replace(self, steps=steps, outer=self)

    def as_stage(self, label: str, work: Callable[["Context"], T]) -> T:
        """Do work while the calling thread shows its progress, and can cancel it."""
        return wait_for(label, partial(work, self), lambda: self.meter.done)

    def run_apart(self, jobs: Sequence[Callable[["Context"], T]], share: float) -> list[T]:
        """Do independent jobs, in parallel if there are workers, with this share of the steps."""
        steps = self.steps * share / len(jobs)
        runs = [
            partial(job, Context(rng, None, self.meter, steps, self.share_per_step))
            for job, rng in zip(jobs, self.rng.spawn(len(jobs)), strict=True)
        ]
        done, results = self.meter.done, []
        for result in self.workers.results(runs) if self.workers else (run() for run in runs):
            results.append(result)
            done += steps * self.share_per_step  # A run in another process cannot say so itself.
            self.meter.done = max(self.meter.done, done)
        return results
