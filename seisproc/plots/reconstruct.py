"""The evidence for `reconstruct`."""

import numpy as np
from matplotlib.figure import Figure

from seisproc.arrays import Samples
from seisproc.plots.sections import Section, clip_level, draw_image, new_figure


def reconstruct_figure(before: Samples, after: Samples, interval: float, start: float, changes: list[float]) -> Figure:
    if before.ndim == 3:
        before, after = before[len(before) // 2], after[len(after) // 2]
    figure = new_figure(15, 9)
    figure.suptitle("The gather or tile whose held-out traces were predicted worst")
    top, bottom = figure.subplots(2, 3, height_ratios=(3, 2))
    removed = (before - after) * before.any(axis=1, keepdims=True)
    for axes, samples, title in zip(top, (before, after, removed), ("Before", "After", "Removed")):
        draw_image(axes, Section(samples, interval, np.full(len(samples), start), title), clip_level(after))
    spectra = [np.abs(np.fft.fftshift(np.fft.rfft2(samples), axes=0)) + 1e-30 for samples in (before, after)]
    for axes, spectrum, title in zip(bottom, spectra, ("f-k before", "f-k after")):
        decibels = 20 * np.log10(spectrum.T / spectra[1].max())
        image = axes.imshow(decibels, "magma", vmin=-50, vmax=0, aspect="auto", extent=(-0.5, 0.5, 0.5 / interval, 0))
        axes.set(title=title, xlabel="Wavenumber (cycles a trace)", ylabel="Frequency (Hz)")
    figure.colorbar(image, label="Amplitude (dB)")
    bottom[2].semilogy(range(1, len(changes) + 1), np.maximum(changes, 1e-9), "k.-")
    bottom[2].set(title="Convergence", xlabel="Step", ylabel="Relative change")
    return figure
