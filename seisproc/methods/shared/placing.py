"""Place the rows of a horizon or a velocity file on a survey's traces."""

from collections.abc import Sequence

import numpy as np
import scipy

from seisproc.arrays import Array, labels, spaced
from seisproc.errors import InputError
from seisproc.io.placed import IN_METRES, Placed
from seisproc.io.seismic.reader import Survey
from seisproc.io.velocities import Velocities
from seisproc.survey import positions
from seisproc.survey.neighbours import interpolation

MEASURED = 2000  # traces, enough to tell how far a file lies from them
FARTHEST = 0.5  # of a survey's extent, from its nearest trace to the nearest velocity function
LEAST_SPAN = 0.02  # of the traces' length; functions that end sooner have times in the wrong unit


def trace_places(survey: Survey, by: Sequence[str]) -> Array:
    """(trace, len(by)), in the terms of `Placed`."""
    table = survey.table_with("cdpx", "cdpy")
    middle = positions.midpoints(table)
    if positions.has_coordinates(table):
        ends = [[positions.length(table, end + axis) for axis in "xy"] for end in "sg"]
        middle = np.mean(ends, axis=0).T
    columns = {"x": middle[:, 0], "y": middle[:, 1], "trace": np.arange(1, len(survey) + 1)}
    columns |= {"inline": table["iline"], "crossline": table["xline"], "cdp": table["cdp"]}
    unit = positions.metres_per_unit(survey.header.in_feet)
    columns |= {name: unit * columns[axis] for axis, name in IN_METRES.items()}
    return np.array([columns[name] for name in by], float).reshape(len(by), len(survey)).T


def shared_placing(survey: Survey, path: str, ways: Sequence[Placed]) -> tuple[Placed, Array]:
    """The first of a file's ways that the survey's headers have too, and the traces' places."""
    for placed in ways:
        traces = trace_places(survey, placed.by)
        if not placed.by or len(survey) == 1 or np.ptp(traces, axis=0).any():
            return placed, traces
    by = " and ".join(ways[0].by)
    raise InputError(f"{path}: it is placed by {by}, which {survey.name} does not have")


def misses(survey: Survey, path: str, placed: Placed, traces: Array) -> InputError:
    def spans(places: Array) -> str:
        ends = zip(placed.by, places.min(axis=0), places.max(axis=0))
        return ", ".join(f"{name} {low:.10g} to {high:.10g}" for name, low, high in ends)

    return InputError(
        f"{path}: it misses the survey; it has {spans(placed.places)},"
        f" and {survey.name} has {spans(traces)}"
    )


class VelocityField:
    """A file's functions, interpolated to a survey's traces."""

    def __init__(self, survey: Survey, given: Velocities) -> None:
        placed, self._traces = shared_placing(survey, given.path, given.placings)
        first = np.unique(labels(np.zeros(len(placed.places)), *placed.places.T), return_index=True)
        self._places, self._speeds = placed.places[first[1]], given.speeds[first[1]]
        self.path, self.kind, self.times = given.path, given.kind, given.times
        if placed.by and len(survey) > 1:
            some = self._traces[spaced(len(survey), MEASURED)]
            away = scipy.spatial.KDTree(self._places).query(some)[0].min()
            if away > FARTHEST * np.linalg.norm(np.ptp(self._traces, axis=0)):
                raise misses(survey, given.path, placed, self._traces)
        start, length = survey.table["start"].min(), survey.count * survey.interval
        if np.ptp(self.times) and not LEAST_SPAN * length < self.times[-1] < 100 * (start + length):
            span = f"{1e3 * self.times[0]:g} to {1e3 * self.times[-1]:g} ms"
            raise InputError(f"{given.path}: its times, {span}, hardly meet the traces'")

    def at(self, rows: Array) -> Array:
        """(row, time) in m/s, at its own `times`."""
        if len(self._speeds) == 1:
            return self._speeds.repeat(len(rows), axis=0)
        found = interpolation(self._traces[rows], self._places) @ self._speeds
        return np.asarray(found.clip(self._speeds.min(axis=0), self._speeds.max(axis=0)))
