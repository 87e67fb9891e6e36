"""The one seam for parallel work: an executor, a bound on the tasks in flight, and progress."""

import ctypes
import os
import platform
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from seisproc.core.numerics.tasks import Tasks
from seisproc.errors import InputError

T = TypeVar("T")
Progress = Callable[[str, int, int], None]  # what is being done, steps done, steps in all

SPARE_TASKS = 2  # in flight beyond the workers, so that none waits for the reader
CONNECT_SECONDS, WORKER_SECONDS = 20, 60  # to wait for a scheduler, and for its first worker
# glibc's options by number: keep 256 MB of freed heap, take up to 32 MB from it, and share one.
_MALLOC_OPTIONS = {-1: 256 << 20, -3: 32 << 20, -8: 1}


@dataclass(frozen=True)
class Runner:
    executor: Executor
    in_flight: int
    progress: Progress

    def __call__(self, label: str, work: Callable[..., T], tasks: Tasks, count: int) -> Iterator[T]:
        """Results in order. Tasks are drawn as places come free, so memory stays flat."""
        self.progress(label, 0, count)
        for done, future in enumerate(self._ahead(work, tasks), 1):
            result = future.result()
            self.progress(label, done, count)
            yield result

    def _ahead(self, work: Callable[..., T], tasks: Tasks) -> Iterator[Future[T]]:
        pending: deque[Future[T]] = deque()
        for arguments in tasks:
            pending.append(self.executor.submit(work, *arguments))
            if len(pending) >= self.in_flight:
                yield pending.popleft()
        while pending:
            yield pending.popleft()


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _keep_freed_memory() -> None:
    """glibc gives large temporary arrays back, and faulting them in again is a sixth of a run."""
    if platform.libc_ver()[0] == "glibc":
        for option, value in _MALLOC_OPTIONS.items():
            ctypes.CDLL(None).mallopt(option, value)


@contextmanager
def local_runner(jobs: int, progress: Progress) -> Iterator[Runner]:
    """Threads suffice: FFTs, matrix products and compiled loops all release the interpreter."""
    _keep_freed_memory()
    executor = ThreadPoolExecutor(jobs)
    try:
        yield Runner(executor, jobs + SPARE_TASKS if jobs > 1 else 1, progress)
    finally:
        executor.shutdown(wait=False, cancel_futures=True)


@contextmanager
def cluster_runner(address: str, progress: Progress) -> Iterator[Runner]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: install seisproc with its `cluster` extra"
        ) from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except ValueError:
        raise InputError(
            f"{address!r} is not a scheduler's address, such as 127.0.0.1:8786"
        ) from None
    failures = distributed.KilledWorker, distributed.client.FutureCancelledError, TimeoutError
    try:
        with client:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
            in_flight = 2 * sum(client.nthreads().values())  # one at work and one on its way
            yield Runner(client.get_executor(pure=False), in_flight, progress)
    except failures as error:
        raise InputError(f"the cluster at {address} failed: {error}") from None
