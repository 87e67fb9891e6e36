"""A whole random gather, with the truth about its first arrivals."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.network_input import CELLS, HIGH_CUT, SOUND
from seisproc.core.numerics.resample import NYQUIST, windows
from training.field import noises, recorders
from training.field.chance import Chance
from training.field.earths import Earth, random_earth
from training.field.wavelets import random_source
from training.field.waves import Waves

SAMPLES_A_CELL = 2
MISFIRES = 0.02  # share of the shots


@dataclass(frozen=True)
class FieldGather:
    """One shot or several into the same receivers, each in order along the ground."""

    samples: Samples
    interval: float
    start: float
    source: Array  # x and y in metres; the receivers lie along x
    receiver: Array
    onset: Array  # seconds, or the centre of a two-sided wavelet; NaN on a misfire
    slower: Array  # the same, were there no deepest refractor
    polarity: Array  # the sign of each trace's first lobe, or of a two-sided wavelet's centre
    snr: Array  # in amplitude, over the first period of each arrival
    periods: Array  # of each arrival
    period: float  # their median
    two_sided: bool

    @property
    def place(self) -> Array:
        """The offset, negative behind the source."""
        along, across = (self.receiver - self.source).T
        return np.copysign(np.hypot(along, across), along)


def field_gather(
    seed: int | Sequence[int], channels: int, cells: int, cells_a_period: float, shots: int = 1
) -> FieldGather:
    chance, duration = Chance(seed), cells / cells_a_period
    earth, source = random_earth(chance, channels, duration, shots), random_source(chance)
    start, count = _start(chance, earth, duration), SAMPLES_A_CELL * cells
    time = start + np.linspace(0, duration, count, endpoint=False, dtype=np.float32)
    waves = Waves(chance, earth, source, time)
    signal, speed = _signal(chance, waves)
    misfire = np.repeat(chance.some(shots, MISFIRES), channels)
    polarity, size = np.tile(_polarities(chance, channels), shots), _sizes(chance, waves)
    signal *= (polarity * size * ~misfire)[:, None]
    signal = recorders.faulty_channels(chance, signal, time)
    noise = _noise(chance, waves, signal, size)
    samples = _processed(chance, recorders.recorded(chance, signal + noise, time), waves)
    samples, step = _resampled(chance, samples, duration / count)
    period = chance.scale(0.004, 0.1)
    trigger = chance.odds(0.1) * chance.sign() * chance.scale(0.1, 2)  # how early it fired
    onset = np.where(misfire, np.nan, trigger + earth.first + source.emergence * waves.period)
    lag = earth.arrivals[: max(len(earth.arrivals) - 1, 1)].min(axis=0) - earth.first
    return FieldGather(
        samples=samples,
        interval=period * step,
        start=period * (start + trigger),
        source=speed * period * np.c_[earth.source, np.full(len(onset), earth.aside)],
        receiver=speed * period * np.c_[earth.receiver, np.zeros(len(onset))],
        onset=period * onset,
        slower=period * (onset + lag),
        polarity=polarity,
        snr=_snr(signal, noise, waves),
        periods=period * waves.period,
        period=period,
        two_sided=source.two_sided,
    )


def _polarities(chance: Chance, channels: int) -> Array:
    """Now and then some geophones are wired the wrong way round."""
    share = chance.scale(0.01, 0.2) * chance.odds(0.5)
    return chance.sign() * np.where(chance.some(channels, share), -1, 1)


def _signal(chance: Chance, waves: Waves) -> tuple[Samples, float]:
    """All that the shot makes, and the top layer's velocity in m/s."""
    earth = waves.earth
    signal = waves.first_arrival() + waves.later_branches() + waves.reflections() + waves.coda()
    if waves.source.shear:
        speed = min(chance.scale(100, 450), 1800 / earth.speed_up)
        return signal + waves.faint_p_waves() + chance.between(0, 0.5) * waves.ground_roll(), speed
    speed = min(chance.scale(130, 2200), 7000 / earth.speed_up)
    if chance.odds(0.45):
        signal += waves.air_wave(earth.offset * speed / SOUND)
    return signal + waves.ground_roll(), speed


def _processed(chance: Chance, samples: Samples, waves: Waves) -> Samples:
    step, two_sided = float(waves.time[1] - waves.time[0]), waves.source.two_sided
    if chance.odds(waves.source.filter_odds):
        samples = recorders.filtered(chance, samples, step)
    if chance.odds(0.04):
        samples = recorders.gained(chance, samples, step)
    if chance.odds(0.12):
        after = waves.time - waves.earth.first[:, None]
        samples = recorders.muted(chance, samples, after, two_sided)
    return samples


def _resampled(chance: Chance, samples: Samples, step: float) -> tuple[Samples, float]:
    """Exploration surveys have few samples in a period. Also gives the new step."""
    coarser = 1 / chance.scale(4.5, 10) / step
    if chance.odds(0.65) or coarser <= 1:
        return samples, step
    count, first = int(samples.shape[1] / coarser), np.zeros(len(samples))
    return windows(samples, first, coarser, count, NYQUIST / coarser), step * coarser


def _start(chance: Chance, earth: Earth, duration: float) -> float:
    """At the shot, before it, or as late as far offsets allow."""
    if (nearest := earth.first.min()) > duration / 4:
        return nearest - chance.between(0.05, 0.25) * duration
    return 0.0 if chance.odds(0.5) else -chance.scale(0.1, min(3, duration / 4))


def _sizes(chance: Chance, waves: Waves) -> Array:
    """Of each first arrival, beside the ambient noise."""
    farthest = chance.scale(0.4, 14) if chance.odds(0.58) else chance.scale(8, 800)
    fall = (waves.far + 0.5 / waves.count) ** -chance.between(0, 2.2) * waves.drop()
    coupling = chance.factors(waves.count, chance.scale(0.05, 0.5))
    return farthest * fall / fall[waves.far.argmax()] * coupling


def _noise(chance: Chance, waves: Waves, signal: Samples, size: Array) -> Samples:
    correlated = waves.source.two_sided and chance.odds(0.7)  # a sweep filters the noise too
    pitch = chance.between(0.7, 1.4) if correlated else chance.scale(0.35, 3)
    noise, faint = noises.ambient(chance, waves.count, waves.time, pitch), np.quantile(size, 0.2)
    kinds = (
        (noises.hum, 0.2, 5),
        (noises.bursts, 0.25, 8),
        (noises.crosstalk, 0.27, 10),
        (noises.trigger_ringing, 0.15, 30),
        (noises.trigger_pulse, 0.12, 300),
    )
    for kind, odds, loudest in kinds:
        if chance.odds(odds):
            level = max(faint, 2) * chance.scale(0.08, loudest)
            noise += level * kind(chance, waves.count, waves.time)
    if chance.odds(0.06):
        noise += noises.leakage(chance, signal, waves.earth.offset, size)
    return noise


def _snr(signal: Samples, noise: Samples, waves: Waves) -> Array:
    """Below the pictures' high cut, over the first period of each arrival, or about its centre."""
    step = float(waves.time[1] - waves.time[0])
    first = (waves.earth.first - 0.5 * waves.source.two_sided - waves.time[0]) / step
    cuts = (windows(x, first, 1 / step / CELLS, CELLS, HIGH_CUT * step) for x in (signal, noise))
    signal_level, noise_level = (cut.std(axis=1) for cut in cuts)
    return signal_level / (noise_level + 1e-9)
