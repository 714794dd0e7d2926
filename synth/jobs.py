"""What long work has in common: how many cores it uses, and how it reports progress."""

import os
from collections.abc import Callable

from synth.errors import LimitError
from synth.limits import MAX_JOBS

Progress = Callable[[float], None]
"""Called now and then with the share of the work that is done, from 0 to 1."""


def job_count(jobs: int | None) -> int:
    """The number of workers asked for, or one for each core that this process may use."""
    if jobs is None:
        affinity = getattr(os, "sched_getaffinity", None)
        return min(len(affinity(0)) if affinity else os.cpu_count() or 1, MAX_JOBS)
    if not 1 <= jobs <= MAX_JOBS:
        raise LimitError(f"The number of jobs must be from 1 to {MAX_JOBS}, not {jobs}.")
    return jobs
