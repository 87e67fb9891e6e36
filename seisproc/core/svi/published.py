"""Plain and similarity-weighted supervirtual interferometry (Lü, An, Hu and Cui)."""

import numpy as np

from seisproc.core.svi import sums
from seisproc.core.svi.amplitudes import amplitudes, without_spreading
from seisproc.core.svi.panel import BAND, Enhanced, Panel


def published(panel: Panel, weighted: bool, iterations: int) -> Enhanced:
    """As in the paper: receiver A lies between the shot and receiver B."""
    windows = panel.windows
    size = panel.size(windows)
    live = 1.0 * (size > 0)
    recorded = panel.matrix(live.astype(np.float32))
    pairs = np.triu(np.ones((recorded.shape[1],) * 2, np.float32), 1)
    shared_a_shot = recorded.T @ recorded > 0
    fold = (recorded @ (pairs * shared_a_shot))[panel.cell]
    amplitude = amplitudes(panel, size, live)[:, None].astype(np.float32)
    for _ in range(iterations):
        spectra = panel.spectra(without_spreading(panel, windows))
        if weighted:
            up_to_dominant = np.arange(len(spectra)) <= len(spectra) / BAND
            stack = sums.similarity_weighted(spectra, pairs, up_to_dominant)
        else:
            stack = sums.supervirtual(spectra, pairs)
        windows = panel.normalised(panel.traces(stack)) * amplitude
    return Enhanced(windows, 1.0 * (fold == 0), fold, panel.likeness(windows, panel.windows), live)
