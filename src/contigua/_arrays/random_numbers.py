"""Random numbers inside kernels: SplitMix64 (Steele, Lea and Flood 2014) on the caller's state."""

import numpy as np

from contigua._arrays.compiled import Ints, inlined, wide


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    """Draw evenly on a logarithmic scale, for a number whose best size is not known."""
    return low * (high / low) ** rng.random()


def new_stream(rng: np.random.Generator) -> Ints:
    return rng.bit_generator.random_raw(1)


@inlined
def uniform(stream: Ints) -> float:
    """A number in (0, 1). Advances `stream`."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = stream[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (wide(bits >> np.uint64(12)) + 0.5) * 2.0**-52


@inlined
def below(stream: Ints, count: int) -> int:
    """A whole number in 0..count-1. Advances `stream`."""
    return int(uniform(stream) * count)
