"""How large each rebuilt arrival should be."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.methods.supervirtual.panel import Panel

NEAREST = 1e-3  # metres, so that an offset has a logarithm
ROUNDS = 5  # of fitting offset, shot and receiver in turn, by which the fit has settled
STATION_PRIOR = 1  # weight with which a shot's or receiver's factor is held to none
FIT_WEIGHT = 2  # of the fit, beside a trace's own measurement


def power_law(log_size: Array, log_offset: Array, weight: Array, damping: float = 1e-30) -> Array:
    """The part of `log_size` that is linear in `log_offset`, about its weighted mean."""
    distance = log_offset - np.average(log_offset, weights=weight)
    moment = np.sum(weight * distance * log_size)
    return distance * moment / (np.sum(weight * distance**2) + damping)


def amplitudes(panel: Panel, measured: Array, weight: Array) -> Array:
    """Each arrival's size: as measured where reliable, else from its shot, receiver and offset."""
    if not weight.any():
        return np.zeros(len(measured))
    logs = np.log(np.maximum(measured, 1e-38))
    log_offset = np.log(np.maximum(panel.offset, NEAREST))
    fit = np.full(len(logs), np.average(logs, weights=weight))
    for _ in range(ROUNDS):
        fit += power_law(logs - fit, log_offset, weight, damping=1e-9)
        for label in panel.cell:
            misfit = np.bincount(label, weight * (logs - fit))
            fit += (misfit / (np.bincount(label, weight) + STATION_PRIOR))[label]
    return np.exp(fit + (logs - fit) * weight / (weight + FIT_WEIGHT))


def without_spreading(panel: Panel, windows: Samples) -> Samples:
    """Divide by the trend of size with offset, or the nearest traces would rule both sums."""
    size = panel.size(windows)
    if not size.any():
        return windows
    live = 1.0 * (size > 0)
    logs = np.log(np.maximum(size, 1e-38))
    mean = np.average(logs, weights=live)
    trend = mean + power_law(logs - mean, np.log(panel.offset), live)
    return (windows / np.exp(trend)[:, None] / windows.shape[1]).astype(np.float32)
