"""Enhance the windowed first arrivals of one side of some neighbouring shots."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import fft

from seisproc.arrays import Array, Samples, labels
from seisproc.core.robust import correlation
from seisproc.core.svi import sums

BAND = 5.0  # highest frequency used, over the dominant one
VARIETY = 0.05  # share of a clean arrival's energy that its neighbours cannot foretell
TOLERABLE = 0.02  # noise over signal energy at which recorded and rebuilt trace count alike
VETO = 3.0  # a trace whose likeness squared is this many times below its share of signal is mistrusted
REACH = (2, 16)  # least and most neighbours on either side that a trace is paired with


@dataclass(frozen=True)
class Panel:
    windows: Samples  # (trace, sample), zeros if dead
    taper: Samples
    interval: float
    period: float
    delay: Array  # time of each window's first sample, less the moveout that all shots share
    noise: Array  # mean square of what precedes each arrival
    shot: Array  # in order along the line
    station: Array  # in order away from the shots
    offset: Array

    @cached_property
    def cell(self) -> tuple[Array, Array]:
        return labels(self.shot), labels(self.station)

    @cached_property
    def _length(self) -> int:
        return fft.next_fast_len(3 * self.windows.shape[1] // 2, real=True)

    @cached_property
    def _shift(self) -> Array:
        hertz = fft.rfftfreq(self._length, self.interval)
        turns = np.outer(self.delay - self.delay.mean(), hertz[hertz <= BAND / self.period]).astype(np.float32)
        return np.cos(2 * np.pi * turns) - 1j * np.sin(2 * np.pi * turns)

    def matrix(self, values: Array) -> Array:
        """Values of each trace laid out by source and receiver, on the last two axes."""
        laid = np.zeros((*values.shape[1:], self.cell[0].max() + 1, self.cell[1].max() + 1), values.dtype)
        laid[..., self.cell[0], self.cell[1]] = values.T
        return laid

    def spectra(self, windows: Samples) -> Array:
        return self.matrix(fft.rfft(windows * self.taper, self._length)[:, : self._shift.shape[1]] * self._shift)

    def traces(self, spectra: Array) -> Samples:
        band = spectra[:, self.cell[0], self.cell[1]].T * self._shift.conj()
        return fft.irfft(band, self._length)[:, : self.windows.shape[1]]

    def size(self, windows: Samples) -> Array:
        return np.sqrt(np.square(windows, dtype=float) @ self.taper**2 / np.sum(self.taper**2))


class Enhanced(NamedTuple):
    windows: Samples  # the supervirtual traces
    kept: Array  # the recorded trace's share of the output
    fold: Array
    likeness: Array  # correlation of recorded and supervirtual trace
    weight: Array  # of the recorded trace in the sums


def published(panel: Panel, weighted: bool, iterations: int) -> Enhanced:
    """Plain or similarity-weighted SVI as in the paper: receiver A lies between the shot and receiver B."""
    size, windows = panel.size(panel.windows), panel.windows
    live = panel.matrix((size > 0).astype(np.float32))
    pairs = np.triu(np.ones((live.shape[1],) * 2, np.float32), 1)
    fold = (live @ (pairs * (live.T @ live > 0)))[panel.cell]
    for _ in range(iterations):
        spectra = panel.spectra(_without_spreading(panel, windows))
        band = np.arange(len(spectra)) <= len(spectra) / BAND  # up to the dominant frequency
        stack = sums.similarity_weighted(spectra, pairs, band) if weighted else sums.supervirtual(spectra, pairs)
        windows = panel.traces(stack)
        windows = _unit(panel, windows) * _amplitudes(panel, size, 1.0 * (size > 0))[:, None].astype(np.float32)
    likeness = correlation(windows * panel.taper, panel.windows * panel.taper, 1)
    return Enhanced(windows, 1.0 * (fold == 0), fold, likeness, 1.0 * (size > 0))


def _without_spreading(panel: Panel, windows: Samples) -> Samples:
    """Divide by the trend of size with offset, or the nearest traces would rule both sums."""
    size, terms = panel.size(windows), np.vander(np.log(panel.offset), 2)
    trend = np.linalg.lstsq(terms[size > 0], np.log(size[size > 0]))[0]
    return (windows / np.exp(terms @ trend)[:, None] / windows.shape[1]).astype(np.float32)


def adaptive(panel: Panel, iterations: int) -> Enhanced:
    """SVI with every trace weighted by its signal-to-noise ratio, which each iteration measures anew."""
    size, unit = panel.size(panel.windows), _unit(panel, panel.windows)
    signal = np.clip(1 - panel.noise / np.maximum(size**2, 1e-300), 0.1, 1) * (size > 0)
    spectra = panel.spectra(unit)
    for _ in range(iterations):
        # Near pairs are the likelier to share a refractor, so the sums reach only as far as the noise demands.
        reach = np.clip(4.5 / (_weights(signal).mean() + 1e-9), *REACH)
        pairs = [_nearness(cell.max() + 1, reach) for cell in reversed(panel.cell)]
        gain = panel.matrix((1 / np.sqrt(np.maximum(signal, 1e-6))).astype(np.float32))
        stack = sums.from_other_traces(spectra * gain, panel.matrix(_weights(signal).astype(np.float32)), *pairs)
        model = _unit(panel, panel.traces(stack))
        likeness = correlation(model * panel.taper, unit * panel.taper, 1)
        amplitude = _amplitudes(panel, size * likeness.clip(0.2), _weights(np.minimum(signal, likeness.clip(0) ** 2)))
        # Noise that begins inside the window shows as more energy than the arrival can have.
        noise = np.maximum(panel.noise, size**2 - 10 * amplitude**2)
        noise /= np.maximum(amplitude**2, 1e-12 * noise + 1e-300)
        # Likeness only vetoes: weighting by it would favour noise that happens to look like the model.
        signal = np.minimum(1 / (1 + noise), VETO * likeness.clip(0) ** 2) * (size > 0)
    live = panel.matrix((size > 0).astype(np.float32))
    fold = np.minimum(live.sum(axis=0) - live, live.sum(axis=1, keepdims=True) - live)[panel.cell] * model.any(axis=1)
    kept = np.where(fold > 0, (size > 0) / (1 + (noise / TOLERABLE) ** 2), 1.0)
    kept = np.where(kept > 0.9, 1.0, kept * (kept > 0.01))
    return Enhanced(model * amplitude[:, None].astype(np.float32), kept, fold, likeness, _weights(signal))


def _weights(signal: Array) -> Array:
    """Inverse error variance of traces in which `signal` is the arrival's share of the energy."""
    return signal / (1 - signal + VARIETY)


def _unit(panel: Panel, windows: Samples) -> Samples:
    return (windows / np.maximum(panel.size(windows), 1e-300)[:, None]).astype(np.float32)


def _nearness(count: int, reach: float) -> Array:
    apart = np.abs(np.arange(count) - np.arange(count)[:, None])
    return ((apart > 0) / (1 + (apart / reach) ** 4)).astype(np.float32)


def _amplitudes(panel: Panel, measured: Array, weight: Array) -> Array:
    """Each arrival's size: as measured where that is reliable, else from its shot, its receiver and its offset."""
    if not weight.any():
        return np.zeros(len(measured))
    logs, spreading = np.log(np.maximum(measured, 1e-38)), np.log(np.maximum(panel.offset, 1e-3))
    spreading -= np.average(spreading, weights=weight)
    fit = np.full(len(logs), np.average(logs, weights=weight))
    for _ in range(5):
        fit += spreading * np.sum(weight * spreading * (logs - fit)) / (np.sum(weight * spreading**2) + 1e-9)
        for label in panel.cell:
            fit += (np.bincount(label, weight * (logs - fit)) / (np.bincount(label, weight) + 1))[label]
    return np.exp(fit + (logs - fit) * weight / (weight + 2))
