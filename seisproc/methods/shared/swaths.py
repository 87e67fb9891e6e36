"""Take a large survey a swath of shots at a time, so that the tables of the work stay small."""

import math
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.lib.format import open_memmap
from numpy.typing import DTypeLike

from seisproc.arrays import Array, spaced
from seisproc.core.arrivals.records import Shots
from seisproc.methods.shared.line import Line
from seisproc.parallel.tasks import Run

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Result = TypeVar("Result", bound="DataclassInstance")  # its arrays have a value for each trace
Settings = TypeVar("Settings")
Work: TypeAlias = Callable[[Shots, Settings, Array | None, Run, Result | None], Result]

MOST_TRACES = 110_000  # in a swath, whose tables then take about 45 MB
FEWEST_SHOTS = 200  # however many channels they have, so that each station has its fold
HALO = 12  # shots on either side, which help and are not kept
PILOT_SHOTS = 24  # from all over the survey, which settle what its swaths must have in common


class Swath(NamedTuple):
    line: Line
    places: Array  # of its traces among the whole line's
    own: Array  # false on the halo


def swath_count(line: Line) -> int:
    return max(min(math.ceil(len(line.rows) / MOST_TRACES), line.shot_count // FEWEST_SHOTS), 1)


def swaths(line: Line) -> Iterator[Swath]:
    """In the order of the shots' numbers."""
    for shots in np.array_split(np.arange(line.shot_count), swath_count(line)):
        first, last = int(shots[0]), int(shots[-1])
        places = np.flatnonzero((line.shot >= first - HALO) & (line.shot <= last + HALO))
        own = (line.shot[places] >= first) & (line.shot[places] <= last)
        yield Swath(line.part(places), places, own)


def results_by_swath(
    work: Work[Settings, Result], line: Line, settings: Settings, guide: Array | None, run: Run
) -> Iterator[tuple[Swath, Result, Run]]:
    """The result of `work` on each swath. It is given its result on the pilot shots."""
    count, pilot = swath_count(line), None

    def guide_at(places: Array) -> Array | None:
        return None if guide is None else guide[places]

    if count > 1:
        chosen = np.isin(line.shot, spaced(line.shot_count, PILOT_SHOTS), kind="table")
        some = np.flatnonzero(chosen)
        pilot = work(line.part(some).shots, settings, guide_at(some), run, None)
    for n, swath in enumerate(swaths(line), 1):
        own_run = _numbered(run, n, count)
        result = work(swath.line.shots, settings, guide_at(swath.places), own_run, pilot)
        yield swath, result, own_run


def by_swaths(
    work: Work[Settings, Result], line: Line, settings: Settings, guide: Array | None, run: Run
) -> Callable[[Array], Result]:
    """What gives the results at any places of the line. They wait in a temporary file."""
    if swath_count(line) == 1:
        return partial(taken, work(line.shots, settings, guide, run, None))
    folder = tempfile.TemporaryDirectory()

    def mapped(name: str, mode: Literal["r", "r+", "w+"], kind: DTypeLike = float) -> Array:
        """Mapped anew for each use, so that it does not stay in memory."""
        return open_memmap(Path(folder.name, name), mode, kind, (len(line.rows),))

    for n, (swath, result, _) in enumerate(results_by_swath(work, line, settings, guide, run)):
        for name, column in _columns(result).items():
            stored = mapped(name, "r+" if n else "w+", column.dtype)
            stored[swath.places[swath.own]] = column[swath.own]
    return lambda places: replace(
        result, **{name: np.array(mapped(name, "r")[places]) for name in _columns(result)}
    )


def taken(result: Result, places: Array) -> Result:
    return replace(result, **{name: column[places] for name, column in _columns(result).items()})


def _numbered(run: Run, swath: int, count: int) -> Run:
    """So that the progress bar tells which swath it is."""
    prefix = f"Swath {swath} of {count}. " if count > 1 else ""
    return lambda label, work, tasks, count: run(prefix + label, work, tasks, count)


def _columns(result: "DataclassInstance") -> dict[str, Array]:
    return {name: value for name, value in vars(result).items() if isinstance(value, np.ndarray)}
