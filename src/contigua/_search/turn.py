"""What one run of the search may use up: its own random numbers, and a number of steps."""

from dataclasses import dataclass

import numpy as np


@dataclass
class Turn:
    """A step is about the work of weighing one move. Counting them keeps runs repeatable."""

    rng: np.random.Generator
    steps: float = 0.0
