"""A long pipe as successive surveys, so that work starts before the pipe ends."""

from collections.abc import Callable, Iterator, Sequence
from typing import IO, TypeAlias

from seisproc.errors import InputError
from seisproc.io import limits, sources
from seisproc.io.seismic.formats import open_file
from seisproc.io.seismic.layout import truncated
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.seismic.reader import Survey, open_survey
from seisproc.io.seismic.records import RecordFile
from seisproc.parallel.tasks import Run, run_here

STRETCH_BYTES = 8 << 20
# How many leading traces of a stretch can be handled without those still to come.
Separable: TypeAlias = Callable[[Survey], int]


class Stream:
    """Files or a pipe that have not been opened yet."""

    warnings = ()

    def __init__(self, paths: Sequence[str], overrides: Overrides) -> None:
        self.paths, self.overrides = paths, overrides

    def stretches(self, separable: Separable | None, run: Run = run_here) -> Iterator[Survey]:
        """There is one if the input is no pipe, or none of its first stretch is separable."""
        paths, overrides = self.paths or [sources.STANDARD], self.overrides
        chosen = overrides.select or overrides.salvage
        needs_all = chosen or overrides.gives_positions or overrides.topography
        if len(paths) > 1 or not sources.is_pipe(paths[0]) or needs_all:
            yield open_survey(paths, overrides, run)
            return
        name = sources.display_name(paths[0])
        with sources.open_pipe(paths[0]) as pipe:
            head = sources.read_pipe(pipe, STRETCH_BYTES)
            first = _streamable(name, head, overrides)
            if first and separable and separable(first):
                yield from _stretches(first, head, pipe, separable)
            else:
                whole = open_file(sources.spool(name, pipe, head), overrides)
                yield Survey([whole], overrides, run)


def _streamable(name: str, head: bytes, overrides: Overrides) -> Survey | None:
    """The start of a pipe as a survey, if its trace headers prove the layout by themselves."""
    if len(head) < STRETCH_BYTES:
        return None
    try:
        file = open_file(sources.in_memory(name, head, complete=False), overrides)
    except InputError:
        return None  # the whole input will tell the true cause
    proven = isinstance(file, RecordFile) and "ns" in file.constant and file.traces > 2
    return Survey([file], overrides) if proven and file.header.revision < 2 else None


def _stretches(
    first: Survey, head: bytes, pipe: IO[bytes], separable: Separable
) -> Iterator[Survey]:
    file = first.files[0]
    assert isinstance(file, RecordFile)
    name, record = file.source.name, file.layout.record
    pending, done = head[file.layout.first :], 0

    def survey(content: bytes) -> Survey:
        stretch = file.continued(sources.in_memory(name, content))
        return Survey([stretch], first.overrides)

    while True:
        if ready := separable(survey(pending)) if len(pending) >= record else 0:
            yield survey(pending[: ready * record])
            pending, done = pending[ready * record :], done + ready
        if not (more := sources.read_pipe(pipe, STRETCH_BYTES)):
            break
        pending += more
        limits.check(name, "bytes in one gather", len(pending), limits.GATHER_BYTES)
    if len(pending) % record:
        truncated(name, done + len(pending) // record, salvage=False)
    if pending:
        yield survey(pending)
