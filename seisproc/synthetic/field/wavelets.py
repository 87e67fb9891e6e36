"""Source wavelets with a dominant period of 1, as tables timed from their onsets or centres."""

from dataclasses import dataclass

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.filters import ramp
from seisproc.synthetic.field.chance import Chance

STEPS = 48  # table entries a period
LENGTH = 14  # periods
TIME = np.arange(STEPS * LENGTH) / STEPS
LEAD = 4  # periods of precursors that a table holds before the onset
SIDE_LOBE = 0.75  # periods before a two-sided wavelet's centre, at which it is taken to begin
SHEAR_SHARE = 0.2  # of the impulsive sources

VISIBLE, VISIBLE_IN_LOBE = 0.05, 0.25  # of the first cycle's peak, or of a much weaker first lobe


@dataclass(frozen=True)
class Source:
    near: Array  # the wavelet beside the source, and far from it
    far: Array
    two_sided: bool
    shear: bool = False
    precursor: Array | float = 0.0  # over the height of the first lobe

    @property
    def first_lobe(self) -> float:
        size = np.abs(self.near[LEAD * STEPS :])
        return float(size[np.argmax(np.diff(size) < 0)])

    @property
    def emergence(self) -> float:
        """Periods from the onset until it can be seen, which is where people pick it."""
        if self.two_sided:
            return 0.0
        size = np.abs(self.near[LEAD * STEPS :])
        visible = min(VISIBLE, VISIBLE_IN_LOBE * self.first_lobe)
        return float(np.argmax(size > visible) - 0.5) / STEPS


def random_source(chance: Chance) -> Source:
    if chance.odds(0.3):
        return Source(*_vibrator(chance), two_sided=True)
    if chance.odds(SHEAR_SHARE):
        precursor = chance.odds(0.8) * chance.between(0.05, 0.3) * _precursor(chance)
        return Source(*_hammer(chance, weak_first=0.1), False, True, precursor)
    near, far = _explosive(chance) if chance.odds(0.38) else _hammer(chance, weak_first=0.5)
    precursor = chance.odds(0.2) * chance.between(0.02, 0.12) * _precursor(chance)
    return Source(near, far, False, False, precursor)


def _precursor(chance: Chance) -> Array:
    """A faint lobe of the other sign, ahead of the one that people pick.

    A shear wave's near field makes one, and so does a recorder's zero-phase filter.
    """
    length = chance.between(0.2, 0.9)
    lobe = np.sin(np.pi * np.clip((TIME - LEAD + length) / (length + 0.08), 0, 1) ** 1.5) ** 2
    return -lobe.astype(np.float32)


def _table(values: Array) -> Array:
    values = np.r_[np.zeros(LEAD * STEPS), values[: -LEAD * STEPS]]
    return (values / np.abs(values[: (LEAD + 2) * STEPS]).max()).astype(np.float32)


def _hammer(chance: Chance, weak_first: float) -> tuple[Array, Array]:
    """Lobes of random heights and lengths. With those odds, the first is far the weakest."""
    count = 2 * LENGTH
    lengths = chance.factors(count, 0.13) * chance.between(0.95, 1.12) ** np.arange(count).clip(
        0, 6
    )
    lengths *= 1 / (lengths[1] + lengths[2])
    lengths[0] = chance.between(0.18, 0.55)
    first = chance.scale(0.13, 0.5) if chance.odds(weak_first) else chance.between(0.4, 1.2)
    heights = chance.between(0.35, 0.95) ** np.arange(-2, count - 2) * chance.factors(count, 0.3)
    heights[:3] = first, 1, chance.scale(0.35, 2.0)
    abruptness = chance.scale(0.5, 1.5)

    def shape(heights: Array) -> Array:
        extremes = np.r_[0, heights * (-1) ** np.arange(count)]
        place = np.interp(TIME, np.r_[0, np.cumsum(lengths)], np.arange(count + 1) * (1 - 1e-9))
        lobe = place.astype(int)
        rise = np.sin(np.pi / 2 * (place - lobe)) ** np.where(lobe, 2, 2 * abruptness)
        return _table(extremes[lobe] + rise * np.diff(extremes)[lobe])

    changed = heights * chance.factors(count, 0.35)
    changed[0] = max(changed[0] * chance.between(0.6, 1.1), 0.11 * changed[1])
    return shape(heights), shape(changed)


def _explosive(chance: Chance) -> tuple[Array, Array]:
    """A damped sine, which absorption softens."""
    rise, decay = chance.between(0, 1.8), chance.scale(0.7, 3.5)
    if chance.odds(0.25):  # a narrow band makes it swell over some cycles
        rise, decay = chance.between(1.5, 3.5), chance.between(0.9, 2)
    sine = np.exp(-decay * TIME) * np.sin(2 * np.pi * TIME)
    return _table(TIME**rise * sine), _table(TIME ** (rise + chance.between(0, 0.5)) * sine)


def _vibrator(chance: Chance) -> tuple[Array, Array]:
    """A correlated sweep or a filtered pulse, turned a little by the earth, with its ringing."""
    lag = TIME - LEAD
    band, ringing = chance.between(0.7, 1.7), chance.scale(1.5, 8.0)
    envelopes = (
        np.sinc(band * lag) * np.exp(-((lag / ringing) ** 2)),  # as swept
        np.exp(-((1.4 * band * lag) ** 2)),  # tapered, much as Ricker's
        1 / np.cosh(lag / chance.scale(0.22, 0.8)),  # narrowed by the ground
    )
    envelope = envelopes[chance.rng.choice(3, p=(0.35, 0.2, 0.45))] * ramp(TIME)
    if chance.odds(0.5):
        echo = np.roll(envelope, round(STEPS * chance.between(0.7, 1.5)))
        envelope += chance.between(-0.2, 0.6) * echo
    turn = chance.between(-0.8, 0.8) * chance.odds(0.5)
    near, far = (envelope * np.cos(2 * np.pi * lag + turn * share) for share in (0.4, 0.8))
    return near.astype(np.float32), far.astype(np.float32)


def wave_train(chance: Chance) -> Array:
    """Ground roll or a guided wave: cycles that swell, change pitch and die away."""
    length = chance.scale(0.6, 3)
    pitch = 1 + chance.between(-0.03, 0.08) * TIME
    envelope = (TIME / length) ** chance.between(0.5, 2) * np.exp(-TIME / length) * ramp(9 - TIME)
    return _table(envelope * np.sin(2 * np.pi * pitch * TIME))


def laid(table: Array, after: Array) -> Samples:
    """The table's values `after` so many periods past the onset."""
    place = ((after + LEAD) * STEPS + 0.5).astype(np.int32)
    return np.append(table, np.float32(0)).take(place, mode="clip")
