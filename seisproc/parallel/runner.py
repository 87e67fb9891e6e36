"""The one seam for parallel work: tasks go to an executor, and results come back in order."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Generic, TypeVar

from seisproc.messages import Listener, log
from seisproc.parallel.processes import keep_freed_memory
from seisproc.parallel.tasks import Later, Tasks, Unreachable

T = TypeVar("T")
Progress = Callable[[str, int, int], None]  # what is being done, steps done, steps in all

PARCEL_SECONDS = 0.04  # of work, beside which sending it to another process costs little
MOST_IN_PARCEL = 32


@dataclass(frozen=True)
class _Reply(Generic[T]):
    results: list[T] | None  # None from a worker that cannot see the input
    seconds: float = 0.0
    messages: tuple[tuple[int, str], ...] = ()  # with their levels


def _in_thread(parcel: list[Later[T]]) -> _Reply[T]:
    return _Reply([task.now() for task in parcel])


def _in_process(parcel: list[Later[T]]) -> _Reply[T]:
    """What a task logs goes back with its result, or the user would never see it."""
    keep_freed_memory()
    began = time.perf_counter()
    with suppress(Unreachable), Listener() as heard:
        results = [task.now() for task in parcel]
        return _Reply(results, time.perf_counter() - began, tuple(heard.messages))
    return _Reply(None)


@dataclass
class Runner:
    executor: Executor
    in_flight: int  # parcels of tasks
    progress: Progress
    in_processes: bool = False
    workers_read: bool = True  # until one of them cannot

    def __call__(self, label: str, work: Callable[..., T], tasks: Tasks, count: int) -> Iterator[T]:
        """Results in order. Tasks are drawn as places come free, so memory stays flat."""
        self.progress(label, 0, count)
        calls = (Later(work, *arguments) for arguments in tasks)
        for done, result in enumerate(self._results(calls, count), 1):
            self.progress(label, done, count)
            yield result

    def _results(self, calls: Iterator[Later[T]], left: int) -> Iterator[T]:
        pending: deque[tuple[list[Later[T]], Future[_Reply[T]]]] = deque()
        size = 1
        while True:
            while len(pending) < self.in_flight and (parcel := list(islice(calls, size))):
                pending.append((parcel, self._submit(parcel)))
                left -= len(parcel)
            if not pending:
                return
            reply = self._reply(*pending.popleft())
            assert reply.results is not None
            if reply.seconds:
                wanted = round(PARCEL_SECONDS * len(reply.results) / reply.seconds)
                size = max(min(wanted, MOST_IN_PARCEL, left // self.in_flight), 1)
            yield from reply.results

    def _submit(self, parcel: list[Later[T]]) -> Future[_Reply[T]]:
        if not self.workers_read:
            parcel = [task.with_values() for task in parcel]
        return self.executor.submit(_in_process if self.in_processes else _in_thread, parcel)

    def _reply(self, parcel: list[Later[T]], future: Future[_Reply[T]]) -> _Reply[T]:
        reply = future.result()
        if reply.results is None:
            log.debug("the workers cannot see the input, so its traces are sent to them")
            self.workers_read = False
            reply = self._submit(parcel).result()
        for level, message in reply.messages:
            log.log(level, message)
        return reply
