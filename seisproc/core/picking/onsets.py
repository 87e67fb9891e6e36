"""From a rough time to the onset: line each trace up with its neighbours, then find where the first lobe begins."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.compiled import compiled, index
from seisproc.core.picking.evidence import Record

FINE = 32  # samples a period
BEFORE, AFTER = 2 * FINE, 3 * FINE // 2  # the window about the rough time
LAGS = FINE // 3  # less than half a period, so that no cycle is skipped
MATCH = (BEFORE - FINE // 2, BEFORE + 3 * FINE // 4)  # the part that is compared: the first cycle
SWING = FINE // 6  # a lobe shows as the change over this many samples
SOUND = 340.0  # m/s
NEIGHBOURS = 4
HIGH_CUT = 4.0  # times the dominant frequency
VISIBLE = 0.06  # the onset is where the trace has left its baseline by this share of the first cycle's peak,
VISIBLE_IN_LOBE = 0.3  # or by this share of a first lobe that is much weaker than the second
VARIETY = 0.05  # how much first arrivals truly differ along a survey, as a share of their size


class Onsets(NamedTuple):
    time: Array  # of the trace itself
    pilot_time: Array  # of its neighbours' stack, carried over to the trace
    snr: Array  # amplitude of the first cycle over that of the noise before it
    likeness: Array  # correlation with the neighbours' stack; negative for a reversed channel
    polarity: Array  # sign of the first lobe


class Wavelet(NamedTuple):
    """The survey's typical first arrival, which shows a first lobe that is lost in the noise of any few traces."""

    shape: Samples  # a window with its onset in the middle
    polarity: float
    lead: float  # seconds from a rough time to the onset

    @property
    def lobe_length(self) -> float:
        """Length of the first lobe in periods."""
        lobe = self.polarity * self.shape[BEFORE + LAGS :]
        top = np.argmax(np.diff(lobe, append=-np.inf)[SWING // 2 :] < 0) + SWING // 2
        return float(top + np.argmax(np.append(lobe[top:], 0) <= lobe[top] / 10)) / FINE

    def flipped(self) -> "Wavelet":
        return Wavelet(-self.shape, -self.polarity, self.lead)


def cut_windows(record: Record, rough: Array, period: float) -> tuple[Samples, Array]:
    """Normalised windows about the rough times, with room for shifting, and their signal-to-noise ratios."""
    step = period / FINE
    wide = record.cut(rough - (BEFORE + LAGS) * step, step, BEFORE + AFTER + 2 * LAGS, HIGH_CUT / period)
    seen = np.ceil((record.start - rough) / step + BEFORE + LAGS).clip(0, wide.shape[1] - 1).astype(np.int64)
    return _normalise(wide, seen)


def typical_wavelet(wide: Samples, snr: Array, period: float) -> Wavelet:
    weight, place = _weight(snr), np.arange(wide.shape[1])
    stack = weight @ wide
    for _ in range(4):
        lag, match = lags_against(wide, stack)
        shifted = np.take_along_axis(wide, (place + np.rint(lag).astype(int)[:, None]).clip(0, place[-1]), 1)
        stack = (weight * match.clip(0).astype(np.float32) ** 2) @ shifted
    lead, polarity = first_lobe(stack, 0.0)
    shape, _ = _normalise(np.interp(place + lead, place, stack).astype(np.float32)[None], np.zeros(1, np.int64))
    return Wavelet(shape[0], polarity, lead * period / FINE)


def first_lobe(stack: Samples, noise: float) -> tuple[float, float]:
    """Samples from the middle of a stacked window to its onset, and its polarity. `noise` is a known least level."""
    (rise,), (polarity,) = _first_motions(stack[None, LAGS:].copy(), noise)
    return float(np.nan_to_num(_departure(np.float32(polarity) * stack[LAGS:], rise) - BEFORE)), float(polarity or 1)


def refine(record: Record, rough: Array, period: float, wavelet: Wavelet, sign: Array | None = None) -> Onsets:
    """Onsets near the rough times. `sign` is -1 for reversed channels; without it, either sign may match."""
    wide, snr = cut_windows(record, rough, period)
    if sign is not None:
        wide *= sign[:, None]
    lag, likeness, own, pilot = _align(wide, _weight(snr), record.branch, sign is None)
    first_motion = _first_motions(pilot, 0.0)[1]
    _steady(pilot, wavelet.shape)
    centre, step = rough + (lag - BEFORE) * period / FINE, period / FINE
    own_onset, pilot_onset = (onsets_of(traces, wavelet.polarity) for traces in (own, pilot))
    # On top of the source the pulse is like no other, but it is abrupt.
    on_source = record.offset < SOUND * period / FINE
    size = np.abs(own[on_source, BEFORE - FINE // 2 : BEFORE + FINE // 2])
    abrupt = BEFORE - FINE // 2 + np.argmax(size > size.max(axis=1, keepdims=True) / 4, axis=1)
    own_onset[on_source] = pilot_onset[on_source] = abrupt
    return Onsets(centre + own_onset * step, centre + pilot_onset * step, snr, likeness, first_motion)


def _weight(snr: Array) -> Array:
    return (snr**2 / (snr**2 + 36)).astype(np.float32)


@compiled
def _steady(pilots: Samples, wavelet: Samples) -> None:
    """Mix the survey's wavelet into each stack, as far as the stack's noise exceeds their natural difference."""
    shifted = np.empty(pilots.shape[1], np.float32)
    for pilot in pilots:
        _shift(wavelet, _best_lag(wavelet, pilot, False)[0], shifted)
        energy, noise = _moments(pilot[BEFORE : BEFORE + 3 * FINE // 4])[0], _moments(pilot[: BEFORE - FINE // 2])[1]
        size, share = np.float32(np.sqrt(energy)), np.float32(noise / (noise + VARIETY**2 * energy + 1e-30))
        for k in range(len(pilot)):
            pilot[k] += share * (size * shifted[k] - pilot[k])


@compiled
def _normalise(wide: Samples, seen: Array) -> tuple[Samples, Array]:
    """Each window about its own baseline with a first cycle of unit size, and its signal-to-noise ratio."""
    snr, onset = np.zeros(len(wide)), BEFORE + LAGS
    for i in range(len(wide)):
        trace, quiet_end = wide[i], onset - FINE // 3
        trace[: seen[i]] = trace[seen[i]]
        baseline = np.float32(trace[quiet_end - FINE // 2 : quiet_end].mean())
        for k in range(len(trace)):
            trace[k] -= baseline
        peak = _peak(trace)
        if peak > 0:
            size = np.sqrt(_moments(trace[onset : onset + 3 * FINE // 4])[0]) + 1e-9 * peak
            noise = np.sqrt(_moments(trace[min(seen[i], quiet_end - FINE // 2) : quiet_end])[1])
            gain = 1 / max(size, 0.05 * peak)  # a window that is still silent here must not outweigh the others
            for k in range(len(trace)):
                trace[k] *= gain
            snr[i] = size / max(noise, 1e-3 * size)
    return wide, snr


@compiled
def _align(wide: Samples, weight: Array, branch: Array, either_sign: bool) -> tuple[Array, Array, Samples, Samples]:
    """Lags and correlations against the neighbours, the aligned traces, and each one's stack with its neighbours."""
    count, width = len(wide), BEFORE + AFTER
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
                lag[i], likeness[i] = _best_lag(wide[i], pilot[i], either_sign)
                flip[i] = -1.0 if either_sign and likeness[i] < 0 else 1.0
                _shift(wide[i], lag[i], aligned[i])
    return lag, likeness, aligned, pilot


@compiled
def _shift(wide: Samples, lag: float, out: Samples) -> None:
    whole = min(int(lag + LAGS), 2 * LAGS - 1)
    first, part = index(whole), np.float32(lag + LAGS - whole)
    for k in range(index(len(out))):
        out[k] = wide[first + k] + part * (wide[first + k + index(1)] - wide[first + k])


@compiled
def _peak(values: Samples) -> float:
    peak = np.float32(0)
    for n in range(len(values)):
        peak = max(peak, abs(values[n]))
    return float(peak)


@compiled
def _moments(values: Samples) -> tuple[float, float]:
    """Mean square and variance, without the temporary arrays that numpy's would make."""
    total, squares = 0.0, 0.0
    for n in range(len(values)):
        total, squares = total + values[n], squares + np.float64(values[n]) ** 2
    return squares / len(values), max(squares / len(values) - (total / len(values)) ** 2, 0)


@compiled
def lags_against(wide: Samples, stack: Samples) -> tuple[Array, Array]:
    """How many samples each window lags behind `stack`, and how well they then match."""
    lag, match = np.empty(len(wide)), np.empty(len(wide))
    for i in range(len(wide)):
        lag[i], match[i] = _best_lag(wide[i], stack[LAGS:], False)
    return lag, match


@compiled
def _best_lag(trace: Samples, pilot: Samples, either_sign: bool) -> tuple[float, float]:
    first, width = index(MATCH[0]), MATCH[1] - MATCH[0]
    match, mean, size = np.zeros(2 * LAGS + 1, np.float32), pilot[MATCH[0] : MATCH[1]].mean(), np.float32(0)
    total, energy = np.float32(0), np.float32(0)
    for k in range(first, index(MATCH[1])):
        model = np.float32(pilot[k] - mean)
        size, total, energy = size + model * model, total + trace[k], energy + trace[k] * trace[k]
        for n in range(index(len(match))):
            match[n] += model * trace[k + n]
    high, low = np.float32(0), np.float32(0)
    for n in range(len(match)):
        match[n] /= np.sqrt(size * max(float(energy - total * total / width), 1e-3 * float(energy), 1e-9) + 1e-30)
        high, low = max(high, match[n]), min(low, match[n])
        old, new = trace[MATCH[0] + n], trace[MATCH[1] + n]
        total, energy = total + new - old, energy + new * new - old * old
    if high == low:
        return 0.0, 0.0
    # A half-period shift mimics a reversal, so a reversal has to fit clearly better.
    sign, best, n = -1.0 if either_sign and -low > high + 0.1 else 1.0, -np.inf, 0
    for lag in range(len(match)):
        merit = sign * match[lag] - 0.2 * (lag / LAGS - 1) ** 2  # a far shift has to earn it
        if merit > best:
            best, n = merit, lag
    bend = match[n - 1] - 2 * match[n] + match[n + 1] if 0 < n < 2 * LAGS else 0.0
    if bend:
        return n - LAGS + min(max((match[n - 1] - match[n + 1]) / (2 * bend), -1), 1), match[n]
    return float(n - LAGS), match[n]


@compiled
def _first_motions(traces: Samples, noise: float) -> tuple[Array, Array]:
    """The middle and sign of each trace's earliest swing that is neither noise nor negligible."""
    rise, sign = np.full(len(traces), BEFORE), np.zeros(len(traces))
    for i in range(len(traces)):
        swing = traces[i, SWING:] - traces[i, :-SWING]
        bar = max(VISIBLE * _peak(swing[: BEFORE + 3 * FINE // 4]), 4 * np.sqrt(_moments(swing[:FINE])[1]), 5 * noise)
        for j in range(BEFORE - 3 * FINE // 4, BEFORE + FINE):
            if abs(swing[j]) > max(bar, abs(swing[j + 1])):
                rise[i], sign[i] = j + SWING // 2, np.sign(swing[j])
                break
    return rise, sign


@compiled
def onsets_of(traces: Samples, polarity: float) -> Array:
    """The start of the lobe of that sign which stands out most from what went before it, near the middle."""
    onset = np.full(len(traces), np.nan)
    for i in range(len(traces)):
        trace = np.float32(polarity) * traces[i]
        swing = trace[SWING:] - trace[:-SWING]
        best, rise, floor = 0.0, 0, (0.02 * _peak(swing[: BEFORE + FINE])) ** 2 + 1e-30
        for j in range(BEFORE - FINE // 2, BEFORE + FINE // 2):
            if swing[j] > max(swing[j - 1], 0) and swing[j] >= swing[j + 1]:
                merit = swing[j] ** 2 / (_moments(swing[j - SWING - FINE : j - SWING])[0] + floor)
                merit *= np.exp(-0.5 * ((j - BEFORE) / (FINE / 6)) ** 2)
                if merit > best:
                    best, rise = merit, j + SWING // 2
        if rise:
            onset[i] = _departure(trace, rise)
    return onset


@compiled
def _departure(trace: Samples, rise: int) -> float:
    """Where the upward lobe through `rise` has visibly left its baseline."""
    slope = trace[1:] - trace[:-1]
    top, foot = rise, rise
    while top < len(slope) - 1 and slope[top] > 0:
        top += 1
    while foot > rise - FINE // 2 and slope[foot - 1] > 0.2 * slope[rise]:
        foot -= 1
    height, cycle = trace[top] - trace[foot], _peak(trace[foot : foot + FINE] - trace[foot])
    level = trace[foot] + min(VISIBLE * cycle, VISIBLE_IN_LOBE * height)
    while foot < top - 1 and trace[foot + 1] < level:
        foot += 1
    return foot + (level - trace[foot]) / slope[foot] if slope[foot] > 0 else np.nan
