"""Every number that steers the search, with its reason. None affects whether a result is valid.

Effort is counted in steps, not seconds, so that runs can be repeated. A step is about the work of
weighing one move. A sweep offers every unit on a border one move. A pair of numbers is a range to
draw from. docs/benchmarks.md tells what each mechanism is worth.
"""

# The budget.
SMALL_MAP_STEPS_PER_UNIT = 2e5  # With so many, the runs on a few dozen units come to agree.
SMALL_MAP_STEPS = 1.3e7  # This is a little over a second, which is all that a small map needs.
SMALL_MAP_UNITS = 1150  # From here the steps grow with the square of the map, as its needs do.
MIDDLE_MAP_STEPS = 8e7  # They stop at about eight seconds, which is as long as people will wait.
LARGE_MAP_STEPS_PER_UNIT = 60  # Any map needs a few dozen sweeps, whatever its size.
BOUNDED_FACTOR = 3  # A small map gets so much more under bounds, since most moves break them.
THOROUGH_FACTOR = 16  # This gains visibly on a middle-sized map, within a few minutes.
REPAIR_STEPS_PER_UNIT = 3000  # Coming within bounds gets many steps, since failing is an error.
REPAIR_STEPS = 3e6  # A small map gets these too, since a narrow band is hardest to meet there.

# What work costs, so that a step takes about as long everywhere.
COLUMNS_PER_STEP = 120  # So many columns double the time of a move.
PAIR_UNITS_PER_STEP = 500  # With a matrix, the moves that are made each update a row of it.
DIAMETER_UNITS_PER_STEP = 60  # The diameter reads a row for every move that is weighed.
VISITS_PER_STEP = 2  # A test of connectedness visits so many units in that time.
INNER_UNITS_PER_STEP = 30  # A sweep passes over so many units that lie on no border.
CALL_STEPS = 2000  # An annealing or a trial has this fixed cost, which is mostly Python's.
PASS_STEPS = 2  # Building a tree or a coarser map costs this much for each unit.
STEPS_PER_CALL = 1_000_000  # A kernel returns after a tenth of a second, so a cancel is noticed.
UNITS_PER_CALL = 2000  # The descent returns sooner, since one of its tests can span a region.
CACHED_UNITS = 10_000  # A larger map outgrows the processor's cache, and is reordered first.
ROUNDING = 1e-12  # A smaller share of the objective may be rounding, and is no gain.

# Descent.
FOLLOW_UPS = 200  # A border can creep on for many steps. Only rounding could keep it going longer.
EXCHANGE_CANDIDATES = 150  # All pairs across a border would cost the square of the map.

# Annealing. Temperatures are multiples of what a typical move changes.
TEMPERATURE = 0.6  # A whole map starts here: at 1.2 solid regions melt, and end 2% worse.
TRIAL_TEMPERATURE = (0.25, 0.6)  # Cool trials polish a proposal, and warm ones can escape it.
BLOCK_TEMPERATURE = (0.3, 1.5)  # Few regions gain most from hot blocks, and many from cool ones.
CELL_TEMPERATURE = 0.1  # Undoing a trial's losses is a descent, but bounds need some warmth.
COOLING = 0.2  # Below this share of the first temperature, little moves any more.
QUENCH = 0.01  # The last sweeps remove the thermal noise, but still let units cross a plateau.
QUENCH_SWEEPS = 3  # So many are enough for that.
SWEEPS = 20  # Blocks are few, and settle in so many.
TRIAL_SWEEPS = (10, 50)  # Few regions gain from many short trials, and many from long ones.
HOPELESS_RISE = 10.0  # A move that costs so many temperatures is not worth a random number.
VISIT_LIMIT = 100  # A test of connectedness gives up here, since longer branches seldom move.
VISITS_PER_REST = 3.0  # A unit sits out a sweep for so many visits of its last such test.

# Bounds during annealing. A penalty is in temperatures for each mean unit outside a bound.
BOUNDED_TEMPERATURE = 0.6  # Runs start this much cooler, since melted regions miss the bounds.
BOUNDED_COOLING = 0.45  # They cool less, since cold regions cannot come back within them.
BOUNDED_SWEEPS = (30, 600)  # Trials must find their way back in, which can take long.
FIRST_PENALTY = (0.5, 15.0)  # Narrow bands need it low, and many floors need it high.
FIRM_PENALTY = 5.0  # In a repair this lets load pass, and still brings many regions in at once.
LAST_PENALTY = 1000.0  # Then even a thousandth of a unit outside a bound counts.
PENALTY_RISE = 8.0  # It gets there by this power of time: sooner, 150 districts end 14% longer.
PENALTY_GROWTH = 10.0  # Over a run, a region's own penalty can grow by up to e to this power.
RULE_UNITS = 20  # A unit that breaks a rule is as bad as so many mean units outside a bound.
COPIES_PER_SWEEP = 8  # The best labels are saved no more often, since that takes a pass.
# A band narrower than a unit is met only by chance, so its trials are hot, long and lenient.
ROAMING_TEMPERATURE = (0.8, 2.2)  # At 1, three seeds in five miss Louisiana's best districts.
ROAMING_PENALTY = (0.6, 3.0)  # At 2.5, Polsby-Popper freezes on Iowa's counties.
ROAMING_GROWTH = 0.3  # With 5, a quarter as many of those trials reach the optimum.

# Trials.
MOST_TRIAL_REGIONS = 12  # Under bounds, 14 end over 1% better than 6 do.
EXPANSION_TURNS = 5  # With one turn, five regions on thousands of units end about 4% worse.
FEWEST_BLOCKS = 3  # A V-cycle leaves so many blocks for each region, so that some can move.
MOST_ASSIGNED = 4000  # To match more regions to their rows would take a matrix of over 100 MB.

# Levels and runs.
MOST_PER_BLOCK = 4  # A level then has somewhat under half the units of the one before.
COARSEST_UNITS = 4000  # Runs on 300 blocks rank wrongly, and end up to 1% worse.
BLOCKS_PER_REGION = 40  # Smaller regions gain more from annealing the units themselves.
COARSEST_SHARE = 0.4  # The coarsest level decides where regions lie, and gets so many of the steps.
RUNS = 8  # More runs than this would each get too few steps.
RUN_STEPS = 300  # Each run needs this times units times regions, or fewer runs do better.
ROUNDS = 5  # Each is half as long again as the last, so an easy map ends early.
LONE_ROUNDS = 2  # Crossing runs any sooner would make them agree before they are good.
ANNEALING_SHARE = 0.4  # Of a round, this anneals the whole map, which many regions need most.
REGIONS_PER_SECTOR = 10  # With fewer, most borders lie between sectors, where they cannot move.
MOST_SECTORS = 8  # Each has a fixed cost, which a machine with two cores would pay for nothing.

# Packing: the search for any regions within the bounds.
PACKING_TEMPERATURE = (1.0, 20.0)  # It works against a price on borders, since frayed regions jam.
PACKING_SWEEPS = (30, 200)  # Many short trials bring in the last region more often than few long.
MOST_PACKING_SWEEPS = 2000  # More gain less than the same steps in trials.
MENDING_SHARE = 0.03  # So many of the repair's steps go to trials first, which keep most regions.
TREE_CUT_CHANCE = 0.2  # Only a tree cut can move a region from one group to the other.
TREES_PER_CUT = 6  # One tree often has no good branch. Annealing mends what six leave.
TIE_BREAK = 1e-9  # This is far below any real difference in load.
ROUTINGS = 60  # Paths that join no two fixed units can take many tries to find.

# The search for the count.
COUNT_TEMPERATURE = (0.5, 0.03)  # Small regions need the hot end, and large ones the cold.
LEAST_COUNT_SWEEPS = 500  # A huge map gets so many. Four times as many gain about 1% of the count.
BIRTH_CHANCE = 0.1  # A higher chance gains nothing, since most new regions die at once.
COUNT_BORDER_PRICE = 0.3  # In temperatures, this saves a quarter of the time and costs no region.
COUNT_SHARES = (0.65, 1.6)  # Of the budget, the fewest regions need more than the most do.
COUNT_ANNEALING_SHARE = 0.75  # The other steps add the last regions one by one.
AFTER_COUNT_SHARE = 0.5  # Regions at the limit can hardly move, and so get less of a search.
STEPS_BACK = 8  # If no count is met, so many are tried, ever farther from the limit.
FREE_CHAINS = 4  # With no constraint, so many random chains through the units stand in for links.

# Few splits and little change.
CLUSTER_SHARE = 0.7  # The other steps shape the clusters, which shortens borders by up to a tenth.
CLUSTER_CAUTION = 0.1  # A cluster at the very end of its band could not be cut into whole units.
CLUSTER_TREES = 20  # Few have a branch that fits. With 6, Texas often ends with a split too many.
CLOSINGS = 6  # Of the ways to close old regions, so many of the lightest are tried.
SLACK_ON_MOVES = 0.1  # Unless a cap is given, this much more than the least may move.

# Sites.
LISTED_TRIPS = 4e6  # So many distances take 50 MB. A unit's other sites count as the last listed.
FEWEST_TRIPS = 16  # On a huge map they still reach two rings of sites around each unit.
RELAXED_PAIRS = 60_000  # HiGHS assigns so many pairs of a block and a site in a few seconds.

# The price of borders.
MOST_BORDERS_PER_UNIT = 3  # No flat map has more. Denser weights share the same price out.
NOISE_SAMPLE = 1500  # Without centres the noise is judged on so many units, to a few per cent.
DEAREST_BORDERS = 1e290  # A higher price for all links together could overflow.

# Proofs.
PROOF_STEPS = 1.5e9  # After two or three minutes, the best regions and bound are returned.
DECISION_STEPS = 5e7  # Deciding unasked whether missed bounds can be met may take some seconds.
STEPS_PER_BRANCH = 4  # The listing of regions takes so long for each.
PROGRAMME_STEPS = 50_000  # A linear programme has this fixed cost.
STEPS_PER_COLUMN = 200  # Each region in it costs this much more.
BOUND_SHARE = 0.7  # So many steps go to raising the bound, and the rest to closing the gap.
BOUND_ROUNDS = 4  # Further tightening of a branch's bound seldom ends the branch.
PROGRAMME_SIZE = 1e4  # Costs are scaled to add up to this, far above HiGHS's tolerances.
PROOF_TOLERANCE = 1e-5  # This is then a billionth of the objective. Less counts as equal.
FIRST_BOX = 0.3  # A dual value may move by this share of a unit's mean cost in one round.
COLUMNS_PER_ROUND = 100  # The cheapest regions are much alike, so more add little.
KEPT_COLUMNS = 1500  # Dearer ones only slow the programme, and come back if they are needed.
PROGRAMME_REGIONS = (500, 5000, 30_000)  # A small integer programme often narrows the next one.
PROGRAMME_SECONDS = 60.0  # HiGHS counts no steps. Most programmes take under a second.
