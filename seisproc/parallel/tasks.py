"""How work is handed out, by code that knows nothing of who does it."""

from collections.abc import Callable, Iterable, Iterator
from typing import Generic, Protocol, TypeAlias, TypeVar

T = TypeVar("T")
Tasks: TypeAlias = Iterable[tuple[object, ...]]  # the arguments of each call


class Later(Generic[T]):
    """A call that waits for whoever does the task, so that workers read their own traces.

    Its arguments, and the items of lists among them, may wait too.
    """

    def __init__(self, work: Callable[..., T], *arguments: object) -> None:
        self.work, self.arguments = work, arguments

    def now(self) -> T:
        return self.work(*map(_value, self.arguments))

    def with_values(self) -> "Later[T]":
        """The same call, for a worker that cannot fetch its arguments."""
        return Later(self.work, *map(_value, self.arguments))


def _value(argument: object) -> object:
    if type(argument) is list:
        return [_value(item) for item in argument]
    return argument.now() if isinstance(argument, Later) else argument


class Unreachable(Exception):
    """A worker cannot see a file that its task names."""


class Run(Protocol):
    def __call__(self, label: str, work: Callable[..., T], tasks: Tasks, count: int) -> Iterator[T]:
        """The results of `work` on each of `count` tasks, in order."""


def run_here(label: str, work: Callable[..., T], tasks: Tasks, count: int) -> Iterator[T]:
    return (Later(work, *arguments).now() for arguments in tasks)
