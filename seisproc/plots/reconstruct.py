"""The evidence for `reconstruct`."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import ndimage

from seisproc.arrays import Samples
from seisproc.plots.sections import Section, clip_level, draw_image, new_figure


def reconstruct_figure(before: Section, after: Samples, changes: list[float]) -> Figure:
    level = ndimage.median_filter(np.abs(after).mean(axis=1), 5, mode="nearest")[:, None]
    balanced = bool(level.max() > 10 * level.min() > 0)  # or a raw shot would show its nearest traces alone
    recorded, after = (samples / level if balanced else samples for samples in (before.samples, after))
    figure = new_figure(15, 9)
    figure.suptitle(before.title + ", balanced by offset" * balanced)
    top, bottom = figure.subplots(2, 3, height_ratios=(3, 2))
    removed = (recorded - after) * recorded.any(axis=1, keepdims=True)
    for axes, samples, title in zip(top, (recorded, after, removed), ("Before", "After", "Removed")):
        draw_image(axes, replace(before, samples=samples, title=title), clip_level(after))
    _draw_spectra(bottom[:2], recorded, after, before.interval)
    bottom[2].semilogy(range(1, len(changes) + 1), np.maximum(changes, 1e-9), "k.-")
    bottom[2].set(title="Convergence", xlabel="Step", ylabel="Relative change")
    return figure


def _draw_spectra(pair: Iterable[Axes], before: Samples, after: Samples, interval: float) -> None:
    spectra = [np.abs(np.fft.fftshift(np.fft.rfft2(part.astype(float)), axes=0)) + 1e-30 for part in (before, after)]
    energy, nyquist = np.cumsum(np.sum(spectra[1] ** 2, axis=0)), 0.5 / interval
    highest = nyquist * min(3 * (1 + np.searchsorted(energy, 0.95 * energy[-1])) / len(energy), 1)
    for axes, spectrum, title in zip(pair, spectra, ("f-k before", "f-k after")):
        decibels = 20 * np.log10(spectrum.T / spectra[1].max())
        image = axes.imshow(decibels, "magma", vmin=-50, vmax=0, aspect="auto", extent=(-0.5, 0.5, nyquist, 0))
        axes.set(title=title, xlabel="Wavenumber (cycles a trace)", ylabel="Frequency (Hz)", ylim=(highest, 0))
    axes.figure.colorbar(image, label="Amplitude (dB)")
