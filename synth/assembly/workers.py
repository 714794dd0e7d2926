"""Running units of work on all cores, in order, with a bounded number in hand."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache
from typing import Any, Self, TypeVar

import numpy as np

from synth.assembly.graph import ring
from synth.assembly.jit import Array
from synth.assembly.plan import make_plans
from synth.assembly.units import Unit, count_unit
from synth.code import full_code
from synth.family import Family
from synth.jobs import job_count

_Result = TypeVar("_Result")


class Workers:
    """Threads that run kernels, which release the GIL. Leaving the block stops them at once."""

    def __init__(self, jobs: int | None) -> None:
        self.jobs = job_count(jobs)
        self.stop: Array = np.zeros(1, np.int8)
        self._pool = ThreadPoolExecutor(self.jobs, thread_name_prefix="kinatlas")

    def __enter__(self) -> Self:
        load_kernels()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop[0] = 1
        self._pool.shutdown(cancel_futures=True)

    def map(
        self, work: Callable[[Unit, Array], _Result], units: Iterable[Unit], ahead: int
    ) -> Iterator[_Result]:
        """Yield results in the order of the units, with `ahead` in hand for each worker."""
        pending: deque[Future[_Result]] = deque()
        for unit in units:
            pending.append(self._pool.submit(work, unit, self.stop))
            if len(pending) > ahead * self.jobs:
                yield _result(pending.popleft())
        while pending:
            yield _result(pending.popleft())


@cache
def load_kernels() -> None:
    """Load or compile every kernel, off the main thread so that Ctrl-C is still heard."""
    done: Future[Any] = Future()

    def load() -> None:
        try:
            (plan,) = make_plans([Family(full_code((4, 2), ()), False, False)])
            done.set_result(count_unit(Unit(plan, ring(), 0), np.zeros(1, np.int8)))
        except BaseException as error:
            done.set_exception(error)

    threading.Thread(target=load, daemon=True).start()
    _result(done)


def _result(future: Future[_Result]) -> _Result:
    while not future.done():
        wait([future], timeout=0.2)  # on Windows an endless wait is deaf to Ctrl-C
    return future.result()
