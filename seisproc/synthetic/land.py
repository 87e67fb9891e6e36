"""Land exploration surveys, 2-D and 3-D, whose far first arrivals lie under the noise."""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from seisproc.arrays import Array, Samples, groups
from seisproc.synthetic.nearsurface import NearSurface

INTERVAL, LENGTH = 0.004, 1.2  # seconds
SPACING, REACH = 30.0, 1800.0  # metres between a line's stations, and its longest offset
PATCH_SPACING, PATCH_LINES, PATCH_REACH = 60.0, 240.0, 1400.0  # the same in 3-D; between its lines
NODE_AREA = 1500.0  # metres along a side
HOLES = (5, 11)  # metres deep
LOOSE_GROUND = 0.002  # seconds: the scatter of each station's own delay
NOISE_BAND, ROLL_SPEED, ROLL_PERIOD = (6, 70), 550.0, 0.11  # hertz, m/s and seconds
FALL, NEAR = 2.0, 120.0  # amplitude falls with this power of the offset plus so many metres
# A level reflector: seconds from a datum in metres, its stacking velocity, its size over noise.
REFLECTION_TIME, DATUM, REFLECTION_SPEED, REFLECTION_SIZE = 0.95, 100.0, 3400.0, 2.0
DEAD, REVERSED, NOISY, HUMMING = 0.015, 0.015, 0.05, 0.03  # shares of the stations


@dataclass(frozen=True)
class LandSurvey:
    """Each array has a row for each trace."""

    samples: Samples
    shot: Array
    channel: Array
    source: Array  # x, y and height of the shot itself
    receiver: Array
    depth: Array  # of the shot
    onset: Array  # seconds, or the centre of a vibrator's wavelet
    period: Array
    vibrator: bool

    @property
    def offset(self) -> Array:
        return np.hypot(*(self.receiver - self.source)[:, :2].T)


def land_line(seed: int, vibrator: bool = False, shots: int = 48) -> LandSurvey:
    """A rolling split spread, with a shot at every second station."""
    sources = np.c_[REACH + SPACING * (2 * np.arange(shots) + 0.5), np.zeros(shots)]
    x = np.arange(0, sources[-1, 0] + REACH, SPACING)
    return _shot(seed, vibrator, sources, np.c_[x, 0 * x], REACH)


def land_patch(seed: int, vibrator: bool = False, source_lines: int = 4) -> LandSurvey:
    """Seven receiver lines, with source lines across them."""
    along = np.arange(0, 2 * PATCH_LINES * (source_lines + 1), PATCH_SPACING)
    receivers = [(x, y) for y in PATCH_LINES * np.arange(7) for x in along]
    across = np.arange(PATCH_SPACING / 2, 6 * PATCH_LINES, PATCH_SPACING)
    sources = [(x, y) for x in along[8::8][:source_lines] - PATCH_SPACING / 2 for y in across]
    return _shot(seed, vibrator, np.array(sources), np.array(receivers), PATCH_REACH)


def land_nodes(seed: int, nodes: int = 300, shots: int = 70) -> LandSurvey:
    """Nodes and shots scattered over a square, on no lines."""
    places = np.random.default_rng([seed, 2]).uniform(0, NODE_AREA, (nodes + shots, 2)).round(1)
    return _shot(seed, False, places[:shots], places[shots:], PATCH_REACH)


def _shot(seed: int, vibrator: bool, sources: Array, receivers: Array, reach: float) -> LandSurvey:
    """A first arrival equals the noise at about half of the `reach`."""
    rng, earth = np.random.default_rng(seed), _earth(seed)
    near = [np.flatnonzero(np.hypot(*(receivers - one).T) <= reach) for one in sources]
    shot, station = np.repeat(np.arange(len(near)), list(map(len, near))), np.concatenate(near)

    def by_both(scatter: float) -> Array:
        by_shot, by_station = (rng.normal(0, scatter, len(own)) for own in (sources, receivers))
        return by_shot[shot] + by_station[station]

    depth = (rng.integers(*HOLES, len(sources)) * (not vibrator))[shot]
    source = earth.ground(sources)[shot] - np.outer(depth, [0, 0, 1])
    receiver = earth.ground(receivers)[station]
    offset = np.hypot(*(receiver - source)[:, :2].T)
    loose = by_both(LOOSE_GROUND)
    waves = earth.waves(source, receiver) + loose
    statics = earth.statics(source, DATUM) + earth.statics(receiver, DATUM)
    reflection = np.hypot(REFLECTION_TIME, offset / REFLECTION_SPEED) - statics + loose
    period = rng.uniform(0.022, 0.034) * (1 + offset / 4000) * np.exp(by_both(0.04))
    size = ((rng.uniform(0.4, 0.6) * reach + NEAR) / (offset + NEAR)) ** FALL
    size *= np.exp(by_both(0.25))
    fault = rng.random((4, len(receivers))) < np.c_[[DEAD, REVERSED, NOISY, HUMMING]]
    samples = np.empty((len(shot), round(LENGTH / INTERVAL)), np.float32)
    for rows in groups(shot):
        clean = _waves(waves[:, rows], period[rows], offset[rows], vibrator) * size[rows, None]
        after = INTERVAL * np.arange(samples.shape[1]) - reflection[rows, None]
        clean += REFLECTION_SIZE * _wavelet(after / period[rows, None], vibrator)
        samples[rows] = _recorded(rng, clean, fault[:, station[rows], None])
    channel = np.concatenate([np.arange(len(own)) for own in near])
    numbers, onset = (shot + 1, channel + 1), waves.min(axis=0)
    return LandSurvey(samples, *numbers, source, receiver, depth, onset, period, vibrator)


def _earth(seed: int) -> NearSurface:
    """Weathering over two refractors."""
    rng = np.random.default_rng([seed, 1])
    velocities = rng.uniform((550, 1600, 2900), (850, 2200, 4200))
    thicknesses = rng.uniform((16, 60), (30, 200))
    return NearSurface(tuple(velocities), tuple(thicknesses), rng.uniform(1500, 4000), 12, 0.15)


def _wavelet(cycles: Array, vibrator: bool) -> Array:
    """Its strongest period has a root mean square of about 1."""
    if vibrator:
        return 2 * np.cos(2 * np.pi * cycles) * np.sinc(1.2 * cycles) * np.exp(-np.abs(cycles) / 6)
    after = np.maximum(cycles, 0)
    return 9 * after * np.exp(-2 * after) * np.sin(2 * np.pi * after)


def _waves(times: Array, period: Array, offset: Array, vibrator: bool) -> Array:
    """The direct wave fades fast, and a head wave begins a little before its crossover."""
    time, first = np.arange(0, LENGTH - INTERVAL / 2, INTERVAL), times.min(axis=0)
    sizes = np.exp(-np.abs(times - first) / 0.15) * np.where(times > times[-1], 1.6, 1)
    cycles = (time - times[..., None]) / period[:, None]
    total = np.sum(sizes[..., None] * _wavelet(cycles, vibrator), axis=0)
    roll = (time - (first + offset / ROLL_SPEED)[:, None]) / ROLL_PERIOD
    return total + 6 * np.tanh(offset / 300)[:, None] * _wavelet(roll, vibrator=False)


def _recorded(rng: np.random.Generator, clean: Array, faults: Array) -> Array:
    dead, turned, noisy, humming = faults
    band = signal.butter(2, NOISE_BAND, "band", fs=1 / INTERVAL, output="sos")
    noise = signal.sosfilt(band, rng.standard_normal(clean.shape))
    noise *= np.where(noisy, 5, 1) / noise.std()
    turns = 50 * INTERVAL * np.arange(clean.shape[1]) + rng.random((len(clean), 1))
    hum = 6 * humming * np.sin(2 * np.pi * turns)
    return (np.where(turned, -clean, clean) + noise + hum) * ~dead
