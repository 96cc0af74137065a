"""The sum of squared ground distances from units to their region's centre (Hess and others 1965).

This is the sum of squares, with the units' places as their values.
"""

from contigua._search.criteria import Criterion
from contigua._search.criteria.ssq import squares_within

CRITERION = Criterion(
    squares_within,
    needs="shapes",
    aim="Keep every unit near the centre of its region.",
    quantity="sum of squared distances to the centres",
    shown_as="mean_distance",
    provable=True,
)
