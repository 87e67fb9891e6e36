"""What a user would run in place of each command. `speed.py` starts each in a process of its own.

Each prints the seconds that the whole job takes, after its imports, and saves what it found.
"""

import itertools
import sys
import time

import numpy as np
import segyio

from seisproc.synthetic.reflection import ricker


def read(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:]


def obspy_aic(path):
    import obspy
    from obspy.signal.trigger import aic_simple

    began = time.perf_counter()
    stream = obspy.read(path, format="SEGY")
    times = [aic_simple(trace.data)[1:-1].argmin() * trace.stats.delta for trace in stream]
    return time.perf_counter() - began, times


if __name__ == "__main__":
    seconds, result = globals()[sys.argv[1]](sys.argv[2])
    np.save(sys.argv[3], result)
    print(seconds)
