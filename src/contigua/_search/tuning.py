"""Every number that steers the search, with its reason. None affects whether a result is valid.

Effort is counted in steps, not seconds, so that runs can be repeated. A step is about the work of
weighing one move on six columns. A sweep offers every unit on a border one move. A pair of numbers
is a range to draw from.
"""

# The budget of a normal search is the sum of three parts.
SMALL_MAP_STEPS_PER_UNIT = 2e5  # A small map can afford to be searched until all runs agree,
SMALL_MAP_STEPS = 1.3e7  # up to about a second's work.
MIDDLE_MAP_STEPS_PER_UNIT = 3000  # A middle-sized map gets this much more per unit,
MIDDLE_MAP_UNITS = 3000  # up to this size, beyond which waiting is worth less than it costs.
LARGE_MAP_STEPS_PER_UNIT = 70  # A large one needs a few dozen sweeps, whatever its size.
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
RECOMBINATION_STEPS = 3000  # and the fixed cost of a second annealing.

# Slices of work between which a cancel is noticed.
STEPS_PER_CALL = 1_000_000  # of annealing: some hundredths of a second
UNITS_PER_CALL = 2000  # of the descent, in which one test of connectedness can span a region
CACHED_UNITS = 10_000  # A larger map outgrows the processor's cache, and is reordered first.

# Descent.
LEAST_GAIN = 1e-12  # As a share of the objective. A smaller gain may be rounding, and could cycle.
EXCHANGE_CANDIDATES = 150  # Per side of a border. All pairs would cost the square of the map.

# Annealing. Temperatures are multiples of what a typical move changes.
FIRST_TEMPERATURE = 0.8  # Of a run. Hotter, the regions melt; cooler, their borders only shift.
TRIAL_TEMPERATURE = (0.08, 1.0)  # Cool trials polish a proposal, and hot ones can escape it.
BLOCK_TEMPERATURE = (0.3, 1.5)  # Blocks are few, so they can afford to melt and settle again.
REPAIR_TEMPERATURE = 0.3  # Warm enough to pass load on, and cool enough to keep the regions.
COOLING = 0.2  # The last temperature over the first. Below it, little moves any more.
QUENCH_SWEEPS = 3  # A few more sweeps remove the last thermal noise,
QUENCH = 0.01  # at this share of the temperature, which still lets units cross a plateau.
HOPELESS_RISE = 10.0  # In temperatures. Such a move has no chance worth a random number.
VISITS_PER_REST = 8.0
VISIT_LIMIT = 100  # Units that one test of connectedness may visit. Longer branches seldom move.
TRIAL_SWEEPS = 30  # Enough to settle the borders of a few regions; also the least of a first run.
BLOCK_SWEEPS = 60  # Sweeps of blocks are cheap.
REPAIR_SWEEPS = 60  # Load moves about one region per sweep.
FIRST_RUN_SHARE = 0.7  # Of a run's steps, at most, go to annealing the whole map; then trials.

# Bounds during annealing. A weight is the penalty per mean unit outside a bound.
LEAST_PENALTY = 0.3  # In typical moves: low, so that units can cross a full region.
PENALTY_GROWTH = 10.0  # Over a whole run, a weight can grow by up to e to this power,
PENALTY_DELAY = 20  # but in a short run by less: as if it had this many more sweeps.
SETTLING_ROUNDS = 15  # If no sweep ended within bounds, up to this many cold rounds follow,
SETTLING_SWEEPS = 4  # of this many sweeps each,
SETTLING_GROWTH = 1.3  # in which the weights rise fast enough to outweigh any objective.

# Large-neighbourhood trials.
MOST_TRIAL_REGIONS = 9  # With more, a trial's gains in one place are lost to chance in another.
TREE_CUT_CHANCE_OUTSIDE_BOUNDS = 0.5  # Only a tree cut aims at the bounds,
TREE_CUT_CHANCE_WITHIN_BOUNDS = 0.15  # but it ignores the objective.
ADOPTION_CHANCE = 0.0
CROSSOVER_CHANCE = 0.3  # With more, the runs soon become alike.
SPLIT_MERGE_CHANCE = 0.6  # This is the operator that moves a region across the map.
SCATTER_CHANCE = 0.2  # A fresh start for the patch. The remaining trials only anneal it.
BLOCK_ANNEALING_CHANCE = 0.25  # It moves whole subtrees, but costs a second annealing.

RECOMBINATION_TEMPERATURE = 0.1  # After a trial, cells go back to their old side if that gains:
RECOMBINATION_SWEEPS = 6  # a descent in all but name, which settles in a few sweeps.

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

# Spanning-tree cuts.
TREES_PER_CUT = 6  # One tree often has no good branch. Annealing mends what six leave.
REPAIR_TREE_CUTS = 3  # Fresh cuts of the whole map, before the repair turns to a few regions.
ALLOTMENT_NOISE = (0.5, 1.0)  # So that pieces with like loads take turns at getting a region.
TIE_BREAK = 1e-9  # Far below any real difference in load.

# Multi-start with successive halving.
ROUNDS = ((0.4, 8), (0.2, 4), (0.2, 2), (0.2, 2))  # The share of the steps, and the runs in it.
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

# The price of borders.
MOST_BORDERS_PER_UNIT = 3  # No flat map has more. Denser weights share the same price out.
NOISE_SAMPLE = 1500  # Units from which the noise is judged without centres: good to a few percent.
DEAREST_BORDERS = 1e290  # A higher price for all links together could overflow.
