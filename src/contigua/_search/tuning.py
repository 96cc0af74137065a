"""Every number that steers the search, with its reason. None affects whether a result is valid.

Effort is counted in steps, not seconds, so that runs can be repeated. A step is about the work of
weighing one move. A sweep offers every unit on a border one move. A pair of numbers is a range to
draw from. docs/benchmarks.md tells what each mechanism is worth.
"""

# The budget.
SMALL_MAP_STEPS_PER_UNIT = 2e5  # With so many, the runs on a few dozen units come to agree.
SMALL_MAP_STEPS = 1.05e7  # This takes a little over a second.
SMALL_MAP_UNITS = 1030  # From here the steps grow with the square of the map, as its needs do.
MIDDLE_MAP_STEPS = 8e7  # They stop at about eight seconds. Thrice as many gain only 0.2%.
LARGE_MAP_UNITS = 100_000  # From here they fall again: on 300,000 units they gained under 0.2%.
BOUNDED_FACTOR = 3.5  # A small map gets so much more under bounds, since most moves break them.
THOROUGH_FACTOR = 16  # This gains visibly on a middle-sized map, within a few minutes.
REPAIR_STEPS_PER_UNIT = 3000  # Coming within bounds gets many steps, since failing is an error.
MAIN_SHARE = 0.65  # Of two phases, the main one gets so many steps. At 0.85 results are the same.
FEW = 3  # So many are taken where a few will do. Two to five splits or corridors do equally well.
ALTERNATIVES = 8  # So many counts, or ways to close old regions, share the steps of one search.

# What work costs, so that a step takes about as long everywhere.
NUMBERS_PER_STEP = 100  # Reading so many columns, or distances, doubles the time of a move.
PAIR_UNITS_PER_STEP = 500  # With a matrix, only the moves that are made each update a row of it.
VISITS_PER_STEP = 2  # A test of connectedness visits so many units in that time.
INNER_UNITS_PER_STEP = 30  # A sweep passes over so many units that lie on no border.
CALL_STEPS = 2000  # An annealing or a trial has this fixed cost, which is mostly Python's.
PASS_STEPS = 2  # Building a tree or a coarser map costs this much for each unit.
STEPS_PER_CALL = 1_000_000  # A kernel returns after a tenth of a second, so a cancel is noticed.
CACHED_UNITS = 10_000  # A larger map outgrows the processor's cache, and is reordered first.
ROUNDING = 1e-12  # A smaller share of the objective may be rounding, and is no gain.

# Descent and annealing. Temperatures are multiples of what a typical move changes.
EXCHANGE_CANDIDATES = 150  # All pairs across a border would cost the square of the map.
TEMPERATURES = (0.2, 0.5)  # Up to 0.8, trials spoil polished borders, and end 0.2% worse.
COOLING = 0.2  # An annealing ends at this share of its first temperature. At 0.45 it loses 0.2%.
SWEEPS = (10, 30)  # Half or twice as many give a trial the same results, to 0.2%.
VISIT_LIMIT = 100  # A test of connectedness gives up here, since longer branches seldom move.

# Bounds during annealing. A penalty is in temperatures for each mean unit outside a bound.
MOST_SWEEPS = 500  # Trials must find their way back in. With 150, floors end about 0.2% worse.
FIRST_PENALTIES = (0.5, 5.0)  # From 1.5, Polsby-Popper freezes on Iowa's counties.
LAST_PENALTY = 1000.0  # Then even a thousandth of a unit outside a bound counts.
PENALTY_RISE = 8.0  # It gets there by this power of time: sooner, 150 districts end 14% longer.
PENALTY_GROWTH = 10.0  # A region's own can grow by e to this power. With none, floors lose 0.4%.
RULE_UNITS = 20  # A unit that breaks a rule is as bad as so many mean units outside a bound.
COPIES_PER_SWEEP = 8  # The best labels are saved no more often, since that takes a pass.
ROAMING_TEMPERATURES = (0.5, 1.3)  # Narrow bands are met by chance. Twice as hot is no better.
ROAMING_SWEEPS = 1500  # With 500, Louisiana's best districts are missed thrice as often.

# Trials, levels and runs.
MOST_TRIAL_REGIONS = 24  # Floors end about 0.2% better than with 12, and 60 gain no more.
EXPANSION_TURNS = 5  # With one turn, five regions on thousands of units end about 4% worse.
MOST_ASSIGNED = 4000  # To match more regions to their rows would take a matrix of over 100 MB.
MOST_PER_BLOCK = 4  # A level then has about two fifths of the units of the one before.
COARSEST_UNITS = 4000  # Runs on 300 blocks rank wrongly, and end up to 1% worse.
BLOCKS_PER_REGION = 40  # Smaller regions gain more from annealing the units themselves.
RUNS = 8  # So many runs, or sectors, go side by side. Sixteen runs do no better.
LONE_ROUNDS = 2  # Runs that cross sooner come to agree too soon.
RUN_STEPS = 300  # Each run needs this times units times regions. At 100, floors lose 0.7%.
REGIONS_PER_SECTOR = 10  # With fewer, most borders lie between sectors, where they cannot move.

# Packing: the search for any regions within the bounds.
PACKING_TEMPERATURES = (0.6, 12.0)  # It works against a price on borders, since frayed regions jam.
MENDING_SHARE = 0.03  # So many of the repair's steps go to trials first, which keep most regions.
TREES_PER_CUT = 20  # Few have a branch that fits. With 6, Texas often ends with a split too many.
TIE_BREAK = 1e-9  # This is far below any real difference in load.
ROUTINGS = 60  # Paths that join no two fixed units can take many tries to find.

# The search for the count.
COUNT_TEMPERATURES = (0.5, 0.03)  # Small regions need the hot end, and large ones the cold.
BIRTH_CHANCE = 0.1  # A higher chance gains nothing, since most new regions die at once.
COUNT_BORDER_PRICE = 0.3  # In temperatures, this saves a quarter of the time and costs no region.
COUNT_SHARES = (0.65, 1.6)  # Of the budget, the fewest regions need more than the most do.

# Few splits and little change.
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
STEPS_PER_BRANCH = 4  # The listing of regions takes so long for each.
PROGRAMME_STEPS = 50_000  # A linear programme has this fixed cost.
STEPS_PER_COLUMN = 200  # Each region in it costs this much more.
PROGRAMME_SIZE = 1e4  # Costs are scaled to add up to this, far above HiGHS's tolerances.
PROOF_TOLERANCE = 1e-5  # This is then a billionth of the objective. Less counts as equal.
FIRST_BOX = 0.3  # A dual value may move by this share of a unit's mean cost in one round.
COLUMNS_PER_ROUND = 100  # The cheapest regions are much alike, so more add little.
KEPT_COLUMNS = 1500  # Dearer ones only slow the programme, and come back if they are needed.
PROGRAMME_REGIONS = (500, 5000, 30_000)  # A small integer programme often narrows the next one.
PROGRAMME_SECONDS = 60.0  # HiGHS counts no steps. Most programmes take under a second.
