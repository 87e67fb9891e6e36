"""The two ways in which a network is shown a record: whole, or in a window round a guide."""

import math
from dataclasses import replace

import numpy as np
import scipy

from seisproc.arrays import Array
from seisproc.core.arrivals.candidates import Candidates, candidates
from seisproc.core.arrivals.network import WHOLE, WINDOW
from seisproc.core.arrivals.network_input import CELLS, HIGH_CUT, WINDOW_CELLS, WINDOW_LEAD
from seisproc.core.arrivals.records import Record, Wavelet

BEFORE_SHOT = 4  # periods shown, to tell the noise, and for a trigger that fired late
MOST_CELLS = 2048
ZOOM = 1.4  # of a whole record; drawn too small, the first arrival is lost beside longer waves
SIDE_LOBES = 12  # periods by which one may lead the main lobe
FALL, MAIN_LOBE = 0.5, 4  # of the envelope: the fall that ends its first peak, and the rise to it
PULL = 0.25  # share by which a measured period leans to the drawn one, on generated land lines


def in_whole(record: Record, period: float, latest: float, centre: bool) -> Candidates:
    """Up to `latest` seconds. The record is given one polarity, so that polarity is moot."""
    first = max(record.start.min(), -BEFORE_SHOT * period)
    drawn = period / ZOOM
    length = min((min(latest, record.end.max()) - first) * CELLS / drawn, MOST_CELLS)
    cells = max(math.ceil(length / WHOLE.cell_multiple), 1) * WHOLE.cell_multiple
    sign = np.sign(np.sum(record.samples.max(axis=1) + record.samples.min(axis=1))) or 1
    turned = replace(record, samples=np.float32(sign) * record.samples)
    found = candidates(WHOLE, turned, np.full(len(record.start), first), drawn, cells, centre)
    if centre:
        found = found._replace(time=_on_main_lobe(record, found.time, period))
    measured = drawn * (found.period / drawn) ** (1 / (1 - PULL))
    return found._replace(upward=0.5 + sign * (found.upward - 0.5), period=measured)


def _on_main_lobe(record: Record, time: Array, period: float) -> Array:
    """A sweep's side lobes can stand far above the noise. The envelope rises to the main one."""
    step, ahead = period / CELLS, SIDE_LOBES * CELLS
    traces = record.cut(time[:, 0] - period, step, ahead + 2 * CELLS, HIGH_CUT / period)
    envelope = scipy.ndimage.maximum_filter1d(np.abs(traces), 2 * CELLS + 1)
    falls = envelope < FALL * np.maximum.accumulate(envelope, axis=1)
    rising = np.abs(traces) * ~np.logical_or.accumulate(falls, axis=1)
    is_side_lobe = rising.max(axis=1) > MAIN_LOBE * envelope[:, CELLS]
    lag = (rising.argmax(axis=1) - CELLS) * step * is_side_lobe
    return time + lag[:, None]


def in_window(record: Record, guide: Array, wavelet: Wavelet) -> Candidates:
    """The network expects an upward first lobe, which halves its choice of lobes."""
    upright = replace(record, samples=np.float32(wavelet.polarity) * record.samples)
    first = guide - WINDOW_LEAD * wavelet.period
    return candidates(WINDOW, upright, first, wavelet.period, WINDOW_CELLS, wavelet.two_sided)
