"""A refraction line with known onsets, for the tests of `pick` and `svi`."""

import numpy as np

from seisproc.core.numerics.robust import correlation
from seisproc.synthetic.refraction import rolling_line

LINE = rolling_line(1)
FAR = np.abs(LINE.receiver - LINE.source) >= 80


def arguments(line):
    return line.samples, line.interval, line.source, line.receiver


def likeness(line, enhanced, rows):
    after = line.interval * np.arange(enhanced.shape[1]) - line.onset[:, None]
    window = (after > -0.02) & (after < 0.035)
    return correlation(enhanced * window, line.samples * window, axis=1)[rows]
