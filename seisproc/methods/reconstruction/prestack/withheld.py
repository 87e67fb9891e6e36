"""The holdout of a tile: recorded traces, each withheld in a gap like that of a missing one."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, rows_of, spaced
from seisproc.core.numerics.filters import power
from seisproc.methods.reconstruction.holdout import WORST
from seisproc.methods.reconstruction.prestack.covariance import Kriging
from seisproc.methods.reconstruction.prestack.places import Places

JUDGED = 6  # traces a tile
CENTRAL = 0.25  # share of a tile's recorded traces that have neighbours all round
INSIDE = 0.75  # of the distance to the nearest recorded shot or station, which is itself kept
NOISE_ERROR = 0.05  # share of the noise; no smaller error can be told from it


class Gaps(NamedTuple):
    """For each trace that is wanted."""

    source: Array  # metres to the nearest shot that was recorded
    receiver: Array  # the same for stations
    wide: Array  # whether it is several times the usual distance from any recorded trace


class Judged(NamedTuple):
    """For each withheld trace. Energies are shares of its own."""

    misfit: Array
    noise: Array  # random
    stands_for: Array  # so many missing traces
    wide: Array

    def snr_db(self, less_noise: bool = True) -> float:
        """NaN if none was withheld."""
        if not len(self.misfit):
            return np.nan
        weight = self.stands_for + 1e-9
        misfit, noise = (np.average(x, weights=weight) for x in (self.misfit, self.noise))
        noise *= less_noise
        error = max(misfit - noise, NOISE_ERROR * noise, 1e-12)
        return float(-10 * np.log10(error / max(1 - noise, error / WORST)))

    def widest(self) -> "Judged":
        """Those in wide holes, or else all."""
        return rows_of(self, self.wide == self.wide.any())


def judge(
    kriging: Kriging, cells: Array, noise: Array, known: Places, sound: Array, gaps: Gaps
) -> Judged:
    """`sound` are rows, the most central first. `noise` is each trace's energy of it."""
    missing = len(gaps.wide)
    gaps = gaps if missing else Gaps(np.zeros(1), np.zeros(1), np.zeros(1, bool))
    central = sound[: max(int(CENTRAL * len(cells)), 1)]
    count = min(JUDGED, len(central))
    by_width = np.lexsort((gaps.receiver, gaps.source, gaps.wide))
    imitated = by_width[((np.arange(count) + 0.5) / max(count, 1) * len(by_width)).astype(int)]
    rows, misfit = central[spaced(len(central), count)], []
    for row, gap in zip(rows, imitated):
        withheld = _round(row, known, gaps.source[gap], gaps.receiver[gap])
        in_band = kriging.misfits_without(withheld)[np.searchsorted(withheld, row)]
        misfit.append(power(in_band).sum() + power(cells[row, :, in_band.shape[-1] :]).sum())
    energy = power(cells[rows]).sum(axis=(1, 2)) + 1e-30
    stands_for = np.full(count, missing / max(count, 1))
    shares = np.minimum(misfit / energy, WORST), noise[rows] / energy
    return Judged(*shares, stands_for, gaps.wide[imitated])


def _round(row: int, known: Places, shot_gap: float, station_gap: float) -> Array:
    """That row, and the whole shots and stations within those distances of its own."""
    shots = np.hypot(*(known.source - known.source[row]).T) < INSIDE * shot_gap
    stations = np.hypot(*(known.receiver - known.receiver[row]).T) < INSIDE * station_gap
    return np.flatnonzero(shots | stations | (np.arange(len(shots)) == row))
