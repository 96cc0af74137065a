"""Independent jobs, through joblib."""

from collections.abc import Callable, Iterator, Sequence

from joblib import Parallel, delayed, effective_n_jobs

from contigua._base.background import T, current_signals, obeying

_JOBS_PER_WORKER = 4  # Not every backend can yield results one by one, so they come in batches.


class Workers:
    """Made on the calling thread, since joblib keeps its configuration by thread."""

    def __init__(self, n_jobs: int) -> None:
        # The default of 1 gives way to a configured backend. Threads suffice, as kernels release
        # the interpreter's lock.
        self._parallel = Parallel(n_jobs=None if n_jobs == 1 else n_jobs, prefer="threads")
        self.count: int = effective_n_jobs(self._parallel.n_jobs)

    def results(self, jobs: Sequence[Callable[[], T]]) -> Iterator[T]:
        """Yield the results in order. Jobs on threads stop when the work is cancelled."""
        if self.count == 1:
            yield from (job() for job in jobs)
            return
        signals, batch = current_signals(), _JOBS_PER_WORKER * self.count
        for first in range(0, len(jobs), batch):
            part = jobs[first : first + batch]
            yield from self._parallel(delayed(obeying)(signals, job) for job in part)
