"""From a rough time to the onset: line traces up, then find where the first lobe begins."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.alignment import (
    BEFORE,
    FINE,
    LAGS,
    align,
    cut_windows,
    lags_against,
    normalise,
    steady,
)
from seisproc.core.arrivals.lobes import SWING, first_lobe, first_motions, onsets_of
from seisproc.core.arrivals.records import Record

SOUND = 340.0  # m/s


class Onsets(NamedTuple):
    time: Array  # of the trace itself
    pilot_time: Array  # of its neighbours' stack, carried over to the trace
    snr: Array  # amplitude of the first cycle over that of the noise before it
    likeness: Array  # correlation with the neighbours' stack; negative for a reversed channel
    polarity: Array  # sign of the first lobe


class Wavelet(NamedTuple):
    """The survey's typical first arrival. It shows a first lobe that noise hides on few traces."""

    shape: Samples  # a window with its onset in the middle
    polarity: float
    lead: float  # seconds from a rough time to the onset
    two_sided: bool = False  # as a correlated sweep is; then `shape` is that of `twosided`

    @property
    def lobe_length(self) -> float:
        """Length of the first lobe in periods."""
        lobe = self.polarity * self.shape[BEFORE + LAGS :]
        top = np.argmax(np.diff(lobe, append=-np.inf)[SWING // 2 :] < 0) + SWING // 2
        return float(top + np.argmax(np.append(lobe[top:], 0) <= lobe[top] / 10)) / FINE

    def flipped(self) -> "Wavelet":
        return self._replace(shape=-self.shape, polarity=-self.polarity)

    @property
    def first_lobe_share(self) -> float:
        """The height of the first lobe over that of the second."""
        cycle = self.polarity * self.shape[BEFORE + LAGS :][:FINE]
        second = int(cycle.argmin())
        return float(cycle[: second + 1].max() / max(-cycle[second], 1e-9))


def typical_wavelet(wide: Samples, snr: Array, period: float) -> Wavelet:
    weight, place = _weight(snr), np.arange(wide.shape[1])
    stack = weight @ wide
    for _ in range(4):
        lag, match = lags_against(wide, stack)
        shifted = np.take_along_axis(
            wide, (place + np.rint(lag).astype(int)[:, None]).clip(0, place[-1]), 1
        )
        stack = (weight * match.clip(0).astype(np.float32) ** 2) @ shifted
    lead, polarity = first_lobe(stack)
    shape, _ = normalise(
        np.interp(place + lead, place, stack).astype(np.float32)[None], np.zeros(1, np.int64)
    )
    return Wavelet(shape[0], polarity, lead * period / FINE)


def refine(
    record: Record, rough: Array, period: float, wavelet: Wavelet, sign: Array | None = None
) -> Onsets:
    """Onsets near the rough times. `sign` is -1 for reversed channels; without it, either fits."""
    wide, snr = cut_windows(record, rough, period)
    if sign is not None:
        wide *= sign[:, None]
    lag, likeness, own, pilot = align(wide, _weight(snr), record.branch, sign is None)
    first_motion = first_motions(pilot)[1]
    steady(pilot, wavelet.shape)
    centre, step = rough + (lag - BEFORE) * period / FINE, period / FINE
    own_onset, pilot_onset = (onsets_of(traces, wavelet.polarity) for traces in (own, pilot))
    # On top of the source the pulse is like no other, but it is abrupt.
    on_source = record.offset < SOUND * period / FINE
    size = np.abs(own[on_source, BEFORE - FINE // 2 : BEFORE + FINE // 2])
    abrupt = BEFORE - FINE // 2 + np.argmax(size > size.max(axis=1, keepdims=True) / 4, axis=1)
    own_onset[on_source] = pilot_onset[on_source] = abrupt
    return Onsets(
        centre + own_onset * step, centre + pilot_onset * step, snr, likeness, first_motion
    )


def _weight(snr: Array) -> Array:
    return (snr**2 / (snr**2 + 36)).astype(np.float32)
