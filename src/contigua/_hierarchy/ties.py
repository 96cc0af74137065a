"""When two distances count as equal."""

from typing import Any, NamedTuple

import numpy as np

from contigua._arrays.compiled import Floats, inlined
from contigua._arrays.space import power_of

# Far above the error of any sum that we take, far below the precision of real data.
RELATIVE_NOISE = 1e-12
# 0.185 is stored a hair below itself, and must still round up.
_NUDGE = 1.0 + 1e-14
# A high root of a working value can overflow. It stops here, so that no key is inf or NaN.
HIGHEST = 1e280


class TieRule(NamedTuple):
    """Kernels work on powers of distances; ties are judged on the distances themselves."""

    degree: float = 1.0  # a working value is a plain distance to this power
    root: float = 1.0  # a working value is a reported height to this power
    relative: float = 0.0
    noise: float = 0.0
    decimal_scale: float = 0.0  # 10 ** digits, or 0 to round nothing


@inlined
def _rounded_steps(rule: TieRule, value: Any) -> Any:
    height = np.minimum(power_of(value, 1.0 / rule.root), HIGHEST)
    return np.floor(height * rule.decimal_scale * _NUDGE + 0.5)


@inlined
def _plain_distance(rule: TieRule, value: float) -> float:
    return min(power_of(value, 1.0 / rule.degree), HIGHEST)


@inlined
def tie_ceiling(rule: TieRule, least: float, size: float) -> float:
    """The largest working value that ties with `least`, found at a cluster of this size."""
    # Ward multiplies distances, and so their errors, by up to the root of the size.
    plain = _plain_distance(rule, least) * (1.0 + rule.relative) + rule.noise * np.sqrt(size)
    ceiling = max(least, power_of(plain, rule.degree))
    if rule.decimal_scale > 0.0:
        edge = (_rounded_steps(rule, least) + 0.5) / (rule.decimal_scale * _NUDGE)
        ceiling = max(ceiling, power_of(edge, rule.root))
    return ceiling


@inlined
def tie_class(rule: TieRule, value: float) -> float:
    """A key that rises with the value and is the same for tied values, to sort pairs by."""
    if rule.decimal_scale > 0.0:
        return _rounded_steps(rule, value)
    # Adding and removing a large number rounds away first the absolute noise, then the relative.
    plain = _plain_distance(rule, value)
    shift = rule.noise * 2.0**54
    plain = (plain + shift) - shift
    shift = plain * (1.0 + 2.0**16)
    return shift - (shift - plain)


def reported(rule: TieRule, values: Floats) -> Floats:
    """Turn working values into heights in the metric's units, rounded half up if asked."""
    if rule.decimal_scale > 0.0:
        return _rounded_steps(rule, values) / rule.decimal_scale
    return values ** (1.0 / rule.root)
