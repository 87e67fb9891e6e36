"""Source wavelets with a dominant period of 1, as tables timed from their onsets or centres."""

from dataclasses import dataclass

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.filters import ramp
from training.field.chance import Chance

STEPS = 48  # table entries a period
LENGTH = 14  # periods
TIME = np.arange(STEPS * LENGTH) / STEPS
LEAD = 4  # periods of precursors that a table holds before the onset
SIDE_LOBE = 0.75  # periods before a two-sided wavelet's centre, at which it is taken to begin
VIBRATOR_SHARE = 0.25
SWELLING_SHARE, SHEAR_SHARE = 0.16, 0.2  # each of what is left

VISIBLE, VISIBLE_IN_LOBE = 0.05, 0.25  # of the first cycle's peak, or of a much weaker first lobe


@dataclass(frozen=True)
class Source:
    near: Array  # the wavelet beside the source, and far from it
    far: Array
    two_sided: bool
    shear: bool = False
    precursor: Array | float = 0.0  # over the height of the first lobe
    filter_odds: float = 0.12  # that its records went through a zero-phase filter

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
    if chance.odds(VIBRATOR_SHARE):
        return Source(*_vibrator(chance), two_sided=True)
    if chance.odds(SWELLING_SHARE):
        ripples = chance.odds(0.6) * chance.between(0.2, 0.8) * _ripples(chance)
        return Source(*_swelling(chance), two_sided=False, precursor=ripples, filter_odds=0.75)
    if chance.odds(SHEAR_SHARE):
        precursor = chance.odds(0.8) * chance.between(0.05, 0.3) * _precursor(chance)
        return Source(*_hammer(chance, weak_first=0.1), False, True, precursor)
    near, far = _explosive(chance) if chance.odds(0.42) else _hammer(chance, weak_first=0.5)
    if chance.odds(0.3):
        near, far = _reverberating(chance, near, far)
    precursor = chance.odds(0.12) * chance.between(0.02, 0.12) * _precursor(chance)
    return Source(near, far, False, False, precursor)


def _reverberating(chance: Chance, *tables: Array) -> list[Array]:
    """Waves that the weathering guides come close behind the first, and may well outgrow it."""
    lags = np.cumsum(chance.rng.uniform(0.35, 0.7, chance.rng.integers(2, 10)))
    growth = np.minimum(chance.between(0.8, 1.9) ** np.arange(1, len(lags) + 1), 4)
    sizes = growth * (-1) ** np.arange(1, len(lags) + 1) * chance.between(0.2, 1)

    def echoed(table: Array) -> Array:
        delayed = laid(table, TIME - LEAD - lags[:, None])
        total = table + sizes * chance.factors(len(lags), 0.3) @ delayed
        return (total / np.abs(total[: round((LEAD + 1.5) * STEPS)]).max()).astype(np.float32)

    return [echoed(table) for table in tables]


def _precursor(chance: Chance) -> Array:
    """A faint lobe of the other sign, ahead of the one that people pick.

    A shear wave's near field makes one, and so does a recorder's anti-alias filter.
    """
    length = chance.between(0.2, 0.9)
    lobe = np.sin(np.pi * np.clip((TIME - LEAD + length) / (length + 0.08), 0, 1) ** 1.5) ** 2
    return -lobe.astype(np.float32)


def _ripples(chance: Chance) -> Array:
    """Long lobes that grow towards the onset, as a steep zero-phase low cut leaves them."""
    lobes_before = np.maximum(LEAD - TIME, 0) / chance.between(0.45, 0.85)
    return (-np.sin(np.pi * lobes_before) / chance.between(1.8, 3.5) ** lobes_before).astype("f4")


def _table(values: Array) -> Array:
    values = np.r_[np.zeros(LEAD * STEPS), values[: -LEAD * STEPS]]
    return (values / np.abs(values[: (LEAD + 2) * STEPS]).max()).astype(np.float32)


def _hammer(chance: Chance, weak_first: float) -> tuple[Array, Array]:
    """Lobes of random heights and lengths. With those odds, the first is far the weakest."""
    count = 2 * LENGTH
    lengthening = chance.between(0.95, 1.25) ** np.minimum(np.arange(count), 4)
    lengths = chance.factors(count, 0.15) * lengthening
    lengths *= 1 / (lengths[1] + lengths[2])
    lengths[0] = chance.between(0.18, 0.6)
    first = chance.scale(0.1, 0.5) if chance.odds(weak_first) else chance.between(0.4, 1.2)
    heights = chance.between(0.35, 0.95) ** np.arange(-2, count - 2) * chance.factors(count, 0.3)
    heights[:3] = first, 1, chance.scale(0.35, 2.0)
    changed = heights * chance.factors(count, 0.35)
    changed[0] = max(changed[0] * chance.between(0.6, 1.1), 0.09 * changed[1])
    abruptness = chance.scale(0.5, 1.5)
    return _lobes(heights, lengths, abruptness), _lobes(changed, lengths, abruptness)


def _swelling(chance: Chance) -> tuple[Array, Array]:
    """As in many old dynamite surveys: each lobe outgrows the last, and the wave then rings on."""
    count, top = 2 * LENGTH, chance.rng.integers(2, 6)
    lobe, first = np.arange(count), chance.scale(0.035, 0.2)
    heights = first ** (np.maximum(1 - lobe / top, 0) ** chance.between(1, 1.6))
    heights *= chance.between(0.8, 1) ** np.maximum(lobe - top, 0)
    lengths = (
        0.5 * chance.factors(count, 0.12) * chance.between(0.98, 1.07) ** (lobe.clip(0, 8) - 2)
    )
    near, far = (_lobes(heights * chance.factors(count, 0.2), lengths, 1) for _ in range(2))
    return near, far


def _lobes(heights: Array, lengths: Array, abruptness: float) -> Array:
    """Of alternating sign. The `lengths` run from each extreme to the next."""
    count = len(heights)
    extremes = np.r_[0, heights * (-1) ** np.arange(count)]
    place = np.interp(TIME, np.r_[0, np.cumsum(lengths)], np.arange(count + 1) * (1 - 1e-9))
    lobe = place.astype(int)
    rise = np.sin(np.pi / 2 * (place - lobe)) ** np.where(lobe, 2, 2 * abruptness)
    return _table(extremes[lobe] + rise * np.diff(extremes)[lobe])


def _explosive(chance: Chance) -> tuple[Array, Array]:
    """A damped sine, which absorption softens."""
    rise, decay = chance.between(0, 2), chance.scale(0.7, 4)
    if chance.odds(0.25):  # a narrow band makes it swell over some cycles
        rise, decay = chance.between(1.5, 3.5), chance.between(0.9, 2)
    lag = chance.between(-0.15, 0.2) * np.tanh(3 * TIME)  # the first lobe is shorter or longer
    sine = np.exp(-decay * TIME) * np.sin(2 * np.pi * (TIME - lag))
    return _table(TIME**rise * sine), _table(TIME ** (rise + chance.between(0, 0.5)) * sine)


def _vibrator(chance: Chance) -> tuple[Array, Array]:
    """A correlated sweep or a filtered pulse, turned a little by the earth, with its ringing."""
    lag = TIME - LEAD
    lag = lag - chance.odds(0.5) * chance.between(0, 0.25) * (np.hypot(lag, 0.5) - 0.5)  # absorbed
    band, ringing = chance.between(0.7, 1.7), chance.scale(1.5, 8.0)
    envelopes = (
        np.sinc(band * lag) * np.exp(-((lag / ringing) ** 2)),  # as swept
        np.exp(-((1.4 * band * lag) ** 2)),  # tapered, much as Ricker's
        1 / np.cosh(lag / chance.scale(0.22, 0.6)),  # narrowed by the ground
    )
    envelope = envelopes[chance.rng.choice(3, p=(0.35, 0.2, 0.45))] * ramp(TIME)
    if chance.odds(0.5):
        echo = np.roll(envelope, round(STEPS * chance.between(0.7, 1.5)))
        envelope += chance.between(-0.2, 0.6) * echo
    turns = chance.odds(0.6) * (chance.between(-1.3, 1.3) + 0.4 * chance.normal(2)).clip(-1.7, 1.7)
    near, far = (_centred(envelope * np.cos(2 * np.pi * lag + turn)) for turn in turns)
    return near, far


def _centred(table: Array) -> Array:
    """With its central peak at time 0, which is where people pick it."""
    central = np.where(np.abs(TIME - LEAD) < 0.5, table, 0)
    return np.roll(table, LEAD * STEPS - central.argmax()).astype(np.float32)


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
