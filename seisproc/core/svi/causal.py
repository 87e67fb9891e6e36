"""Where each enhanced arrival truly begins.

Correlation smears an onset both ways but keeps the time of the cycle that follows. So the enhanced
traces give the alignment, and a stack of the recorded ones, which are unfiltered, gives the onset.
"""

from dataclasses import replace

import numpy as np
from scipy import fft

from seisproc.arrays import Array, Samples, groups
from seisproc.core.arrivals.alignment import BEFORE, FINE, LAGS, cut_windows, lags_against
from seisproc.core.arrivals.lobes import first_lobe, onsets_of
from seisproc.core.arrivals.records import Record
from seisproc.core.numerics.filters import ramp
from seisproc.core.numerics.resample import windows

CLEAN = 600.0  # signal-to-noise energy ratio at which a stack shows even a weak first lobe
MOST_BANDS = 8  # arrivals change shape with offset, so each band of offsets has its own stack
RINGING = 0.15  # precursors this strong, against the arrival, make a trace no better than the stack
# The gate opens within a tenth of a period, from just before the onset, and so spares the lobe.
GATE_STEEPNESS, GATE_LEAD = 10, 1 / 40
LOBES_A_PERIOD = 3  # a first lobe that noise has hidden lasted about a third of a period
TWO_LOBES = 0.6  # periods, at the least
MOST_LAG = 3 * FINE // 4  # samples by which a window may lie off the rest
PADDED = 6 * FINE  # samples that hold a window and its lags without wrapping
ROUNDS = 4  # of aligning and stacking, by which the lags have settled
RIPPLE = 0.25  # of the next lobe: a downward swing that is weaker is no second lobe
ABOVE_NOISE = 1  # standard deviations at which a stack's lobe has begun


def made_causal(
    recorded: Record, rebuilt: Samples, arrival: Array, weight: Array, taper: Samples, period: float
) -> tuple[Samples, Array]:
    """The rebuilt windows with nothing before their onsets, and those. First motions are upward."""
    bands = _offset_bands(recorded.offset, weight)
    enhanced = replace(recorded, samples=rebuilt)
    onset = _tied_onsets(recorded, enhanced, arrival, weight, bands, period)
    count, step = rebuilt.shape[1], recorded.interval / period
    first = (recorded.start - onset) / period
    after = (first[:, None] + step * np.arange(count)).astype(np.float32)  # periods past the onset
    gate = ramp(GATE_STEEPNESS * (after + GATE_LEAD))
    wide, _ = cut_windows(recorded, onset, period)
    wavelet = np.empty_like(rebuilt)
    for rows in bands:
        stack = np.broadcast_to(_stack(wide[rows], weight[rows]), wide[rows].shape)
        begin = BEFORE + LAGS + FINE * after[rows, 0]
        wavelet[rows] = windows(stack, begin, FINE * step, count) * gate[rows] * taper
    return _without_ringing(rebuilt, gate, wavelet), onset


def _without_ringing(rebuilt: Samples, gate: Samples, wavelet: Samples) -> Samples:
    """The gated traces, giving way to the stack's wavelet as far as they rang before the onset."""
    early, late = _energy(rebuilt * (1 - gate)), _energy(rebuilt * gate)
    share = early**2 / (early**2 + (RINGING**2 * late) ** 2 + 1e-300)
    scale = np.sqrt(late / (_energy(wavelet) + 1e-300))
    return ((1 - share) * rebuilt * gate + share * scale * wavelet).astype(np.float32)


def _energy(traces: Samples) -> Array:
    return np.sum(np.square(traces, dtype=float), axis=1, keepdims=True)


def _offset_bands(offset: Array, weight: Array) -> list[Array]:
    """The rows of neighbouring offsets, in as many bands as can each make a clean stack."""
    order = np.argsort(offset, kind="stable")
    count = np.clip(weight.sum() // CLEAN, 1, MOST_BANDS)
    band = count * np.cumsum(weight[order]) // max(weight.sum(), 1e-30)
    return [order[places] for places in groups(np.minimum(band, count - 1))]


def _tied_onsets(
    recorded: Record,
    rebuilt: Record,
    arrival: Array,
    weight: Array,
    bands: list[Array],
    period: float,
) -> Array:
    """Align the rebuilt traces and read the recorded stack's onset: roughly, and then finely."""
    time, step = arrival.copy(), period / FINE

    def by_band(record: Record) -> list[tuple[Array, Samples]]:
        wide, _ = cut_windows(record, time, period)
        return [(rows, wide[rows]) for rows in bands]

    for rows, wide in by_band(rebuilt):
        time[rows] += _whole_window_lags(wide) * step
    for rows, wide in by_band(recorded):
        stack, noise = _stack(wide, weight[rows]), _stack_noise(wide, weight[rows])
        time[rows] += _rough_lead(stack, noise) * step
    for rows, wide in by_band(rebuilt):
        time[rows] += lags_against(wide, wide.mean(axis=0))[0] * step
    for rows, wide in by_band(recorded):
        stack, noise = _stack(wide, weight[rows]), _stack_noise(wide, weight[rows])
        time[rows] += _fine_lead(stack, noise) * step
    return time


def _whole_window_lags(wide: Samples) -> Array:
    """Samples by which each window lags the rest. Comparing whole windows skips no cycle."""
    size = np.maximum(np.linalg.norm(wide, axis=1, keepdims=True), 1e-30)
    spectra = fft.rfft(wide / size, PADDED)
    lags = np.arange(-MOST_LAG, MOST_LAG + 1)
    advance = np.exp(2j * np.pi * np.outer(lags, fft.rfftfreq(PADDED))).astype(np.complex64)
    lag = np.zeros(len(wide), int)
    for _ in range(ROUNDS):
        stack = (spectra * advance[lag + MOST_LAG]).mean(axis=0)
        match = ((spectra * stack.conj()) @ advance.T).real
        lag = lags[match.argmax(axis=1)]
    return lag


def _stack(wide: Samples, weight: Array) -> Samples:
    return (weight @ wide / max(weight.sum(), 1e-30)).astype(np.float32)


def _stack_noise(wide: Samples, weight: Array) -> float:
    """With alternate traces reversed, the arrival cancels and the noise stays."""
    before = wide[:, BEFORE + LAGS - FINE : BEFORE + LAGS]
    signs = (-1) ** np.arange(len(wide))[:, None]
    return float(_stack(before * signs, weight).std())


def _rough_lead(stack: Samples, noise: float) -> float:
    """Samples from the middle of a stack to its upward first lobe, within a fraction of a lobe."""
    lead, sign = first_lobe(stack, noise)
    if sign > 0:
        return 0.0 if _is_precursor(stack, lead) else lead
    begin = BEFORE + LAGS + round(lead)
    cycle = stack[begin : begin + FINE]
    is_ripple = -cycle[: FINE // 2].min() < RIPPLE * cycle.max()
    # Otherwise noise hid the first lobe, which began before this one.
    return lead + (1 if is_ripple else -1) * FINE / LOBES_A_PERIOD


def _is_precursor(stack: Samples, lead: float) -> bool:
    """Lining up noisy traces lines up some of their noise, as a ripple two lobes ahead."""
    middle = BEFORE + LAGS
    ahead, cycle = stack[middle + round(lead) : middle - FINE // 4], stack[middle : middle + FINE]
    return lead < -TWO_LOBES * FINE and np.ptp(ahead) < RIPPLE * np.ptp(cycle)


def _fine_lead(stack: Samples, noise: float) -> float:
    """As `_rough_lead`, finely. Noise at the foot of the lobe must not draw the onset forward."""
    stack = stack[LAGS:].copy()
    if np.isnan(onset := onsets_of(stack[None], 1.0)[0]):
        return 0.0
    places = onset + np.arange(FINE // 8 + 1)
    height = np.interp(places, np.arange(len(stack)), stack) - stack[: BEFORE - FINE // 4].mean()
    return float(np.interp(ABOVE_NOISE * noise, np.maximum.accumulate(height), places) - BEFORE)
