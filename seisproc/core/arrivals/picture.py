"""A gather as the network sees it: on a grid scaled to the period, and free of amplitude units."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.crosstalk import FASTEST
from seisproc.core.arrivals.onsets import SOUND
from seisproc.core.arrivals.records import Record
from seisproc.core.numerics.compiled import compiled

CELLS = 8  # a period
HIGH_CUT = 3.0  # times the dominant frequency
LOW_CUT = np.float32(0.08)  # share of the way that the baseline follows the trace in one cell
QUIETEST = np.float32(1e-7)  # energy, against the trace's peak, that counts as silence
KNEE = np.float32(0.02)  # amplitude, against that peak, up to which the compression is linear
AIR_WIDTH = 3  # cells that mark where an air wave would be
CHANNELS = 8


def picture(record: Record, place: Array, first: float, period: float, cells: int) -> Array:
    """(trace, cell, channel), from `first` seconds on. `place` is signed metres, or NaN."""
    step = period / CELLS
    traces = record.cut(np.full(len(place), first), step, cells, HIGH_CUT / period)
    image = np.zeros((*traces.shape, CHANNELS), np.float32)
    _waveforms(traces, image)
    image[..., 1] = np.arcsinh(image[..., 1] / KNEE) / np.arcsinh(1 / KNEE) * 2
    image[..., 2:4] = np.log(image[..., 2:4]) / 4
    cell = np.arange(cells, dtype=np.float32) + np.float32(first / step)
    distance = np.abs(place).astype(np.float32)[:, None] / np.float32(step)
    image[..., 5] = cell < np.nan_to_num(distance) / FASTEST
    if np.isfinite(place).all():
        image[..., 6] = np.maximum(1 - np.abs(cell - distance / SOUND - 1) / AIR_WIDTH, 0)
        spacing = np.median(np.abs(np.diff(place))) if len(place) > 1 else 0
        image[..., 7] = ((spacing + 1e-9) / (np.abs(place) + spacing + 1e-9))[:, None] ** 0.5
    return image


@compiled
def _waveforms(traces: Samples, image: Array) -> None:
    """Channels 0 to 4: the trace over its envelope and over its peak; that envelope's energy
    over the peak's and over all that came before; and whether anything was recorded.
    """
    count = traces.shape[1]
    wave, total = np.empty(count, np.float32), np.zeros(count + 1)
    for i in range(len(traces)):
        begin, peak = 0, np.float32(1e-37)
        while begin < count - 1 and traces[i, begin] == 0:
            begin += 1
        level = traces[i, begin]
        for j in range(count):
            wave[j] = traces[i, j] - level if j >= begin else 0
            level += LOW_CUT * wave[j]
            peak = max(peak, abs(wave[j]))
        for j in range(count):
            wave[j] /= peak
            total[j + 1] = total[j] + wave[j] * wave[j]
        for j in range(count):
            low, high = max(j - CELLS, 0), min(j + CELLS // 4 + 1, count)
            around = (total[high] - total[low]) / (high - low) + QUIETEST
            soon = (total[high] - total[j]) / (high - j) + QUIETEST
            earlier = (total[j] + 2 * soon * (j < begin + 2)) / (max(j - begin, 0) + 2) + QUIETEST
            image[i, j, 0], image[i, j, 1] = wave[j] / np.sqrt(around), wave[j]
            image[i, j, 2], image[i, j, 3] = soon / KNEE**2, soon / earlier
            image[i, j, 4] = traces[i, j] != 0
