"""The sum of squared ground distances from units to their region's centre (Hess and others 1965).

This is the sum of squares, with the units' places as their values.
"""

from contigua._search.objectives.ssq import build

__all__ = ["build"]
