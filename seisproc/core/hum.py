"""Steady hum from the mains, fitted where a trace is quiet and subtracted. A notch would ring."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.tiles import tiles
from seisproc.errors import InputError

MAINS = (50.0, 60.0)  # hertz
HARMONICS = 3
CYCLES = 16  # fitted from the start of a trace; the mains drifts too much to go on for long
FEWEST_CYCLES = 5
EVEN = 0.5  # share of the cycles that count alike in a filter, so that its notch is narrow
ROUNDS = 4  # of weighing each cycle by its misfit
# A tone is real if it has this many times the energy of all else in that many cycles.
SURVEY_BAR, SURVEY_CYCLES = 4.0, 3
TRACE_BAR, TRACE_CYCLES = 0.5, 2  # once the survey is known to hum, less will do
HUMMING = 0.02  # share of the traces, from which a survey hums


def mains_frequency(samples: Samples, interval: float) -> float | None:
    """The frequency at which many of these traces hum, if there is one."""
    live = samples[samples.any(axis=1)]
    shares = {}
    for hertz in MAINS:
        if len(live) and (fit := _fit(live, interval, hertz)):
            shares[hertz] = fit.real(SURVEY_BAR, SURVEY_CYCLES).any(axis=1).mean()
    best = max(shares, key=lambda hertz: shares[hertz], default=None)
    return best if best and shares[best] >= HUMMING else None


def without_hum(samples: Samples, interval: float, hertz: float) -> Samples:
    fit = _fit(samples, interval, hertz)
    if not fit:
        return samples
    amplitudes = fit.amplitudes * fit.real(TRACE_BAR, TRACE_CYCLES).repeat(2, axis=1)
    tones = _tones(samples.shape[1], interval * hertz, amplitudes.shape[1] // 2)
    return samples - amplitudes.astype(np.float32) @ tones.T.astype(np.float32)


def without_tone(samples: Samples, interval: float, hertz: float) -> Samples:
    """Less a tone that may drift, and those of its harmonics that are there."""
    length = CYCLES * _cycle(interval, hertz)
    clean = samples.astype(float)
    for stretch in tiles(samples.shape[1:], length, length // 3):
        part = samples[:, stretch.where[0]]
        if not (fit := _fit(part, interval, hertz, fewest_cycles=2, even=EVEN)):
            raise InputError(f"its traces are too short to tell a tone of {hertz:g} Hz")
        present = fit.real(TRACE_BAR, TRACE_CYCLES)
        present[:, 0] = True
        tones = _tones(part.shape[1], interval * hertz, present.shape[1])
        hum = fit.amplitudes * present.repeat(2, axis=1) @ tones.T
        clean[:, stretch.where[0]] -= stretch.weight * hum
    return clean


def _cycle(interval: float, hertz: float) -> int:
    """Its samples, or enough to measure a misfit."""
    return max(round(1 / (hertz * interval)), 4)


class _Fit(NamedTuple):
    amplitudes: Array  # (trace, cosine and sine of each harmonic)
    misfit: Array  # (trace, cycle), mean square

    def real(self, bar: float, cycles: int) -> Array:
        """Which harmonics of each trace stand above what is left in its quietest cycles."""
        energy = (self.amplitudes[:, ::2] ** 2 + self.amplitudes[:, 1::2] ** 2) / 2
        return energy > bar * np.sort(self.misfit, axis=1)[:, cycles - 1, None]


def _tones(count: int, cycles_a_sample: float, harmonics: int) -> Array:
    turns = np.outer(np.arange(count), cycles_a_sample * np.arange(1, harmonics + 1))
    return np.exp(2j * np.pi * turns).view(float)


def _fit(
    samples: Samples,
    interval: float,
    hertz: float,
    fewest_cycles: int = FEWEST_CYCLES,
    even: float = 0,
) -> _Fit | None:
    """Least squares in which the cycles that hold an arrival have almost no say."""
    length = _cycle(interval, hertz)
    harmonics = min(HARMONICS, (length - 2) // 2)
    cycles = min(CYCLES, samples.shape[1] // max(length, 1))
    if 2 * hertz * interval >= 1 or cycles < fewest_cycles:
        return None
    data = samples[:, : cycles * length].reshape(len(samples), cycles, length).astype(float)
    tones = _tones(cycles * length, interval * hertz, harmonics)
    terms = np.c_[tones, np.ones(len(tones))].reshape(cycles, length, -1)  # the last is a bias
    gram = np.einsum("clj,clk->cjk", terms, terms)
    cross = np.einsum("tcl,clj->tcj", data, terms, optimize=True)
    misfit = data.var(axis=2)
    floor = 1e-9 * misfit.max(axis=1, keepdims=True) + 1e-100
    for _ in range(ROUNDS):
        # The quietest two cycles at least count alike, or one would fit itself alone.
        least = np.sort(misfit, axis=1)[:, max(int(even * cycles), 1), None] + floor
        weight = (least / np.maximum(misfit, least)) ** 2
        right = np.einsum("tc,tcj->tj", weight, cross)[..., None]
        solution = np.linalg.solve(np.tensordot(weight, gram, 1), right)[..., 0]
        misfit = np.mean((data - np.tensordot(solution, terms, (1, 2))) ** 2, axis=2)
    return _Fit(solution[:, :-1], misfit)
