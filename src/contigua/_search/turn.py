"""What one run of the search may use up: its own random numbers, and a number of steps."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np


@dataclass
class Turn:
    """A step is about the work of weighing one move. Counting them keeps runs repeatable."""

    rng: np.random.Generator
    steps: float
    watcher: Callable[[float], None] | None = None  # told how many steps are left

    def spend(self, steps: float) -> None:
        self.steps -= steps
        if self.watcher is not None:
            self.watcher(self.steps)
