"""The air wave: it travels at the speed of sound, and is far shriller than the ground's arrival."""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals.alignment import FINE
from seisproc.core.arrivals.onsets import SOUND
from seisproc.core.arrivals.records import Record

SOUND_RANGE = 0.06  # its speed varies by this share with frost, heat and wind
WIDTH = 1 / 4  # periods over which it is heard
LOW_CUT, WIDE_CUT = 1.5, 8.0  # times the dominant frequency
SHRILL = 0.25  # share of its energy below the lower cut, at most


def at_speed_of_sound(times: Array, offset: Array, period: float) -> Array:
    sound = offset / SOUND
    return np.abs(times - sound) < SOUND_RANGE * sound + WIDTH * period


def is_shrill(record: Record, period: float) -> Array:
    """The traces on which something shrill, and little else, comes when sound would."""
    window = record.offset / SOUND, period / FINE, round(WIDTH * FINE)
    low, wide = (
        record.cut(*window, cut / period).var(axis=1, dtype=float) for cut in (LOW_CUT, WIDE_CUT)
    )
    return low < SHRILL * wide
