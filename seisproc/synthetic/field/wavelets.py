"""Source wavelets, as tables that begin at their onsets and have a dominant period of 1."""

from dataclasses import dataclass

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.twosided import SIDE_LOBE
from seisproc.core.numerics.filters import ramp
from seisproc.synthetic.field.chance import Chance

STEPS = 48  # table entries a period
LENGTH = 14  # periods
TIME = np.arange(STEPS * LENGTH) / STEPS
LEAD = 4  # periods of precursors that a table holds before the onset

VISIBLE, VISIBLE_IN_LOBE = 0.06, 0.3  # of the first cycle's peak, or of a much weaker first lobe


@dataclass(frozen=True)
class Source:
    near: Array  # the wavelet beside the source, and far from it
    far: Array
    two_sided: bool

    @property
    def emergence(self) -> float:
        """Periods from the onset until it can be seen, which is where people pick it."""
        if self.two_sided:
            return 0.0
        size = np.abs(self.near[LEAD * STEPS :])
        first_lobe = size[np.argmax(np.diff(size) < 0)]
        return float(np.argmax(size > min(VISIBLE, VISIBLE_IN_LOBE * first_lobe)) - 0.5) / STEPS


def random_source(chance: Chance) -> Source:
    if chance.odds(0.2):
        return Source(*_vibrator(chance), two_sided=True)
    return Source(*(_explosive(chance) if chance.odds(0.25) else _hammer(chance)), two_sided=False)


def _table(values: Array) -> Array:
    values = np.r_[np.zeros(LEAD * STEPS), values[: -LEAD * STEPS]]
    return (values / np.abs(values[: (LEAD + 2) * STEPS]).max()).astype(np.float32)


def _hammer(chance: Chance) -> tuple[Array, Array]:
    """Lobes of random heights and lengths. The first may be far weaker than the second."""
    count = 2 * LENGTH
    lengths = chance.factors(count, 0.13) * chance.between(0.95, 1.12) ** np.arange(count).clip(
        0, 6
    )
    lengths *= 1 / (lengths[1] + lengths[2])
    lengths[0] = chance.between(0.18, 0.55)
    first = chance.scale(0.1, 0.5) if chance.odds(0.45) else chance.between(0.4, 1.2)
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
    changed[0] = max(changed[0] * chance.between(0.6, 1.1), 0.08 * changed[1])
    return shape(heights), shape(changed)


def _explosive(chance: Chance) -> tuple[Array, Array]:
    """A damped sine, which absorption softens."""
    rise, decay = chance.between(0, 1.5), chance.scale(0.7, 3.5)
    sine = np.exp(-decay * TIME) * np.sin(2 * np.pi * TIME)
    return _table(TIME**rise * sine), _table(TIME ** (rise + chance.between(0, 0.5)) * sine)


def _vibrator(chance: Chance) -> tuple[Array, Array]:
    """A correlated sweep, turned a little by the earth, with its ringing."""
    lag = TIME - LEAD - SIDE_LOBE
    band, ringing = chance.between(0.7, 1.7), chance.scale(1.5, 8.0)
    envelopes = (
        np.sinc(band * lag) * np.exp(-((lag / ringing) ** 2)),  # as swept
        np.exp(-((1.3 * band * lag) ** 2)),  # tapered
        1 / np.cosh(lag / chance.between(0.3, 0.8)),  # narrowed by the ground
    )
    envelope = envelopes[chance.rng.choice(3, p=(0.45, 0.1, 0.45))] * ramp(TIME)
    if chance.odds(0.5):
        envelope += chance.between(0, 0.6) * np.roll(
            envelope, round(STEPS * chance.between(0.7, 1.5))
        )
    turn = chance.between(-1, 1) * chance.odds(0.7)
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
