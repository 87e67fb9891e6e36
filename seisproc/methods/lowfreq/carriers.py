"""Make a well ready to be carried: its logs, and the reflector times that they follow."""

from typing import NamedTuple

import numpy as np
import scipy

from seisproc.arrays import Array, Samples, Where
from seisproc.core.numerics.filters import ramp
from seisproc.core.numerics.robust import correlation
from seisproc.methods.lowfreq.impedance import trend
from seisproc.methods.lowfreq.model import Guide, Logs
from seisproc.methods.lowfreq.tracking import carried, follow, upright
from seisproc.methods.lowfreq.volume import Volume
from seisproc.methods.lowfreq.wavelet import Wavelet
from seisproc.methods.lowfreq.wells import Well


class Carrier(NamedTuple):
    """How the reflectors run from a well's cell."""

    trace: Samples  # whitened
    courses: list[Array]  # as `follow` gives them
    nearness: float

    @classmethod
    def of(cls, well: Well, white: Volume, period: float, horizons: Array | None) -> "Carrier":
        """A jump may be a fault or a slipped cycle, so the log is tracked with and without."""
        beside = white.read(white.around(well.cell, 1))
        trace = beside.reshape(-1, beside.shape[-1]).mean(axis=0)
        start = white.read, white.shape, well.cell, trace, period, horizons
        courses = [follow(*start, jumps) for jumps in (True, False)]
        return cls(trace, courses, _nearness(well, trace, courses[0], white))

    def logs(self, well: Well, wavelet: Wavelet) -> Logs:
        axis = wavelet.axis
        cells = well.cells(axis.count, axis.interval)
        log, covered = upright(self.courses[0], cells, *well.sampled(axis.count, axis.interval))
        slow = held_trend(log, covered, axis.interval)
        inside = scipy.ndimage.uniform_filter1d(1.0 * covered, 2 * round(wavelet.period) + 1)
        # A log's ends are its worst part, and a gap's edge is no bed.
        return Logs(slow, (log - slow) * covered, ramp(2 * inside - 1), self.trace)

    def guides(self, well: Well, logs: Logs, where: Where, interval: float) -> list[Guide]:
        cells = well.cells(len(self.trace), interval)
        cells = cells if np.ptp(cells, axis=0).any() else cells[:1]
        places = np.ix_(*(np.arange(n)[part] for n, part in zip(self.courses[0].shape, where)))
        squares = (np.square(place[..., None] - at) for place, at in zip(places, cells.T))
        distance = np.sqrt(sum(squares), dtype=np.float32)
        return [Guide(logs, self.nearness, knots[where], distance) for knots in self.courses]


def held_trend(log: Samples, covered: Array, interval: float) -> Samples:
    """The trend of a log, bridged across its gaps and held beyond its ends."""
    logged = np.flatnonzero(covered)
    if not len(logged):
        return trend(log, interval)
    span = np.arange(logged[0], logged[-1] + 1)
    bridged = np.interp(span, logged, log[logged])
    return np.interp(np.arange(len(log)), span, trend(bridged, interval))


def _nearness(well: Well, trace: Samples, knots: Array, white: Volume) -> float:
    """For a well off the line: how like its trace those are that lie as far away along the line."""
    if not (away := round(well.off_line)):
        return 1.0
    *line, place = well.cell
    ends = np.clip([place - away, place + away], 0, white.shape[-1] - 1)
    far = (*line, max(ends.tolist(), key=lambda end: abs(end - place)))
    where = white.around(far, 1)
    (moved,) = carried(knots[where], trace)
    likeness = max(float(correlation(moved, white.read(where))), 0)
    return likeness ** (away / max(abs(far[-1] - place), 1))  # the line may be shorter than that
