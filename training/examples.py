"""Batches of pictures and their answers, from the project's generator alone."""

from typing import NamedTuple

import numpy as np

from seisproc.core.arrivals.network import WHOLE
from seisproc.core.arrivals.network_input import CELLS, WINDOW_CELLS, WINDOW_LEAD, network_input
from seisproc.core.arrivals.records import Record
from training.field.chance import Chance
from training.field.gathers import field_gather
from training.field.wavelets import SIDE_LOBE

# Traces and cells of a picture, and how many make a batch. Records come in all these shapes.
SHAPES = (
    (24, 96, 28),
    (48, 96, 14),
    (48, 64, 20),
    (24, 192, 14),
    (48, 128, 10),
    (96, 160, 5),
    (16, 128, 24),
    (40, 288, 6),
)
SCALE_SCATTER, WILD_SCATTER, WILD = 0.25, 0.8, 0.25  # in log period: a guess is sometimes far off
CELL_RANGE = (3, 32)  # cells a period
SNR_RANGE = (0.2, 20)  # past these, one ratio is as good as another
WINDOWS_A_GATHER = 2
UNSURVEYED = 0.25  # share of the records that have no coordinates
# Share of the windows whose first motion is down, though said to be up: causal, and two-sided.
WRONG_POLARITY = (0.1, 0.01)


class Example(NamedTuple):
    image: np.ndarray
    arrival: np.ndarray  # in cells; NaN where there is none
    onset: np.ndarray  # the same, but for a two-sided wavelet
    upward: np.ndarray
    log_period: np.ndarray  # over the period that the picture assumed
    log_snr: np.ndarray
    two_sided: np.float32


def example(chance, gather, first, period, cells, sign, traces):
    """From either end of the line, and padded to so many `traces`."""
    order, count = slice(None, None, chance.sign()), len(gather.samples)
    place, in_metres = gather.place[order], not chance.odds(UNSURVEYED)
    start, line = np.full(count, gather.start), np.zeros(count, int)
    record = Record(sign * gather.samples[order], gather.interval, start, place, line, in_metres)
    arrival = ((gather.onset - first) * CELLS / period)[order]
    ratio = gather.periods[order] / period

    def padded(values, filling):
        room = [(0, traces - count)] + [(0, 0)] * (values.ndim - 1)
        return np.pad(values.astype("f4"), room, constant_values=filling)

    return Example(
        padded(network_input(record, first[order], period, cells), 0),
        padded(arrival, np.nan),
        padded(arrival - gather.two_sided * SIDE_LOBE * CELLS * ratio, np.nan),
        padded(sign * gather.polarity[order] > 0, 0),
        padded(np.log(ratio), 0),
        padded(np.log((gather.snr * gather.samples.any(axis=1))[order].clip(*SNR_RANGE)), 0),
        np.float32(gather.two_sided),
    )


def rough_guide(chance, gather):
    """In seconds. It may lack the stations' delays, jump, stray at far offsets, or miss."""
    time = np.nan_to_num(gather.onset / gather.period, nan=gather.start / gather.period + 4)
    count = len(time)
    lag = np.nan_to_num(gather.slower - gather.onset) / gather.period
    if np.median(lag) < 1 < lag.max() and chance.odds(0.6):  # it goes on along a slower branch
        time += lag
    elif chance.odds(0.08):
        time += np.minimum(lag, 4)
    if chance.odds(0.3):  # closely, as when traces are stacked along it
        time += chance.scale(0.02, 0.4) * chance.normal(1)
        return (time + chance.scale(0.01, 0.1) * chance.normal(count)) * gather.period
    if chance.odds(0.5):
        time = np.convolve(np.pad(time, 2, "reflect", reflect_type="odd"), [0.2] * 5, "valid")
    time += chance.scale(0.01, 0.15) * chance.normal(count)
    time += chance.scale(0.05, 0.8) * chance.wander(count, chance.scale(4, 30))
    time += chance.odds(0.3) * 0.5 * np.cumsum(chance.some(count, 0.04) * chance.normal(count))
    time += chance.odds(0.2) * chance.some(count, 0.06) * chance.normal(count)
    offset = np.abs(gather.place)
    beyond = np.maximum(offset / offset.max() - chance.between(0, 0.8), 0)
    time += chance.odds(0.5) * beyond * chance.scale(0.7, 10) * _sides(chance, gather)
    reach = chance.rng.choice([0.6, 2.0, 8], p=(0.6, 0.34, 0.06))
    return (time + chance.between(-reach, reach)) * gather.period


def _sides(chance, gather):
    """A random factor for each side of the shot."""
    return chance.normal(2)[(gather.place > 0).astype(int)]


def window_example(chance, gather, traces):
    period = gather.period * chance.factors(1, SCALE_SCATTER)[0]
    first = rough_guide(chance, gather) - WINDOW_LEAD * period
    wrong = chance.odds(WRONG_POLARITY[gather.two_sided])
    sign = np.sign(gather.polarity.sum() + 0.5) * (-1 if wrong else 1)
    return example(chance, gather, first, period, WINDOW_CELLS, np.float32(sign), traces)


def examples(seed, traces, cells):
    """One of a whole record, and then some of its windows."""
    chance = Chance([*seed, 1])
    scatter = WILD_SCATTER if chance.odds(WILD) else SCALE_SCATTER
    cells_a_period = np.clip(CELLS * chance.factors(1, scatter)[0], *CELL_RANGE)
    short_by = chance.rng.integers(WHOLE.trace_multiple + 2) * chance.odds(0.3)  # it is padded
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
