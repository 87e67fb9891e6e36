"""Who does the work: threads, processes, or a Dask cluster."""

import logging
import os
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import TypeAlias

from threadpoolctl import threadpool_limits

from seisproc.errors import InputError
from seisproc.parallel.processes import process_pool
from seisproc.parallel.runner import Progress, Runner

# How many local ones, a Dask scheduler's address, or some that are running. None is all cores.
Workers: TypeAlias = int | str | Runner | None

SPARE_TASKS = 2  # in flight beyond the workers, so that none waits for the reader
DASK_LOGS = "distributed", "distributed.client", "tornado.application", "asyncio"
CONNECT_SECONDS, WORKER_SECONDS = 20, 60  # to wait for a scheduler, and for its first worker


def runner_for(
    workers: Workers, progress: Progress = lambda *_: None, processes: bool = True
) -> AbstractContextManager[Runner]:
    if isinstance(workers, Runner):
        return nullcontext(workers)
    if isinstance(workers, str):
        return _on_cluster(workers, progress)
    return _local(workers or _cores(), progress, processes)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _local(jobs: int, progress: Progress, processes: bool) -> Iterator[Runner]:
    """Threads share results for nothing, but wait for each other between small array operations."""
    pool = process_pool(jobs) if processes and jobs > 1 else None
    executor = pool or ThreadPoolExecutor(jobs)
    in_flight = (2 * jobs + 1 if pool else jobs + SPARE_TASKS) if jobs > 1 else 1
    try:
        with threadpool_limits(1):  # BLAS rounds differently on more threads
            yield Runner(executor, in_flight, progress, in_processes=pool is not None)
    except BrokenExecutor:
        raise InputError("a worker was killed; if for want of memory, try fewer --jobs") from None
    finally:
        # A pool that is still closing when Python exits is woken through a pipe that it has closed.
        executor.shutdown(wait=True, cancel_futures=True)


@contextmanager
def _on_cluster(address: str, progress: Progress) -> Iterator[Runner]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: install seisproc with its `cluster` extra"
        ) from None
    for name in DASK_LOGS:  # or a failure would come with their tracebacks
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except ValueError:
        raise InputError(
            f"{address!r} is not a scheduler's address, such as 127.0.0.1:8786"
        ) from None
    lost = distributed.KilledWorker, distributed.comm.CommClosedError
    try:
        with client:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
            in_flight = 2 * sum(client.nthreads().values())  # one at work and one on its way
            yield Runner(client.get_executor(pure=False), in_flight, progress, in_processes=True)
    except (*lost, CancelledError, TimeoutError) as error:
        raise InputError(
            f"the cluster at {address} failed: {str(error) or 'its scheduler went away'}"
        ) from None
