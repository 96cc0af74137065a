"""Every number that steers the search, with its reason. None affects whether a result is valid.

Effort is counted in steps, not seconds, so that runs can be repeated. A step is about the work of
weighing one move on six columns. A sweep offers every unit on a border one move. A pair of numbers
is a range to draw from.
"""

from typing import NamedTuple


class Round(NamedTuple):
    """One round of the multi-start."""

    share: float  # of the steps
    runs: int
    crossed: bool
    enough: int  # The search ends if this many runs then agree.


# The budget of a normal search is the sum of three parts.
SMALL_MAP_STEPS_PER_UNIT = 2e5  # A small map can afford to be searched until all runs agree,
SMALL_MAP_STEPS = 1.3e7  # up to about a second's work.
MIDDLE_MAP_STEPS_PER_UNIT = 3000  # A middle-sized map gets this much more per unit,
MIDDLE_MAP_UNITS = 3000  # up to this size, beyond which waiting is worth less than it costs.
LARGE_MAP_STEPS_PER_UNIT = 70  # A large one needs a few dozen sweeps, whatever its size.
BOUNDED_FACTOR = 3  # Under bounds most moves lead outside them, and good regions lie far apart.
THOROUGH_FACTOR = 16  # Enough to gain visibly on a middle-sized map, within a minute.
REPAIR_STEPS = 3e6  # For coming within bounds, before the search proper. It is seldom used up,
REPAIR_STEPS_PER_UNIT = 3000  # and is generous, since failing is an error for the user.

# What work costs, in steps. These were timed, so that a step takes about as long everywhere.
CENTROID_MOVE_STEPS = 0.95  # Most of a move's time is spent on links and random numbers,
COLUMNS_PER_STEP = 120  # and this many columns double it.
PAIR_UNITS_PER_STEP = 500  # With a matrix, the moves that are made each update a row of it.
DIAMETER_UNITS_PER_STEP = 60  # The diameter reads a row for every move that is weighed.
VISITS_PER_STEP = 2  # Units visited in a test of connectedness.
INNER_UNITS_PER_STEP = 30  # Units that a sweep passes over, since they lie on no border.
TRIAL_STEPS = 4500  # A trial's fixed cost, which is mostly Python's,
TRIAL_STEPS_PER_UNIT = 12  # its cost per unit in it,
RECOMBINATION_STEPS = 3000  # and the fixed cost of its second annealing.
WINDOW_STEPS_PER_UNIT = 1.5  # for turning the units outside a window into blocks
CUT_STEPS = 300  # A spanning-tree cut's fixed cost,
TREE_STEPS_PER_UNIT = 3  # and that of each of its trees.

# Slices of work between which a cancel is noticed.
STEPS_PER_CALL = 1_000_000  # of annealing: some hundredths of a second
UNITS_PER_CALL = 2000  # of the descent, in which one test of connectedness can span a region
BORDERS_PER_CALL = 50  # of exchanges
CACHED_UNITS = 10_000  # A larger map outgrows the processor's cache, and is reordered first.

# Descent.
LEAST_GAIN = 1e-12  # As a share of the objective. A smaller gain may be rounding, and could cycle.
FOLLOW_UPS = 200  # A border can creep on for many steps. Only rounding could keep it going longer.
EXCHANGE_CANDIDATES = 150  # Per side of a border. All pairs would cost the square of the map.

# Annealing. Temperatures are multiples of what a typical move changes.
FIRST_TEMPERATURE = 0.8  # Of a run. Hotter, the regions melt; cooler, their borders only shift.
PRICED_TEMPERATURE = (
    0.4  # Under a price the start is near the best, and seeds should find the same.
)
TRIAL_TEMPERATURE = (0.15, 0.7)  # Cool trials polish a proposal, and hot ones can escape it.
BLOCK_TEMPERATURE = (0.3, 1.5)  # Blocks are few, so they can afford to melt and settle again.
REPAIR_TEMPERATURE = 0.8  # Warm enough to pass load on, and cool enough to keep the regions.
COOLING = 0.2  # The last temperature over the first. Below it, little moves any more.
BOUNDED_TEMPERATURE = 0.6  # Under bounds, melted regions do not find their way back within them,
BOUNDED_COOLING = 0.45  # and cold ones cannot, so runs start this much cooler and cool less.
QUENCH_SWEEPS = 3  # A few more sweeps remove the last thermal noise,
QUENCH = 0.01  # at this share of the temperature, which still lets units cross a plateau.
HOPELESS_RISE = 10.0  # In temperatures. Such a move has no chance worth a random number.
VISIT_LIMIT = 100  # Units that one test of connectedness may visit. Longer branches seldom move.
VISITS_PER_REST = 3.0  # A unit sits out a sweep for so many visits of its last such test.
TRIAL_SWEEPS = 30  # Enough to settle the borders of a few regions; also the least of a first run.
BLOCK_SWEEPS = 40  # Sweeps of blocks are cheap.
REPAIR_SWEEPS = 60  # Load moves about one region per sweep.

# Bounds during annealing. A weight is the penalty per mean unit outside a bound.
FIRST_PENALTY = (0.5, 15.0)  # In temperatures. Narrow bands need it low, and many floors high.
FIRM_PENALTY = 5.0  # Low enough to let load pass, and high enough to bring many regions in at once.
FIRM_FROM = 100  # With more regions, the annealing of a whole map uses that weight too.
LAST_PENALTY = 1000.0  # Then even a thousandth of a unit outside a bound counts.
PENALTY_RISE = 8.0  # The power of time by which it gets there: late, when the search is done.
PENALTY_GROWTH = 10.0  # Over a whole run, a weight can grow by up to e to this power,
PENALTY_DELAY = 20  # but in a short run by less: as if it had this many more sweeps.
COPIES_PER_SWEEP = 8  # Of the best labels, within a sweep: each costs a pass over the map.

# Trials under bounds draw their temperature, sweeps and first penalty from three ranges.
BOUNDED_RANGES = ((0.2, 1.2), (30, 600), FIRST_PENALTY)  # They must find their way back in.
ROAMING_UNITS = 120  # So few units meet a narrow band only by chance, and so must move much:
ROAMING_RANGES = ((0.8, 2.0), (200, 1000), (2.0, 8.0))  # hot and long,
ROAMING_GROWTH = 0.3  # with weights that hardly grow, since they would hold the regions in place.
ROAMING_CHANCE = 0.8  # The other trials polish.

# Large-neighbourhood trials.
MOST_TRIAL_REGIONS = 9  # With more, a trial's gains in one place are lost to chance in another.
TREE_CUT_CHANCE_OUTSIDE_BOUNDS = 0.5  # Only a tree cut aims at the bounds,
TREE_CUT_CHANCE_WITHIN_BOUNDS = 0.15  # but it ignores the objective.
CROSSOVER_CHANCE = 0.3  # With more, the runs soon become alike.
ADOPTION_CHANCE = 0.4  # Such a crossover takes over the partner's regions, not single cells.
SPLIT_MERGE_CHANCE = 0.6  # This is the operator that moves a region across the map.
SCATTER_CHANCE = 0.2  # A fresh start for the patch. The remaining trials only anneal it.
BLOCK_ANNEALING_CHANCE = 0.25  # It moves whole subtrees, but costs a second annealing.

RECOMBINATION_TEMPERATURE = 0.1  # After a trial, cells go back to their old side if that gains:
RECOMBINATION_SWEEPS = 6  # a descent in all but name, which settles in a few sweeps.

# Windows.
WINDOWS_FROM = 200  # units. On a smaller map, a trial on a few regions is no larger than a window.
BOUNDED_WINDOWS_FROM = 400  # A small window cannot pass load on, so under bounds none shrinks.
FRAYED_SHARE = 0.4  # of units on borders. With fewer the data are smooth, and borders settle alone.
WINDOW_CHANCE = 0.7  # They are cheaper than other trials, so this gives them about half the steps.
WINDOW_UNITS = (100, 400)  # Fewer leave no room for a new shape; more mix gains with losses.
FULL_WINDOWS_FROM = 800  # units. On a smaller map they shrink with it, to at most half of it.
WINDOW_TEMPERATURE = (0.25, 0.7)  # What lies around a window holds it, so it cannot melt far.
WINDOW_SWEEPS = 90  # Longer windows gain less than more of them.
WINDOW_PATCH_UNITS = 1500  # The regions around a window hold about so many, to keep its cost low,
LEAST_WINDOW_REGIONS = 3  # but enough to meet in a point.

# Split and merge, and crossover.
SPLIT_THINNING = (0.0, 0.4)  # The share of links hidden from a split, so that each one differs,
MERGE_THINNING = (0.0, 0.3)  # and from a merge.
MASS_NOISE = 0.6  # Regions made heavier at random tend to split, and lighter ones to merge.
FREE_SPLITS = 3  # With no constraint, a split only takes out up to this many single units.
FEWEST_BLOCKS_PER_REGION = 2  # Annealing on blocks has between this many per region,
MOST_BLOCKS_PER_REGION = 4  # and this many,
FEWEST_UNITS_PER_BLOCK = 4  # or, on a larger patch, as many as have this size.
MOST_FREE_CELLS = 300  # With no constraint every two cells of a crossover are neighbours.
CROSSOVER_ANNEALING_CHANCE = 0.5  # Annealing the cells stays near a parent; merging them does not.

# Packing: the search for any regions within the bounds.
PACKING_TEMPERATURE = (1.0, 8.0)  # Against a small price on borders, since frayed regions jam.
PACKING_SHARE = 0.3  # Of the steps go to annealing the whole map, which moves load far.
MENDING_SHARE = 0.03  # Of the repair's steps go to trials first, since packing undoes all regions.
MOST_PACKING_SWEEPS = 2000  # More gain less than the same steps in trials.
PACKING_SWEEPS = (30, 300)  # A few regions' last violation can take long to find its way out.
PACKING_TREE_CUT_CHANCE = 0.2  # It alone can move a region from one group to the other.

# Spanning-tree cuts.
TREES_PER_CUT = 6  # One tree often has no good branch. Annealing mends what six leave.
ALLOTMENT_NOISE = (0.5, 1.0)  # So that pieces with like loads take turns at getting a region.
TIE_BREAK = 1e-9  # Far below any real difference in load.

# Rules.
APART_UNITS = 20  # Two fixed units in one region count as a violation by this many mean units.
DETOUR = 2.0  # Times all other tolls together: a path crosses another group only if it must.
ROUTING_NOISE = 1.0  # The spread of the logarithms of the tolls. Paths then differ, but stay short.
REROUTING_CHANCE = 0.4  # Else the paths stay within the present regions, which keeps those.
FIRST_ROUTINGS = 60  # Tries for paths that do not join fixed units. The first is the shortest.

# The search for the count.
COUNT_TEMPERATURE = (0.6, 0.05)  # Small regions need the hot end, and large ones the cold.
COUNT_BUDGET = 3.0  # Times the steps of a normal search. Twice as many gain 0.3% of the count.
COUNT_SWEEP_STEPS = 2000  # Added to a sweep's cost, since a small map gains no more after 10,000.
LEAST_COUNT_SWEEPS = 500  # With fewer, a huge map falls below 87% of its limit.
BIRTH_CHANCE = 0.1  # More only costs time, since most new regions die at once.
COUNT_BORDER_PRICE = 0.3  # In temperatures. It saves a quarter of the time, and costs no region.
FIRST_COUNT_SHARE = 0.06  # A short annealing comes first, since it often reaches the limit.
LAST_COUNTS_SHARE = 0.3  # So many steps again go to adding the last regions one by one.
STEPS_BACK = 8  # If no count is met, so many are tried, ever farther from the limit.
FREE_CHAINS = 4  # With no constraint, so many random chains through the units stand in for links.

# Multi-start with successive halving.
FIRST_ANNEALING_SHARE = 0.15  # of the steps, at most. The rounds have the rest.
MELTING = 2  # Annealing has about this many times the units on borders that its start has.
ROUNDS = (
    Round(0.03, runs=8, crossed=False, enough=6),  # An easy map is solved here,
    Round(0.04, runs=8, crossed=False, enough=5),
    Round(0.06, runs=8, crossed=False, enough=5),
    Round(0.07, runs=8, crossed=True, enough=6),  # and crossed runs agree more readily.
    Round(0.10, runs=8, crossed=True, enough=6),
    Round(0.15, runs=4, crossed=True, enough=6),
    Round(0.40, runs=2, crossed=True, enough=6),
)
AGREEMENT_STEPS = 4e4  # per run: some trials, before which runs agree only on their like starts.
FULL_BREADTH_STEPS_PER_UNIT = 40_000  # on a border. With fewer, eight runs would stop too early.
LEAST_BREADTH = 0.25  # That is two runs, to be crossed.
RUNS_FROM_THE_START = 2  # The others begin from random regions, for variety.
FEW_REGIONS = 16  # More regions are many separate problems, for which one run needs the steps,
FEW_BOUNDED_REGIONS = 6  # and under bounds a run is slower still to settle.
THOROUGH_BREADTH = 2  # A thorough search has this many times the runs.
SAME_SCORE = 1e-12  # Scores this close are those of one solution, summed in another order.

# Multilevel.
MULTI_START_SWEEPS = 2500  # With steps for fewer sweeps of the map, one run does better.
COARSENING = 8  # Units per block. Blocks of this size still follow the regions' borders.
LEAST_BLOCKS_PER_REGION = 20  # With fewer, a coarse region has no shape to search for.
COARSE_SHARE = 0.5  # Of the steps due to a map of its size, and of the progress bar.
HUGE_REGION = 1000  # units. A trial on such regions costs more than it can gain over annealing.
LEVEL_ANNEALING_SHARE = 0.6  # With smaller regions, the rest of a level's steps go to trials.

# Groups of regions, for working in parallel.
REGIONS_PER_GROUP = 10  # With fewer, most borders lie between groups, where they cannot move.
MOST_GROUPS = 8  # Each has a fixed cost, which a machine with two cores would pay for nothing.
# Each round's share of the steps, and its temperature. Later ones see to the borders left out.
GROUP_ROUNDS = ((0.6, 1.0), (0.25, 0.5), (0.15, 0.4))

# The price of borders.
MOST_BORDERS_PER_UNIT = 3  # No flat map has more. Denser weights share the same price out.
NOISE_SAMPLE = 1500  # Units from which the noise is judged without centres: good to a few percent.
DEAREST_BORDERS = 1e290  # A higher price for all links together could overflow.

# Proofs.
PROOF_STEPS = 1.5e9  # Two or three minutes. Then the best regions and bound are returned.
DECISION_STEPS = 5e7  # For deciding unasked whether missed bounds can be met: some seconds.
STEPS_PER_BRANCH = 4  # in the listing of regions
PROGRAMME_STEPS = 50_000  # A linear programme's fixed cost,
STEPS_PER_COLUMN = 200  # and that of each region in it.
BOUND_SHARE = (
    0.7  # Of the steps go to raising the bound, so that some are left for closing the gap.
)
BOUND_ROUNDS = 4  # Further tightening of a branch's bound seldom ends the branch.
PROGRAMME_SIZE = 1e4  # Costs are scaled to add up to this, far above HiGHS's tolerances,
PROOF_TOLERANCE = 1e-5  # so that this is a billionth of the objective. Less counts as equal.
FIRST_BOX = 0.3  # How far a prize may move in one round, as a share of the mean cost of a unit.
COLUMNS_PER_ROUND = 100  # The cheapest regions are much alike, so more add little.
KEPT_COLUMNS = 1500  # Dearer ones only slow the programme, and come back if they are needed.
PROGRAMME_REGIONS = (500, 5000, 30_000)  # A small integer programme often narrows the next one.
PROGRAMME_SECONDS = 60.0  # HiGHS counts no steps. Most programmes take under a second.
