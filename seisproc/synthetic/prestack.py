"""Prestack reflection surveys, with their statics out, that lack whole shots and stations."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from seisproc.arrays import Array, Samples
from seisproc.synthetic.reflection import ricker

INTERVAL, SAMPLES, HERTZ = 0.004, 256, 24
SPACING, LINES_APART, OFF_PEG = 30.0, 180.0, 2.0  # metres
REFLECTORS, DIFFRACTORS = 16, 4
FIRST_TIME = 0.25  # seconds, of the shallowest event
DIP, FOLD_HEIGHT, FOLD_LENGTH = 6e-5, 0.012, 1100.0  # s/m; seconds; metres
ANISOTROPY = 0.04  # by which moveout is faster along the fractures
NOISE, SWAMPING = 0.35, 4.0  # over the signal
# Shares of the shots and of the stations, of the other traces, and of those that are left.
NO_SHOT, NO_STATION, DROPPED, SWAMPED = 0.15, 0.1, 0.15, 0.08


@dataclass(frozen=True)
class PrestackSurvey:
    """Each array has a row for each trace. Shots and stations count from 0."""

    samples: Samples
    shot: Array
    station: Array
    source: Array  # x and y
    receiver: Array


def stacking_velocity(time: Array) -> Array:
    return 1900 + 700 * time


def orthogonal_survey(seed: int, lines: int = 3, pegs: int = 24) -> PrestackSurvey:
    """So many source lines across so many receiver lines, each with so many `pegs`."""
    line, peg = np.divmod(np.arange(lines * pegs), pegs)
    across = LINES_APART * line + (SPACING * pegs - LINES_APART * lines) / 2
    along = SPACING * (peg - 0.5)
    return shoot(seed, np.c_[across, along], np.c_[along, across])


def shoot(seed: int, sources: Array, receivers: Array, statics: float = 0.0) -> PrestackSurvey:
    """Every source into every receiver. `statics` is the scatter of each one's delay in seconds."""
    rng = np.random.default_rng(seed)
    shot, station = np.divmod(np.arange(len(sources) * len(receivers)), len(receivers))
    source = rng.normal(sources, OFF_PEG).round(2)[shot]
    receiver = rng.normal(receivers, OFF_PEG).round(2)[station]
    delay = rng.normal(0, statics, shot.max() + 1)[shot]
    delay += rng.normal(0, statics, station.max() + 1)[station]
    time = (INTERVAL * np.arange(SAMPLES) - delay[:, None]).astype(np.float32)
    samples = np.zeros(time.shape, np.float32)
    for event in [_reflection] * REFLECTORS + [_diffraction] * DIFFRACTORS:
        arrival, size = event(rng, source, receiver).astype(np.float32)[..., None]
        samples += size * ricker(np.clip(time - arrival, -2 / HERTZ, 2 / HERTZ), HERTZ)
    return PrestackSurvey(samples / samples.std(), shot, station, source, receiver)


def _reflection(rng: np.random.Generator, source: Array, receiver: Array) -> Array:
    """Its times and sizes. It dips and is folded, and its size changes with the angle."""
    middle, offset = (source + receiver) / 2, receiver - source
    middle, vertical = middle - middle.mean(axis=0), rng.uniform(FIRST_TIME, INTERVAL * SAMPLES)
    folded = FOLD_HEIGHT * np.sin(2 * np.pi * middle @ [0.8, 0.6] / FOLD_LENGTH)
    effective = np.hypot(offset @ [0.5, 0.87] * (1 - ANISOTROPY), offset @ [-0.87, 0.5])
    sideways = effective / stacking_velocity(np.array(vertical))
    arrival = np.hypot(vertical + folded + middle @ rng.normal(0, DIP, 2), sideways)
    intercept, gradient = rng.normal(0, 1, 2)
    return np.array([arrival, intercept + gradient * (sideways / arrival) ** 2])


def _diffraction(rng: np.random.Generator, source: Array, receiver: Array) -> Array:
    point = rng.uniform(receiver.min(axis=0), receiver.max(axis=0))
    down = rng.uniform(FIRST_TIME, INTERVAL * SAMPLES) / 2
    speed = stacking_velocity(np.array(2 * down))
    legs = [np.hypot(down, np.hypot(*(end - point).T) / speed) for end in (source, receiver)]
    return np.array([legs[0] + legs[1], 0.6 * down**2 / (legs[0] * legs[1])])


def damaged(survey: PrestackSurvey, seed: int, noise: float = NOISE) -> PrestackSurvey:
    """With missing traces as zeros, random noise, and some traces swamped."""
    rng, count = np.random.default_rng([seed, 1]), len(survey.shot)
    missing = rng.random(count) < DROPPED
    for number, share in (survey.shot, NO_SHOT), (survey.station, NO_STATION):
        missing |= (rng.random(number.max() + 1) < share)[number]
    added = ndimage.uniform_filter1d(rng.standard_normal(survey.samples.shape, np.float32), 3)
    level = np.where(rng.random(count) < SWAMPED, SWAMPING, noise) / added.std()
    samples = (survey.samples + level[:, None] * added) * ~missing[:, None]
    return replace(survey, samples=samples.astype(np.float32))
