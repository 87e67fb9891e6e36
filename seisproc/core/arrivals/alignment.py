"""Cut a window about each rough time, and line the windows up with each other."""

import math

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.records import Record
from seisproc.core.numerics.compiled import (
    Doubles,
    Floats,
    Floats2,
    Ints,
    compiled,
    double,
    index,
    inner,
    integer,
    single,
)

FINE = 32  # samples a period
BEFORE, AFTER = 2 * FINE, 3 * FINE // 2  # the window about the rough time
LAGS = FINE // 3  # less than half a period, so that no cycle is skipped
MATCH = (BEFORE - FINE // 2, BEFORE + 3 * FINE // 4)  # the part that is compared: the first cycle
NEIGHBOURS = 4
SWEEPS = 3  # of aligning each trace to its neighbours
HIGH_CUT = 4.0  # times the dominant frequency
VARIETY = 0.05  # how much first arrivals truly differ along a survey, as a share of their size
SILENT = 0.05  # of a window's peak: a first cycle that is weaker must not outweigh the others
BEST_SNR = 1e3
REVERSAL_MARGIN = 0.1  # a half-period shift mimics a reversal, so that has to fit clearly better
FAR_LAG_COST = 0.2  # correlation that the greatest lag has to earn
_ROOM = 32  # places for the lags, in whole vectors


def cut_windows(record: Record, rough: Array, period: float) -> tuple[Samples, Array]:
    """Normalised windows about the rough times, with room to shift, and their signal over noise."""
    step, count = period / FINE, BEFORE + AFTER + 2 * LAGS
    wide = record.cut(rough - (BEFORE + LAGS) * step, step, count, HIGH_CUT / period)
    seen = np.ceil((record.start - rough) / step + BEFORE + LAGS)
    return normalise(wide, seen.clip(0, count - 1).astype(np.int64))


def normalise(wide: Samples, seen: Array) -> tuple[Samples, Array]:
    """Each window about its baseline with a first cycle of unit size, and its signal over noise.

    `seen` is the first sample of each that was recorded.
    """
    onset = BEFORE + LAGS
    quiet_end = onset - FINE // 3
    late, place = np.flatnonzero(seen), np.arange(wide.shape[1])
    wide[late] = np.take_along_axis(wide[late], np.maximum(place, seen[late, None]), 1)
    wide -= wide[:, quiet_end - FINE // 2 : quiet_end].mean(axis=1, keepdims=True)
    top = np.abs(wide).max(axis=1, keepdims=True)
    wide /= np.where(top > 0, top, 1)
    size = np.sqrt(mean_square(wide[:, onset : onset + 3 * FINE // 4])) + np.float32(1e-9)
    first_quiet = np.minimum(seen, quiet_end - FINE // 2)
    quiet = wide[:, :quiet_end] * (place[:quiet_end] >= first_quiet[:, None])
    count = quiet_end - first_quiet
    variance = mean_square(quiet) * quiet_end / count - (quiet.sum(axis=1) / count) ** 2
    snr = size / np.maximum(np.sqrt(np.maximum(variance, 0)), size / BEST_SNR)
    wide /= np.maximum(size, SILENT)[:, None]
    return wide, snr * (top[:, 0] > 0)


def mean_square(traces: Samples) -> Array:
    return np.vecdot(traces, traces) / traces.shape[1]


def align(
    wide: Samples, weight: Array, branch: Array, either_sign: bool
) -> tuple[Array, Array, Samples, Samples]:
    """Lags and correlations against the neighbours, the aligned traces, and each one's stack."""
    lag, likeness = np.zeros((2, len(wide)))
    aligned = wide[:, LAGS : LAGS + BEFORE + AFTER].copy()
    pilot, room = np.empty_like(aligned), np.empty(_ROOM, np.float32)
    say, branch = weight.astype(np.float32), branch.astype(np.int32)
    _align(wide, say, branch, either_sign, room, lag, likeness, aligned, pilot)
    return lag, likeness, aligned, pilot


@compiled
def _align(
    wide: Floats2,
    say: Floats,
    branch: Ints,
    either_sign: bool,
    room: Floats,
    lag: Doubles,
    likeness: Doubles,
    aligned: Floats2,
    pilot: Floats2,
) -> None:
    """A reversed trace's `say` turns negative. The last stacks are whole, and hold their own."""
    count, width = aligned.shape
    for sweep in range(SWEEPS + 1):
        last = sweep == SWEEPS
        begin, end = index(0 if last else MATCH[0]), index(width if last else MATCH[1])
        for i in range(count):
            for k in range(begin, end):
                pilot[i, k] = 0
            for j in range(max(i - NEIGHBOURS, 0), min(i + NEIGHBOURS + 1, count)):
                if branch[j] == branch[i] and (j != i or last):
                    share = single(say[j] * (1 - abs(j - i) / (NEIGHBOURS + 1)))
                    for k in range(begin, end):
                        pilot[i, k] += share * aligned[j, k]
            if not last:
                lag[i], likeness[i] = _best_lag(wide[i], pilot[i], either_sign, room)
                say[i] = -abs(say[i]) if either_sign and likeness[i] < 0 else abs(say[i])
                whole = index(min(integer(lag[i] + LAGS), 2 * LAGS - 1))
                part = single(lag[i] + LAGS - whole)
                for k in range(index(width)):
                    here, after = wide[i, whole + k], wide[i, whole + k + index(1)]
                    aligned[i, k] = here + part * (after - here)


def steady(pilots: Samples, wavelet: Samples) -> None:
    """Mix the survey's wavelet into each stack, as far as its noise exceeds their difference."""
    lag = _lags(wavelet[None], pilots)[0] + LAGS
    whole = np.minimum(lag.astype(int), 2 * LAGS - 1)
    shifts = np.lib.stride_tricks.sliding_window_view(wavelet, pilots.shape[1])
    part = (lag - whole).astype(np.float32)[:, None]
    shifted = shifts[whole] + part * np.diff(shifts, axis=0)[whole]
    energy = mean_square(pilots[:, BEFORE : BEFORE + 3 * FINE // 4])[:, None]
    noise = pilots[:, : BEFORE - FINE // 2].var(axis=1, keepdims=True)
    share = noise / (noise + VARIETY**2 * energy + 1e-30)
    pilots += share * (np.sqrt(energy) * shifted - pilots)


def lags_against(wide: Samples, stack: Samples) -> tuple[Array, Array]:
    """How many samples each window lags behind `stack`, and how well they then match."""
    return _lags(wide, stack[None, LAGS:])


def _lags(wide: Samples, pilots: Samples) -> tuple[Array, Array]:
    """Either may be a single row, which then serves all of the other."""
    lag, match = np.empty((2, len(wide) * len(pilots)))
    _best_lags(wide, pilots, np.empty(_ROOM, np.float32), lag, match)
    return lag, match


@compiled
def _best_lags(wide: Floats2, pilots: Floats2, room: Floats, lag: Doubles, match: Doubles) -> None:
    for i in range(len(lag)):
        lag[i], match[i] = _best_lag(wide[i % len(wide)], pilots[i % len(pilots)], False, room)


@inner
def _best_lag(
    trace: Samples, pilot: Samples, either_sign: bool, match: Array
) -> tuple[float, float]:
    """The lag of the best correlation, and that correlation. `match` is room to work in."""
    high, low = _correlate(trace, pilot, match)
    if high == low:
        return 0.0, 0.0
    sign, best, n = -1.0 if either_sign and -low > high + REVERSAL_MARGIN else 1.0, -np.inf, 0
    for lag in range(2 * LAGS + 1):
        away = lag / LAGS - 1
        merit = sign * match[lag] - FAR_LAG_COST * away * away
        if merit > best:
            best, n = merit, lag
    bend = match[n - 1] - 2 * match[n] + match[n + 1] if 0 < n < 2 * LAGS else 0.0
    between = (match[n - 1] - match[n + 1]) / (2 * bend) if bend else 0.0
    return n - LAGS + min(max(between, -1.0), 1.0), double(match[n])


@inner
def _correlate(trace: Samples, pilot: Samples, match: Array) -> tuple[float, float]:
    """Fill `match` with the correlation at each lag, and give the greatest and the least."""
    first, end, width = index(MATCH[0]), index(MATCH[1]), single(MATCH[1] - MATCH[0])
    mean = size = total = energy = high = low = single(0)
    for k in range(first, end):
        mean += pilot[k] / width
    for n in range(len(match)):
        match[n] = 0
    for k in range(first, end):
        model = pilot[k] - mean
        size, total, energy = size + model * model, total + trace[k], energy + trace[k] * trace[k]
        for m in range(index(len(match))):
            match[m] += model * trace[k + m]
    tiny, least = single(1e-9), single(1e-3)
    for n in range(2 * LAGS + 1):
        spread = max(energy - total * total / width, least * energy + tiny)
        match[n] /= math.sqrt(size * spread + tiny * tiny)
        high, low = max(high, match[n]), min(low, match[n])
        old, new = trace[MATCH[0] + n], trace[MATCH[1] + n]
        total, energy = total + new - old, energy + new * new - old * old
    return high, low
