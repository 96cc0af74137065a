"""Independent jobs, through joblib."""

from collections.abc import Iterator, Sequence
from numbers import Integral
from typing import Any

from joblib import Parallel, effective_n_jobs

from contigua._base.errors import InputError


def require_n_jobs(n_jobs: Any) -> int:
    if not isinstance(n_jobs, Integral) or n_jobs == 0:
        raise InputError(f"n_jobs must be a number of workers, or -1 for all, not {n_jobs!r}.")
    return int(n_jobs)


def spread(jobs: Sequence[Any], n_jobs: int) -> Iterator[Any]:
    """Yield the results in order. The default of 1 gives way to a configured joblib backend."""
    workers = None if n_jobs == 1 else n_jobs
    # Threads suffice, as kernels release the interpreter's lock. Not every backend can yield
    # results one by one, so they come in batches, between which progress is shown.
    with Parallel(n_jobs=workers, prefer="threads") as parallel:
        batch = effective_n_jobs(parallel.n_jobs)
        batch = 1 if batch == 1 else 4 * batch
        for first in range(0, len(jobs), batch):
            yield from parallel(jobs[first : first + batch])
