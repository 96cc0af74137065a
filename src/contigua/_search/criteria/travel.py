"""The weighted cost of all trips from units to their region's site."""

from contigua._search.criteria import Criterion

CRITERION = Criterion(
    lambda units: units.trips(),
    needs="sites",
    aim="Keep the trips from the units to their region's site short.",
    quantity="summed cost of the trips",
    steps=3.0,  # With two, one seed in six misses the best sharing of tight capacities.
    provable=True,
)
