"""A gather as a network sees it: on a grid scaled to the period, and free of amplitude units."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.records import Record
from seisproc.core.numerics.compiled import Floats2, Ints, compiled, single

CELLS = 8  # a period
HIGH_CUT = 3.0  # times the dominant frequency
LOW_CUT = 0.08  # share of the way that the baseline follows the trace in one cell
QUIETEST = np.float32(1e-7)  # energy, against the trace's peak, that counts as silence
KNEE = np.float32(0.02)  # amplitude, against that peak, up to which the compression is linear
AHEAD = CELLS // 4 + 1  # cells over which the energy of an onset is measured
SOUND, FASTEST = 340.0, 8000.0  # m/s: in air, and more than in any rock
AIR_WIDTH = 3  # cells that mark where an air wave would be
CHANNELS = 8
_EARLY = np.arange(CELLS - 1)  # cells whose median is the bias, which a trigger's spike must not be

WINDOW_CELLS, WINDOW_LEAD = 48, 3.25  # round a guide: its length, and the periods before it


def network_input(record: Record, first: Array, period: float, cells: int) -> Array:
    """(trace, cell, channel), with each trace from its own time `first`."""
    step = period / CELLS
    traces = record.cut(first, step, cells, HIGH_CUT / period)
    time = np.arange(cells, dtype=np.float32) + (first / step).astype(np.float32)[:, None]
    image = np.zeros((*traces.shape, CHANNELS), np.float32)
    for channel, values in enumerate([*_waveforms(traces), *_landmarks(record, time, step)]):
        image[..., channel] = values
    return image


def _waveforms(traces: Samples) -> list[Array]:
    """The trace over its envelope and over its peak; its energy over the peak's and over all
    that came before; and whether anything was recorded.
    """
    recorded, cell = traces != 0, np.arange(traces.shape[1], dtype=np.int32)
    begin = recorded.argmax(axis=1).astype(np.int32)
    wave = without_drift(traces, begin)
    wave /= np.maximum(np.abs(wave).max(axis=1, keepdims=True), 1e-37)
    total = np.zeros((len(wave), len(cell) + 1), np.float32)
    np.cumsum(wave * wave, axis=1, out=total[:, 1:])
    low, high = np.maximum(cell - CELLS, 0), np.minimum(cell + AHEAD, len(cell))
    before, ahead, since = total[:, :-1], total[:, high], (cell - begin[:, None]).astype("f4")
    around = (ahead - total[:, low]) / (high - low).astype("f4") + QUIETEST
    soon = (ahead - before) / (high - cell).astype("f4") + QUIETEST
    earlier = (before + 2 * soon * (since < 2)) / (np.maximum(since, 0) + 2) + QUIETEST
    compressed = np.arcsinh(wave / KNEE) * (2 / np.arcsinh(1 / KNEE))
    energies = np.log(soon / KNEE**2) / 4, np.log(soon / earlier) / 4
    return [wave / np.sqrt(around), compressed, *energies, recorded]


def _landmarks(record: Record, time: Array, step: float) -> list[Array]:
    """Where no wave can be yet, where an air wave would be, and how near the source is."""
    if not record.in_metres:
        return [time < 0]
    offset = record.offset.astype(np.float32)[:, None]
    distance = offset / np.float32(step)
    air = np.maximum(1 - np.abs(time - distance / SOUND - 1) / AIR_WIDTH, 0)
    spacing = np.median(np.abs(np.diff(record.offset))) + 1e-9 if len(offset) > 1 else 1e-9
    return [time < distance / FASTEST, air, np.sqrt(spacing / (offset + spacing))]


@compiled
def without_drift(traces: Floats2, begin: Ints) -> Samples:
    """A causal low cut from each trace's cell `begin`. It does not move onsets."""
    out, last = np.zeros_like(traces), traces.shape[1] - 1
    for i, trace in enumerate(traces):
        baseline = single(np.median(trace[np.minimum(begin[i] + _EARLY, last)]))
        for j in range(begin[i], len(trace)):
            out[i, j] = trace[j] - baseline
            baseline += single(LOW_CUT) * out[i, j]
    return out
