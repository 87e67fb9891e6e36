"""The one seam for parallel work: an executor, a bound on the tasks in flight, and progress."""

import ctypes
import os
import platform
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from seisproc.errors import InputError

T = TypeVar("T")
Progress = Callable[[str, int, int], None]  # what is being done, steps done, steps in all


@dataclass(frozen=True)
class Runner:
    executor: Executor
    in_flight: int
    progress: Progress

    def __call__(self, label: str, work: Callable[..., T], tasks: Iterable[tuple[Any, ...]], count: int) -> Iterator[T]:
        """Results in order. Tasks are drawn only as places come free, so memory does not follow the input."""
        self.progress(label, 0, count)
        for done, future in enumerate(self._ahead(work, tasks), 1):
            result = future.result()
            self.progress(label, done, count)
            yield result

    def _ahead(self, work: Callable[..., T], tasks: Iterable[tuple[Any, ...]]) -> Iterator[Future[T]]:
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
    """glibc returns each large temporary array to the system, and faulting it in again takes a sixth of a run."""
    if platform.libc_ver()[0] == "glibc":
        trim_threshold, mmap_threshold, arenas = -1, -3, -8
        for parameter, value in ((trim_threshold, 256 << 20), (mmap_threshold, 32 << 20), (arenas, 1)):
            ctypes.CDLL(None).mallopt(parameter, value)


@contextmanager
def local_runner(jobs: int, progress: Progress) -> Iterator[Runner]:
    """Threads suffice, because FFTs, matrix products and compiled loops all release the interpreter."""
    _keep_freed_memory()
    executor = ThreadPoolExecutor(jobs)
    try:
        yield Runner(executor, jobs + 2 if jobs > 1 else 1, progress)
    finally:
        executor.shutdown(wait=False, cancel_futures=True)


@contextmanager
def cluster_runner(address: str, progress: Progress) -> Iterator[Runner]:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: install seisproc with its `cluster` extra") from None
    try:
        client = distributed.Client(address, timeout=20, set_as_default=False)
    except ValueError:
        raise InputError(f"{address!r} is not a scheduler's address, such as 127.0.0.1:8786") from None
    try:
        with client:
            client.wait_for_workers(1, timeout=60)
            yield Runner(client.get_executor(pure=False), 2 * sum(client.nthreads().values()), progress)
    except (distributed.KilledWorker, distributed.client.FutureCancelledError, TimeoutError) as error:
        raise InputError(f"the cluster at {address} failed: {error}") from None
