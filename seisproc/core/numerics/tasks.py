"""How the core asks for traces and hands out work, knowing nothing of files or workers."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import Protocol, TypeAlias, TypeVar

from seisproc.arrays import Array, Samples

T = TypeVar("T")
Read: TypeAlias = Callable[[Array], Samples]  # rows to their samples, with dead traces as zeros
Tasks: TypeAlias = Iterable[tuple[object, ...]]  # the arguments of each call


class Run(Protocol):
    def __call__(self, label: str, work: Callable[..., T], tasks: Tasks, count: int) -> Iterator[T]:
        """The results of `work` on each of `count` tasks, in order."""


def run_here(label: str, work: Callable[..., T], tasks: Tasks, count: int) -> Iterator[T]:
    return itertools.starmap(work, tasks)
