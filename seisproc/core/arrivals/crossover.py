"""Find a faster head wave that has overtaken the one being followed.

Its lead differs from shot to shot, so it cancels in the stacks. But it leaves a ridge of energy
that runs ahead of them with offset.
"""

import numpy as np
import scipy

from seisproc.arrays import Array
from seisproc.core.arrivals.network_input import CELLS
from seisproc.core.arrivals.pilots import LEAD, Pilots
from seisproc.core.numerics.medians import group_medians

LEADS = (1.25, 2.75)  # periods: clear of the followed wave's side lobes, and still in its window
TRIED = 80  # offsets at which the ridge may begin, and end
FAINTEST, STANDARD_ERRORS = 0.05, 3  # its energy over the noise's; and the proof that is needed


def faster_wave(pilots: Pilots, far: Array) -> Array | None:
    """Its lead in seconds on each trace: 0 before the crossover, NaN past the ridge's middle."""
    offset = group_medians(pilots.spread.offset[pilots.rows], pilots.bins)
    energy = scipy.ndimage.uniform_filter1d(pilots.unstacked_energy(), CELLS // 2 + 1)
    excess = energy / (np.median(energy[:, : LEAD - CELLS], axis=1, keepdims=True) + 1e-30) - 1
    tried = np.linspace(0, offset[-1], TRIED)
    begin, end = (tried[index, None] for index in np.triu_indices(TRIED, 1))
    lead = LEADS[1] * (offset - begin) / (end - begin)  # (ridge, bin)
    seen = (lead >= LEADS[0]) & (lead <= LEADS[1]) & (offset >= pilots.spread.offset[far].min())
    loudest = LEAD - CELLS * (lead * seen - 0.5 * (not pilots.wavelet.two_sided))
    along = excess[np.arange(len(offset)), np.rint(loudest).astype(int)]
    count = seen @ np.bincount(pilots.bins, pilots.weight**2)
    height = np.sum(along.clip(max=1) * seen, axis=1) / np.maximum(seen.sum(axis=1), 2)
    proof = height - STANDARD_ERRORS / np.sqrt(count + 1e-9)
    best = np.argmax((proof - FAINTEST) * np.sqrt(count) - 1e9 * (count == 0))
    if proof[best] < FAINTEST:
        return None
    lead = LEADS[1] * (pilots.spread.offset - begin[best]) / (end - begin)[best]
    return np.where(lead <= np.mean(LEADS), pilots.period * lead.clip(0), np.nan)
