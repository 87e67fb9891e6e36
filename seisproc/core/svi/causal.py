"""Where each enhanced arrival truly begins.

Correlation smears an onset both ways but keeps the time of the cycle that follows. So the enhanced traces
give the alignment, and a stack of the recorded ones, which no filter has touched, gives the onset.
"""

from dataclasses import replace

import numpy as np
from scipy import fft

from seisproc.arrays import Array, Samples, groups
from seisproc.core.filters import ramp
from seisproc.core.picking.alignment import BEFORE, FINE, LAGS, cut_windows, lags_against
from seisproc.core.picking.evidence import Record
from seisproc.core.picking.lobes import first_lobe, onsets_of
from seisproc.core.resample import windows

CLEAN = 600.0  # signal-to-noise energy ratio at which a stack shows even a weak first lobe
BANDS = 8  # at most; arrivals change shape with offset, so each band of offsets has a stack of its own
RINGING = 0.15  # precursors this strong, against the arrival, leave a rebuilt trace no better than the stack


def made_causal(
    recorded: Record, rebuilt: Samples, arrival: Array, weight: Array, taper: Samples, period: float
) -> Samples:
    """The rebuilt windows with nothing before their onsets. First motions must be upward."""
    bands = _offset_bands(recorded.offset, weight)
    onset = _tied_onsets(recorded, replace(recorded, samples=rebuilt), arrival, weight, bands, period)
    count, step = rebuilt.shape[1], recorded.interval / period
    after = (((recorded.start - onset) / period)[:, None] + step * np.arange(count)).astype(np.float32)  # in periods
    gate, wide = ramp(10 * (after + 1 / 40)), cut_windows(recorded, onset, period)[0]
    wavelet = np.empty_like(rebuilt)
    for rows in bands:
        stack = np.broadcast_to(_stack(wide[rows], weight[rows]), wide[rows].shape)
        wavelet[rows] = windows(stack, BEFORE + LAGS + FINE * after[rows, 0], FINE * step, count) * gate[rows] * taper
    early, total = (np.sum(np.square(rebuilt * part, dtype=float), axis=1) for part in (1 - gate, gate))
    share = (early**2 / (early**2 + (RINGING**2 * total) ** 2 + 1e-300))[:, None]
    scale = np.sqrt(total / (np.sum(np.square(wavelet, dtype=float), axis=1) + 1e-300))[:, None]
    return ((1 - share) * rebuilt * gate + share * scale * wavelet).astype(np.float32)


def _offset_bands(offset: Array, weight: Array) -> list[Array]:
    order, count = np.argsort(offset, kind="stable"), np.clip(weight.sum() // CLEAN, 1, BANDS)
    member = np.minimum(count * np.cumsum(weight[order]) // max(weight.sum(), 1e-30), count - 1)
    return [order[places] for places in groups(member)]


def _tied_onsets(
    recorded: Record, rebuilt: Record, arrival: Array, weight: Array, bands: list[Array], period: float
) -> Array:
    time, step = arrival.copy(), period / FINE
    wide, _ = cut_windows(rebuilt, time, period)
    for rows in bands:
        time[rows] += _whole_window_lags(wide[rows]) * step
    wide, _ = cut_windows(recorded, time, period)
    lobes = [first_lobe(_stack(wide[rows], weight[rows]), _stack_noise(wide[rows], weight[rows])) for rows in bands]
    for rows, (lead, sign) in zip(bands, lobes):
        # A downward swing means that noise hid the first lobe, which began before this one.
        time[rows] += lead * step - (sign < 0) * period / 3
    wide, _ = cut_windows(rebuilt, time, period)
    for rows in bands:
        time[rows] += lags_against(wide[rows], wide[rows].mean(axis=0))[0] * step
    wide, _ = cut_windows(recorded, time, period)
    for rows in bands:
        lead = onsets_of(_stack(wide[rows], weight[rows])[None, LAGS:].copy(), 1.0)[0] - BEFORE
        time[rows] += np.nan_to_num(lead) * step
    return time


def _whole_window_lags(wide: Samples) -> Array:
    """Samples by which each window lags behind the rest. Whole windows are compared, so no cycle is skipped."""
    length, reach = 6 * FINE, 3 * FINE // 4
    spectra = fft.rfft(wide / np.maximum(np.linalg.norm(wide, axis=1, keepdims=True), 1e-30), length)
    lags, lag = np.arange(-reach, reach + 1), np.zeros(len(wide), int)
    advance = np.exp(2j * np.pi * np.outer(lags, fft.rfftfreq(length))).astype(np.complex64)
    for _ in range(4):
        stack = (spectra * advance[lag + reach]).mean(axis=0)
        lag = lags[((spectra * stack.conj()) @ advance.T).real.argmax(axis=1)]
    return lag


def _stack(wide: Samples, weight: Array) -> Samples:
    return (weight @ wide / max(weight.sum(), 1e-30)).astype(np.float32)


def _stack_noise(wide: Samples, weight: Array) -> float:
    """With alternate traces reversed, the arrival cancels and the noise stays."""
    before = wide[:, BEFORE + LAGS - FINE : BEFORE + LAGS]
    return float(_stack(before * (-1) ** np.arange(len(wide))[:, None], weight).std())
