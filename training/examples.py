"""Batches of pictures and their answers, from the project's generator alone."""

from typing import NamedTuple

import numpy as np

from seisproc.core.arrivals.network import WHOLE
from seisproc.core.arrivals.picture import CELLS, WINDOW_CELLS, WINDOW_LEAD, picture
from seisproc.core.arrivals.records import Record
from seisproc.synthetic.field.chance import Chance
from seisproc.synthetic.field.gathers import field_gather
from seisproc.synthetic.field.wavelets import SIDE_LOBE

# Traces and cells of a picture, and how many make a batch. Records come in all these shapes.
SHAPES = (
    (24, 96, 16),
    (48, 96, 8),
    (48, 64, 12),
    (24, 192, 8),
    (48, 128, 6),
    (80, 144, 4),
    (16, 128, 14),
    (40, 256, 4),
)
SCALE_SCATTER, WILD_SCATTER, WILD = 0.2, 0.8, 0.25  # in log period: a guess is sometimes far off
CELL_RANGE = (3, 32)  # cells a period
WINDOWS_A_GATHER = 2
UNSURVEYED = 0.25  # share of the records that have no coordinates
WRONG_POLARITY = 0.12  # share of the windows whose first motion is down, though said to be up


class Example(NamedTuple):
    picture: np.ndarray
    arrival: np.ndarray  # in cells; NaN where there is none
    onset: np.ndarray  # the same, but for a two-sided wavelet
    upward: np.ndarray
    log_period: np.float32  # over the period that the picture assumed
    two_sided: np.float32


def example(chance, gather, first, period, cells, sign, traces):
    """From either end of the line, and padded to so many `traces`."""
    order, count = slice(None, None, chance.sign()), len(gather.samples)
    place, in_metres = (gather.receiver - gather.source)[order], not chance.odds(UNSURVEYED)
    start, line = np.full(count, gather.start), np.zeros(count, int)
    record = Record(sign * gather.samples[order], gather.interval, start, place, line, in_metres)
    arrival = ((gather.onset - first) * CELLS / period)[order]
    onset = arrival - gather.two_sided * SIDE_LOBE * CELLS * gather.period / period

    def padded(values, filling):
        room = [(0, traces - count)] + [(0, 0)] * (values.ndim - 1)
        return np.pad(values.astype("f4"), room, constant_values=filling)

    return Example(
        padded(picture(record, first[order], period, cells), 0),
        padded(arrival, np.nan),
        padded(onset, np.nan),
        padded(sign * gather.polarity[order] > 0, 0),
        np.float32(np.log(gather.period / period)),
        np.float32(gather.two_sided),
    )


def rough_guide(chance, gather):
    """In seconds. It may lack the stations' delays, jump, stray at far offsets, or miss."""
    time = np.nan_to_num(gather.onset / gather.period, nan=gather.start / gather.period + 4)
    count = len(time)
    if chance.odds(0.3):  # it goes on along a slower branch
        time += np.minimum(np.nan_to_num(gather.slower - gather.onset) / gather.period, 4)
    if chance.odds(0.5):
        time = np.convolve(np.pad(time, 2, "reflect", reflect_type="odd"), [0.2] * 5, "valid")
    time += chance.scale(0.01, 0.15) * chance.normal(count)
    time += chance.scale(0.05, 0.8) * chance.wander(count, chance.scale(4, 30))
    time += chance.odds(0.3) * 0.5 * np.cumsum(chance.some(count, 0.04) * chance.normal(count))
    time += chance.odds(0.2) * chance.some(count, 0.06) * chance.normal(count)
    offset = np.abs(gather.receiver - gather.source)
    beyond = np.maximum(offset / offset.max() - chance.between(0, 0.8), 0)
    time += chance.odds(0.65) * beyond * chance.scale(0.7, 10) * _sides(chance, gather)
    reach = chance.rng.choice([0.6, 2.0, 8], p=(0.5, 0.43, 0.07))
    return (time + chance.between(-reach, reach)) * gather.period


def _sides(chance, gather):
    """A random factor for each side of the shot."""
    return chance.normal(2)[(gather.receiver > gather.source).astype(int)]


def window_example(chance, gather, traces):
    period = gather.period * chance.factors(1, SCALE_SCATTER)[0]
    first = rough_guide(chance, gather) - WINDOW_LEAD * period
    sign = np.sign(gather.polarity.sum() + 0.5) * (-1 if chance.odds(WRONG_POLARITY) else 1)
    return example(chance, gather, first, period, WINDOW_CELLS, np.float32(sign), traces)


def examples(seed, traces, cells):
    """One of a whole record, and then some of its windows."""
    chance = Chance([*seed, 1])
    scatter = WILD_SCATTER if chance.odds(WILD) else SCALE_SCATTER
    cells_a_period = np.clip(CELLS * chance.factors(1, scatter)[0], *CELL_RANGE)
    short_by = chance.rng.integers(WHOLE.trace_multiple) * chance.odds(0.3)  # as padding will be
    gather = field_gather(seed, traces - short_by, cells, cells_a_period)
    first = np.full(len(gather.samples), gather.start)
    yield example(chance, gather, first, gather.period * CELLS / cells_a_period, cells, 1, traces)
    for _ in range(WINDOWS_A_GATHER):
        yield window_example(chance, gather, traces)


def batches(seed, step):
    """For each network. The same for the same seed and step, so that training can go on."""
    traces, cells, count = SHAPES[step % len(SHAPES)]
    drawn = [list(examples((seed, step, n), traces, cells)) for n in range(count)]
    whole, windows = [own[0] for own in drawn], [one for own in drawn for one in own[1:]]
    return [Example(*map(np.stack, zip(*some))) for some in (whole, windows)]
