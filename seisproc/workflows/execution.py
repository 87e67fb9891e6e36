"""Who does the work: threads, processes, or a Dask cluster."""

import logging
import os
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, ThreadPoolExecutor
from contextlib import contextmanager

from seisproc.errors import InputError
from seisproc.workflows.processes import keep_freed_memory, process_pool
from seisproc.workflows.runner import Progress, Runner

SPARE_TASKS = 2  # in flight beyond the workers, so that none waits for the reader
DASK_LOGS = "distributed", "distributed.client", "tornado.application", "asyncio"
CONNECT_SECONDS, WORKER_SECONDS = 20, 60  # to wait for a scheduler, and for its first worker


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_runner(jobs: int, progress: Progress, processes: bool) -> Iterator[Runner]:
    """Threads share results for nothing, but wait for each other between small array operations."""
    keep_freed_memory()
    pool = process_pool(jobs) if processes and jobs > 1 else None
    executor = pool or ThreadPoolExecutor(jobs)
    in_flight = (2 * jobs + 1 if pool else jobs + SPARE_TASKS) if jobs > 1 else 1
    try:
        yield Runner(executor, in_flight, progress, in_processes=pool is not None)
    except BrokenExecutor:
        raise InputError("a worker was killed; if for want of memory, try fewer --jobs") from None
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
    for name in DASK_LOGS:  # or a failure would come with their tracebacks
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except ValueError:
        raise InputError(
            f"{address!r} is not a scheduler's address, such as 127.0.0.1:8786"
        ) from None
    failures = (
        distributed.KilledWorker,
        CancelledError,
        TimeoutError,
        distributed.comm.CommClosedError,
    )
    try:
        with client:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
            in_flight = 2 * sum(client.nthreads().values())  # one at work and one on its way
            yield Runner(client.get_executor(pure=False), in_flight, progress, in_processes=True)
    except failures as error:
        raise InputError(
            f"the cluster at {address} failed: {str(error) or 'its scheduler went away'}"
        ) from None
