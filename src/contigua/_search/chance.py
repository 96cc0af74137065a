"""Random numbers inside kernels: SplitMix64 on a state that the caller owns."""

import numpy as np

from contigua._base.compiled import Ints, inlined, wide


def new_state(rng: np.random.Generator) -> Ints:
    return rng.integers(2**63, size=1, dtype=np.uint64)


@inlined
def uniform(state: Ints) -> float:
    """A number in (0, 1)."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (wide(bits >> np.uint64(12)) + 0.5) * 2.0**-52


@inlined
def below(state: Ints, count: int) -> int:
    """A whole number in 0..count-1."""
    return int(uniform(state) * count)
