"""First-arrival time against offset from many records, which shows where no single one does."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisproc.arrays import Array
from seisproc.core.arrivals.crosstalk import FASTEST
from seisproc.core.arrivals.evidence import CELLS, HIGH_CUT, onset_evidence, time_grid
from seisproc.core.arrivals.path import first_arrival_path
from seisproc.core.arrivals.records import Record
from seisproc.core.numerics.compiled import (
    Doubles,
    Doubles2,
    compiled,
    double,
    integer,
)
from seisproc.core.numerics.medians import median
from seisproc.survey.spread import Spread

RUN = 7  # offset bins on either side along which a faint arrival is followed
SLOPE_STEP = 0.4  # cells a bin, between the slopes that are tried


def bin_size(spread: Spread) -> float:
    return max(spread.spacing, spread.offset.max() / 150)


def binned(record: Record, start: float, period: float, size: float, count: int) -> Array:
    """Fold, waveforms and onset evidence, summed in `count` bins of offset: (3, bin, cell)."""
    times = time_grid(start, start + record.interval * (record.samples.shape[1] - 1), period)
    traces = record.cut(
        np.full(len(record.start), start), period / CELLS, len(times), HIGH_CUT / period
    )
    traces /= np.maximum(np.abs(traces).mean(axis=1, keepdims=True), 1e-38)
    traces /= (
        np.mean(traces[:, : 2 * CELLS] ** 2, axis=1, keepdims=True) + 0.01
    )  # quiet traces count most
    member = (np.rint(record.offset / size) == np.arange(count)[:, None]).astype(np.float32)
    return member @ np.stack(
        [np.ones_like(traces), traces, np.clip(onset_evidence(record, period, times), -1, 4)]
    )


def stacked_trend(sums: Array, spread: Spread, start: float, period: float) -> Array:
    """The time at each offset. Waveforms stack where station delays are small, energy elsewhere."""
    filled, times = np.flatnonzero(sums[0, :, 0]), start + period / CELLS * np.arange(sums.shape[2])
    offset, one, fold = filled * bin_size(spread), np.zeros(len(filled), int), sums[0, filled, 0]
    stack, mean = sums[1:, filled] / fold[:, None]
    coherent = onset_evidence(
        Record(stack, period / CELLS, np.full(len(filled), start), offset, one), period, times
    )
    evidence = np.maximum(mean * np.clip(fold[:, None] ** 0.5 / 1.5, 1, 3), coherent)
    # Faint evidence is smeared in time, so it yields to any plain arrival close behind it.
    ahead = sliding_window_view(
        np.pad(evidence > 1.5, ((0, 0), (0, 2 * CELLS))), 2 * CELLS + 1, axis=1
    ).any(axis=2)
    flattest = spread.in_metres * bin_size(spread) / FASTEST / (period / CELLS)
    faint = _faint_evidence(mean, fold, filled, times / (period / CELLS), flattest)
    evidence = np.maximum(evidence, faint * ~ahead).astype(np.float32)
    if spread.in_metres:
        evidence[times < offset[:, None] / FASTEST - period / 2] = 0
    path = times[first_arrival_path(evidence, times, offset, one)]
    rising = np.minimum.accumulate(path[::-1])[::-1]  # no arrival is later than a farther one
    return np.interp(spread.offset, offset, rising)


def _faint_evidence(mean: Array, fold: Array, offset: Array, time: Array, flattest: float) -> Array:
    """Evidence of 3 where a line of cells stands 5.5 standard deviations above that of noise.

    `flattest` is the least slope of a wave in rock, in cells a bin. Hum and crosstalk have none.
    """
    settled = np.arange(mean.shape[1]) >= 3 * CELLS // 2
    if not settled.any():
        return np.zeros_like(mean)
    usual = max(np.median(mean), np.median(mean[len(mean) // 2 :, settled][:, :CELLS]))
    deviates = (
        (mean - usual) * settled * np.sqrt(fold[:, None]) / 0.7
    )  # the scatter of one trace's evidence
    gain = np.sqrt(2 * RUN + 1) / 1.25
    best, line = np.zeros(mean.shape), np.empty(2 * RUN + 1)
    values, least = (deviates * gain - 2.5).astype(float), SLOPE_STEP * round(flattest / SLOPE_STEP)
    _along_lines(values, offset.astype(float), time, least, line, best)
    return np.minimum(best, 3)


@compiled
def _along_lines(
    values: Doubles2, offset: Doubles, time: Doubles, least: float, line: Doubles, best: Doubles2
) -> None:
    """Raise `best` to the highest median on a short line through each cell, at likely slopes."""
    count, cells = values.shape
    for i in range(count if count > 2 * RUN else 0):
        first = min(max(i - RUN, 0), count - len(line))
        for j in range(cells):
            slope, steepest = least, min(time[j] / max(offset[i], 1.0), double(CELLS))
            while slope < steepest:
                above = 0
                for k in range(len(line)):
                    cell = integer(j + slope * (offset[first + k] - offset[i]) + 0.5)
                    line[k] = values[first + k, cell] if 0 <= cell < cells else -1.0
                    above += line[k] > best[i, j]
                    if k - above >= RUN:
                        break
                if above > RUN:
                    best[i, j] = median(line, 0, len(line))
                slope += SLOPE_STEP
