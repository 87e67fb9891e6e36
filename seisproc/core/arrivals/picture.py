"""A gather as the network sees it: on a grid scaled to the period, and free of amplitude units."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.crosstalk import FASTEST
from seisproc.core.arrivals.drift import without_drift
from seisproc.core.arrivals.onsets import SOUND
from seisproc.core.arrivals.records import Record

CELLS = 8  # a period
HIGH_CUT = 3.0  # times the dominant frequency
LOW_CUT = 0.08  # share of the way that the baseline follows the trace in one cell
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


def _waveforms(traces: Samples, image: Array) -> None:
    """Channels 0 to 4: the trace over its envelope and over its peak; that envelope's energy
    over the peak's and over all that came before; and whether anything was recorded.
    """
    recorded, cell = traces != 0, np.arange(traces.shape[1])
    begin = np.where(recorded.any(axis=1), recorded.argmax(axis=1), cell[-1])
    wave = without_drift(traces, begin, traces[np.arange(len(traces)), begin], LOW_CUT)
    wave /= np.maximum(np.abs(wave).max(axis=1, keepdims=True), 1e-37)
    total = np.zeros((len(wave), len(cell) + 1))
    np.cumsum(wave * wave, axis=1, dtype=float, out=total[:, 1:])
    low, high = np.maximum(cell - CELLS, 0), np.minimum(cell + CELLS // 4 + 1, len(cell))
    before, ahead, since = total[:, :-1], total[:, high], cell - begin[:, None]
    around = (ahead - total[:, low]) / (high - low) + QUIETEST
    soon = (ahead - before) / (high - cell) + QUIETEST
    earlier = (before + 2 * soon * (since < 2)) / (np.maximum(since, 0) + 2) + QUIETEST
    channels = wave / np.sqrt(around), wave, soon / KNEE**2, soon / earlier, recorded
    for channel, values in enumerate(channels):
        image[..., channel] = values
