"""A folded section with known reflectivity, for the tests of `lowfreq-expand`."""

import numpy as np

from seisproc.core.numerics.robust import correlation
from seisproc.core.rocks import reflectivity
from seisproc.methods.lowfreq.wavelet import Axis
from seisproc.synthetic.reflection import folded_earth, recorded

AXIS, EARTH = Axis(400, 0.002), folded_earth(1, layers=120)
DATA, TIMES = recorded(reflectivity(EARTH), 0.002, 10, 1), 0.002 * np.arange(400)


def low_band_match(found, earth=EARTH):
    band = AXIS.above(0.5, 1.5) - AXIS.above(5, 7)
    return correlation(AXIS.filter(found, band), AXIS.filter(reflectivity(earth), band))
