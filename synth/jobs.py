"""What long work has in common: where it runs, how it reports progress, and how it resumes."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from typing import Any, NamedTuple, Protocol, Self, TypeVar

from synth.errors import LimitError
from synth.limits import MAX_JOBS
from synth.selection import Selection

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")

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


class Tally(NamedTuple):
    """How many units of some work are done, in order, and their sum for each code."""

    units: int
    totals: list[int]


class Ledger(Protocol):
    """Where a count keeps its tallies. `atlas.Checkpoint` is one."""

    def kept_for(self, selection: Selection) -> AbstractContextManager[None]: ...

    def tally(self, work: str) -> Tally | None: ...

    def note(self, work: str, tally: Tally) -> None: ...


class Pool(Protocol):
    """Where units of work run: this computer's threads, or `atlas.Cluster`."""

    def __enter__(self) -> Self: ...

    def __exit__(self, *_: object) -> None: ...

    def map(
        self, work: Callable[[_Task, Any], _Result], tasks: Iterable[_Task], ahead: int
    ) -> Iterator[_Result]:
        """Yield `work(task, stop)` in the order of the tasks, with `ahead` in hand a worker."""
