"""Problems as a run builds them, with no search."""

from contigua._driver.counts import count_wanted, counts_for
from contigua._options.resolving import resolve_options
from contigua._problem.building import build_problem


def problem_of(data, **options):
    return build_problem(data, resolve_options(options))


def feasibility_of(data, k=None, **options):
    settings = resolve_options(options)
    problem = build_problem(data, settings)
    return counts_for(problem, settings, count_wanted(problem, k))[0]
