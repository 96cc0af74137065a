"""Every number that steers the search, with its reason. None affects whether a result is valid.

Effort is counted in steps, not seconds, so that runs can be repeated. A step is the work of
weighing one move, about 90 ns. A sweep offers every unit on a border one move. A pair of numbers is
a range to draw from. docs/benchmarks.md tells how the reasons were measured.
"""

# The budget.
SMALL_MAP_STEPS_PER_UNIT = 2e5  # Tiny maps get so few, and were solved even with a tenth.
SMALL_MAP_STEPS = 1.05e7  # These take a second. With a third, a map of 281 units ends 0.8% worse.
SMALL_MAP_UNITS = 1030  # Steps grow with the square from here. At 2,700 units that gains 2%.
MIDDLE_MAP_STEPS = 8e7  # They stop at about eight seconds. Thrice as many gain only 0.2%.
LARGE_MAP_UNITS = 100_000  # From here they fall to a third, which halves the time and loses 0.4%.
BOUNDED_FACTOR = 3.5  # A small map gets so much more under bounds. Without it, floors lose 0.9%.
THOROUGH_FACTOR = 16  # This gains nearly 2% on 750 units, in twenty seconds.
REPAIR_STEPS_PER_UNIT = 3000  # With a tenth, no seed brought 30 regions of 281 units within 2%.
MAIN_SHARE = 0.65  # Of two phases, the main one gets so many steps. At 0.85 results are the same.
FEW = 3  # So many are taken where a few will do. Two lose 0.4%, and five gain nothing.
ALTERNATIVES = 8  # So many counts, or ways to close regions, are tried. With one, 3% more moves.

# What work costs, so that a step takes about as long everywhere.
NUMBERS_PER_STEP = 100  # So many columns cost a step. Uncounted, 300 of them double the time.
PAIR_UNITS_PER_STEP = 500  # A move updates a matrix's row. Uncounted, 3,000 units triple the time.
VISITS_PER_STEP = 2  # A test of connectedness visits a unit in under a step, with the move itself.
INNER_UNITS_PER_STEP = 30  # A sweep passes over a unit that lies on no border in 3 ns.
CALL_STEPS = 2000  # An annealing or a trial has a fixed cost of 0.17 ms, which is mostly Python's.
PASS_STEPS = 2  # Building a coarser map, or a tree, takes about 0.2 µs for each unit.
STEPS_PER_BRANCH = 4  # The listing of regions for a proof takes 0.3 µs for each.
PROGRAMME_STEPS = 50_000  # The smallest linear programme takes a few milliseconds.
STEPS_PER_COLUMN = 200  # A region in it adds 6 µs on 32 units, and this leaves room for more.
CACHED_UNITS = 10_000  # Larger maps are reordered and shared out. At 100,000 that saves a fifth.

# Descent and annealing. Temperatures are multiples of what a typical move changes.
EXCHANGE_CANDIDATES = 150  # So many a side are paired. Ten lose 1%, and all are thrice as slow.
TEMPERATURES = (0.2, 0.5)  # Up to 0.8, trials spoil polished borders, and end 0.2% worse.
COOLING = 0.2  # An annealing ends at this share of its first temperature. At 0.45 it loses 0.2%.
SWEEPS = (10, 30)  # Half or twice as many give a trial the same results, to 0.2%.
VISIT_LIMIT = 100  # A test of connectedness gives up here. From 10 to 1,000, results are alike.

# Bounds during annealing. A penalty is in temperatures for each mean unit outside a bound.
MOST_SWEEPS = 500  # Trials must find their way back in. With 150, floors end about 0.2% worse.
FIRST_PENALTIES = (0.5, 5.0)  # From 1.5, Polsby-Popper freezes on Iowa's counties.
LAST_PENALTY = 1000.0  # An annealing ends with this. With 30, half of the seeds miss a band of 2%.
PENALTY_RISE = 8.0  # It gets there by this power of time: sooner, 150 districts end 14% longer.
PENALTY_GROWTH = 10.0  # A region's own can grow by e to this power. With none, floors lose 0.4%.
RULE_UNITS = 20  # A broken rule counts as so many units. At 1, a fifth of runs with rules fail.
COPIES_PER_SWEEP = 8  # The best labels are saved so often. With 0, narrow bands end worse.
ROAMING_TEMPERATURES = (0.5, 1.3)  # Narrow bands are met by chance. Twice as hot is no better.
ROAMING_SWEEPS = 1500  # Trials in them last so long. At 500, the best is missed thrice as often.

# Trials, levels and runs.
MOST_TRIAL_REGIONS = 24  # Floors end about 0.2% better than with 12, and 60 gain no more.
EXPANSION_TURNS = 5  # With one turn, five regions on thousands of units end about 4% worse.
MOST_PER_BLOCK = 4  # A level keeps two fifths of the units. Pairs do as well, in more levels.
COARSEST_UNITS = 4000  # Runs on 300 blocks rank wrongly, and end up to 1% worse.
BLOCKS_PER_REGION = 40  # Coarsening stops here. With 5 or with 400, results are 0.3 to 0.8% worse.
RUNS = 8  # So many runs, or sectors, go side by side. Sixteen runs do no better.
LONE_ROUNDS = 2  # If runs cross from the start, a fifth of the seeds agree on a worse plan.
RUN_STEPS = 300  # Each run needs this times units times regions. At 100, floors lose 0.7%.
REGIONS_PER_SECTOR = 10  # Borders between sectors cannot move. That costs 0.3%, and 0.6% with 3.

# Packing: the search for any regions within the bounds.
PACKING_TEMPERATURES = (0.6, 12.0)  # With the usual ones, a third of the seeds miss a band of 2%.
MENDING_SHARE = 0.03  # So many of a repair's steps go to trials first. With none, R² is 5% lower.
TREES_PER_CUT = 20  # Few have a branch that fits. With 6, Texas often ends with a split too many.
ROUTINGS = 60  # Paths between fixed units get so many tries. With 3, half fail, and not a tenth.

# The search for the count.
COUNT_TEMPERATURES = (0.5, 0.03)  # Without the hot end, or the cold, some counts end 1% worse.
BIRTH_CHANCE = 0.1  # A higher chance gains nothing, since most new regions die at once.
COUNT_BORDER_PRICE = 0.3  # In temperatures, this saves a quarter of the time and costs no region.
COUNT_SHARES = (0.65, 1.6)  # These are for the most and the fewest. At 0.65 the fewest lose 0.8%.

# Little change, sites, and the price of borders.
SLACK_ON_MOVES = 0.1  # So much more than the least may move. With none, borders are 70% longer.
LISTED_TRIPS = 4e6  # So many distances take 50 MB. With only 16 for each unit, trips lose 2%.
FEWEST_TRIPS = 16  # Each unit lists so many sites. With 4, the lower bound is 6% weaker.
RELAXED_PAIRS = 60_000  # HiGHS assigns so many pairs of a block and a site. A sixth loses 3%.
NOISE_SAMPLE = 1500  # With a matrix, the noise is judged on so many units. With 150 it is 11% off.

# Proofs. The times are those of Mexico's 32 states.
FIRST_BOX = 0.3  # A dual value moves by this share of a unit's cost. At 30, the time is tenfold.
COLUMNS_PER_ROUND = 100  # With 10, proofs take thrice as long, and 1,000 save nothing.
KEPT_COLUMNS = 1500  # Keeping a tenth of these, or all, takes two to three times as long.
PROGRAMME_REGIONS = (500, 5000, 30_000)  # Small programmes go first, which saves a quarter.

# Limits of arithmetic, memory and patience. These are not tuned.
ROUNDING = 1e-12  # A smaller share of the objective may be rounding, and is no gain.
TIE_BREAK = 1e-9  # This is far below any real difference in load.
DEAREST_BORDERS = 1e290  # A higher price for all links together could overflow.
MOST_BORDERS_PER_UNIT = 3  # No flat map has more. Denser weights share the same price out.
MOST_ASSIGNED = 4000  # To match more regions to their rows would take a matrix of over 100 MB.
STEPS_PER_CALL = 1_000_000  # A kernel returns after a tenth of a second, so a cancel is noticed.
PROGRAMME_SIZE = 1e4  # Costs are scaled to add up to this, far above HiGHS's tolerances.
PROOF_TOLERANCE = 1e-5  # This is then a billionth of the objective. Less counts as equal.
PROOF_STEPS = 1.5e9  # After two or three minutes, the best regions and bound are returned.
PROGRAMME_SECONDS = 60.0  # HiGHS counts no steps. Most programmes take under a second.
