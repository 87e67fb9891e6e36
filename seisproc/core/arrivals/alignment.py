"""Cut a window about each rough time, and line the windows up with each other."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.records import Record
from seisproc.core.numerics.compiled import compiled, index

FINE = 32  # samples a period
BEFORE, AFTER = 2 * FINE, 3 * FINE // 2  # the window about the rough time
LAGS = FINE // 3  # less than half a period, so that no cycle is skipped
MATCH = (BEFORE - FINE // 2, BEFORE + 3 * FINE // 4)  # the part that is compared: the first cycle
NEIGHBOURS = 4
HIGH_CUT = 4.0  # times the dominant frequency
VARIETY = 0.05  # how much first arrivals truly differ along a survey, as a share of their size


def cut_windows(record: Record, rough: Array, period: float) -> tuple[Samples, Array]:
    """Normalised windows about the rough times, with room to shift, and their signal over noise."""
    step = period / FINE
    wide = record.cut(
        rough - (BEFORE + LAGS) * step, step, BEFORE + AFTER + 2 * LAGS, HIGH_CUT / period
    )
    seen = (
        np.ceil((record.start - rough) / step + BEFORE + LAGS)
        .clip(0, wide.shape[1] - 1)
        .astype(np.int64)
    )
    return normalise(wide, seen)


@compiled
def normalise(wide: Samples, seen: Array) -> tuple[Samples, Array]:
    """Each window about its baseline with a first cycle of unit size, and its signal over noise."""
    snr, onset = np.zeros(len(wide)), BEFORE + LAGS
    for i in range(len(wide)):
        trace, quiet_end = wide[i], onset - FINE // 3
        trace[: seen[i]] = trace[seen[i]]
        baseline = np.float32(trace[quiet_end - FINE // 2 : quiet_end].mean())
        for k in range(len(trace)):
            trace[k] -= baseline
        top = peak(trace)
        if top > 0:
            size = np.sqrt(moments(trace[onset : onset + 3 * FINE // 4])[0]) + 1e-9 * top
            noise = np.sqrt(moments(trace[min(seen[i], quiet_end - FINE // 2) : quiet_end])[1])
            gain = 1 / max(
                size, 0.05 * top
            )  # a window that is still silent here must not outweigh the others
            for k in range(len(trace)):
                trace[k] *= gain
            snr[i] = size / max(noise, 1e-3 * size)
    return wide, snr


@compiled
def align(
    wide: Samples, weight: Array, branch: Array, either_sign: bool
) -> tuple[Array, Array, Samples, Samples]:
    """Lags and correlations against the neighbours, the aligned traces, and each one's stack."""
    count, width, room = len(wide), BEFORE + AFTER, _room(wide)
    lag, likeness, flip = np.zeros(count), np.zeros(count), np.ones(count)
    aligned, pilot = wide[:, LAGS : LAGS + width].copy(), np.zeros((count, width), np.float32)
    for sweep in range(4):
        begin, end = MATCH if sweep < 3 else (0, width)
        for i in range(count):
            pilot[i] = 0
            for j in range(max(i - NEIGHBOURS, 0), min(i + NEIGHBOURS + 1, count)):
                if branch[j] == branch[i] and (j != i or sweep == 3):
                    share = np.float32(weight[j] * (1 - abs(j - i) / (NEIGHBOURS + 1)) * flip[j])
                    for k in range(index(begin), index(end)):
                        pilot[i, k] += share * aligned[j, k]
            if sweep < 3:
                lag[i], likeness[i] = _best_lag(wide[i], pilot[i], either_sign, room)
                flip[i] = -1.0 if either_sign and likeness[i] < 0 else 1.0
                _shift(wide[i], lag[i], aligned[i])
    return lag, likeness, aligned, pilot


@compiled
def steady(pilots: Samples, wavelet: Samples) -> None:
    """Mix the survey's wavelet into each stack, as far as its noise exceeds their difference."""
    shifted, room = np.empty(pilots.shape[1], np.float32), _room(pilots)
    for pilot in pilots:
        _shift(wavelet, _best_lag(wavelet, pilot, False, room)[0], shifted)
        energy, noise = (
            moments(pilot[BEFORE : BEFORE + 3 * FINE // 4])[0],
            moments(pilot[: BEFORE - FINE // 2])[1],
        )
        size, share = (
            np.float32(np.sqrt(energy)),
            np.float32(noise / (noise + VARIETY**2 * energy + 1e-30)),
        )
        for k in range(len(pilot)):
            pilot[k] += share * (size * shifted[k] - pilot[k])


@compiled
def lags_against(wide: Samples, stack: Samples) -> tuple[Array, Array]:
    """How many samples each window lags behind `stack`, and how well they then match."""
    lag, match, room = np.empty(len(wide)), np.empty(len(wide)), _room(wide)
    for i in range(len(wide)):
        lag[i], match[i] = _best_lag(wide[i], stack[LAGS:], False, room)
    return lag, match


@compiled
def _room(windows: Samples) -> Array:
    """A place for every lag, in whole vectors. With a constant length the compiler uses none."""
    return np.empty(min(32, windows.shape[1]), np.float32)


@compiled
def _best_lag(
    trace: Samples, pilot: Samples, either_sign: bool, match: Array
) -> tuple[float, float]:
    """`match` is room to work in, from `_room`."""
    first, width = index(MATCH[0]), MATCH[1] - MATCH[0]
    mean, size = np.float32(pilot[MATCH[0] : MATCH[1]].mean()), np.float32(0)
    total, energy = np.float32(0), np.float32(0)
    match[:] = 0
    for k in range(first, index(MATCH[1])):
        model = pilot[k] - mean
        size, total, energy = size + model * model, total + trace[k], energy + trace[k] * trace[k]
        for n in range(index(len(match))):
            match[n] += model * trace[k + n]
    high, low, tiny = np.float32(0), np.float32(0), np.float32(1e-9)
    for n in range(2 * LAGS + 1):
        spread = np.maximum(
            energy - total * total / np.float32(width), np.float32(1e-3) * energy + tiny
        )
        match[n] /= np.sqrt(size * spread + tiny * tiny)
        high, low = max(high, match[n]), min(low, match[n])
        old, new = trace[MATCH[0] + n], trace[MATCH[1] + n]
        total, energy = total + new - old, energy + new * new - old * old
    if high == low:
        return 0.0, 0.0
    # A half-period shift mimics a reversal, so a reversal has to fit clearly better.
    sign, best, n = -1.0 if either_sign and -low > high + 0.1 else 1.0, -np.inf, 0
    for lag in range(2 * LAGS + 1):
        merit = sign * match[lag] - 0.2 * (lag / LAGS - 1) ** 2  # a far shift has to earn it
        if merit > best:
            best, n = merit, lag
    bend = match[n - 1] - 2 * match[n] + match[n + 1] if 0 < n < 2 * LAGS else 0.0
    if bend:
        return n - LAGS + min(max((match[n - 1] - match[n + 1]) / (2 * bend), -1), 1), match[n]
    return float(n - LAGS), match[n]


@compiled
def _shift(wide: Samples, lag: float, out: Samples) -> None:
    whole = min(int(lag + LAGS), 2 * LAGS - 1)
    first, part = index(whole), np.float32(lag + LAGS - whole)
    for k in range(index(len(out))):
        out[k] = wide[first + k] + part * (wide[first + k + index(1)] - wide[first + k])


@compiled
def peak(values: Samples) -> float:
    top = np.float32(0)
    for n in range(len(values)):
        top = max(top, abs(values[n]))
    return float(top)


@compiled
def moments(values: Samples) -> tuple[float, float]:
    """Mean square and variance, without the temporary arrays that numpy's would make."""
    total, squares = 0.0, 0.0
    for n in range(len(values)):
        total, squares = total + values[n], squares + np.float64(values[n]) ** 2
    return squares / len(values), max(squares / len(values) - (total / len(values)) ** 2, 0)
