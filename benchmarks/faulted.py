"""A faulted line on which logs alone go astray, with the horizons and velocities that help."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.rocks import GARDNER, reflectivity
from seisproc.synthetic.reflection import folded_earth, recorded

INTERVAL, TRACES, SAMPLES, LAYERS = 0.002, 240, 700, 400
WELL, FAULT, POOR = 120, 70, slice(160, 185)  # traces
THROW, FAULT_DIP = 70, 0.02  # samples, which is four periods; and traces a sample
POOR_DB, USUAL_DB = -10, 10
LATERAL = 0.15  # change in log impedance along the line, too gradual in time to reflect
HORIZONS = (120, 300, 480)  # samples at the well
PICKING_ERROR = 0.001  # seconds


class FaultedLine(NamedTuple):
    samples: Samples
    log_impedance: Samples
    horizons: Array  # (horizon, trace) in seconds
    velocity: Samples  # interval

    @property
    def stacking_velocity(self) -> Samples:
        return np.sqrt(np.cumsum(self.velocity**2, axis=1) / np.arange(1, SAMPLES + 1))


def faulted_line(seed: int) -> FaultedLine:
    """A large fault lies on one side of the well, and a stretch of poor data on the other."""
    rng, (trace, sample) = np.random.default_rng(seed), np.ogrid[:TRACES, :SAMPLES]
    beds = folded_earth(seed, 1, SAMPLES + 4 * THROW, LAYERS)[0]
    age = sample + 35 * np.sin(trace / 30 + rng.uniform(0, 6)) + 0.0
    age -= THROW * (trace < FAULT - FAULT_DIP * sample)
    away = (trace - WELL) / WELL
    lateral = LATERAL * away * np.sin(2 * np.pi * INTERVAL * sample + rng.uniform(0, 6))
    earth = np.interp(age + 2 * THROW, np.arange(len(beds)), beds) + lateral

    samples = recorded(reflectivity(earth), INTERVAL, USUAL_DB, seed)
    samples[POOR] = recorded(reflectivity(earth[POOR]), INTERVAL, POOR_DB, seed)
    tops = [[np.argmax(row >= age[WELL, top]) for row in age] for top in HORIZONS]
    horizons = rng.normal(INTERVAL * np.array(tops), PICKING_ERROR)
    return FaultedLine(samples, earth, horizons, 2500 * np.exp((earth - earth.mean()) / GARDNER))
