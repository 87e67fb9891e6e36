"""Batches of pictures and their answers, from the project's generator alone."""

from typing import NamedTuple

import numpy as np

from seisproc.core.arrivals.network import TRACE_MULTIPLE
from seisproc.core.arrivals.picture import CELLS, picture
from seisproc.core.arrivals.records import Record
from seisproc.synthetic.field.gathers import field_gather

# Traces and cells of a picture, and how many make a batch. Records come in all these shapes.
SHAPES = (
    (24, 96, 16),
    (48, 96, 8),
    (48, 64, 12),
    (24, 192, 8),
    (48, 128, 6),
    (96, 128, 4),
    (16, 128, 12),
    (40, 256, 4),
)
SCALE_SCATTER, WILD_SCATTER, WILD = 0.2, 0.6, 0.25  # in log period: a guess is sometimes far off
CELL_RANGE = (3.5, 24)  # cells a period


class Example(NamedTuple):
    picture: np.ndarray
    onset: np.ndarray  # in cells; NaN where the picture holds none
    log_period: np.float32  # over the period that the picture assumed
    two_sided: np.float32


def example(seed, traces, cells):
    rng = np.random.default_rng([*seed, 1])
    scatter = WILD_SCATTER if rng.random() < WILD else SCALE_SCATTER
    cells_a_period = np.clip(CELLS * np.exp(scatter * rng.standard_normal()), *CELL_RANGE)
    short_by = rng.integers(TRACE_MULTIPLE) * (rng.random() < 0.3)  # padding must be familiar too
    gather = field_gather(seed, traces - short_by, cells, cells_a_period)
    order = slice(None, None, rng.choice([1, -1]))
    count, step = len(gather.samples), gather.period / cells_a_period
    start, unused = np.full(count, gather.start), np.zeros(count)
    record = Record(gather.samples[order], gather.interval, start, unused, unused)
    image = picture(record, gather.place[order], gather.start, CELLS * step, cells)
    onset = (gather.onset[order] - gather.start) / step
    return Example(
        np.pad(image, ((0, short_by), (0, 0), (0, 0))),
        np.pad(onset, (0, short_by), constant_values=np.nan).astype("f4"),
        np.float32(np.log(cells_a_period / CELLS)),
        np.float32(gather.two_sided),
    )


def batch(seed, step):
    """The same for the same seed and step, so that training can stop and go on."""
    traces, cells, count = SHAPES[step % len(SHAPES)]
    examples = [example((seed, step, n), traces, cells) for n in range(count)]
    return Example(*map(np.stack, zip(*examples)))
