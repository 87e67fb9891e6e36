"""How the core asks for traces and hands out work, without knowing of files, workers or progress bars."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Protocol, TypeVar

from seisproc.arrays import Array, Samples

T = TypeVar("T")
Read = Callable[[Array], Samples]  # rows to their samples, with dead traces as zeros


class Run(Protocol):
    def __call__(self, label: str, work: Callable[..., T], tasks: Iterable[tuple[Any, ...]], count: int) -> Iterator[T]:
        """The results of `work` on each of `count` argument tuples, in order."""


def run_here(label: str, work: Callable[..., T], tasks: Iterable[tuple[Any, ...]], count: int) -> Iterator[T]:
    return itertools.starmap(work, tasks)
