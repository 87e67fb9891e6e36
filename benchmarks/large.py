"""Write a 3-D survey of five million traces to standard output, to time `pick | statics` on it.

With the statics' CSV as its argument, it gives their error instead.
"""

import csv
import sys

import numpy as np

from seisproc.io.output import Outputs
from seisproc.io.seismic.fileheader import FileHeader
from seisproc.io.seismic.writer import TraceWriter
from seisproc.survey.traces import Traces
from seisproc.synthetic import refraction
from seisproc.synthetic.nearsurface import NearSurface

EARTH = NearSurface(thicknesses=(15.0,), wavelength=900.0)
STATION, BETWEEN_LINES = 20.0, 120.0  # metres
CHANNELS, LIVE_LINES = 100, 10  # of a shot's patch
SALVOS, SHOTS_A_SALVO = 50, 100
COUNT, INTERVAL, NOISE = 400, 0.002, 0.03


def record(number, rng):
    salvo, step = divmod(number, SHOTS_A_SALVO)
    first_station, first_line = 4 * salvo, step // 3
    x = STATION * (first_station + np.arange(CHANNELS))
    y = BETWEEN_LINES * (first_line + np.arange(LIVE_LINES))
    receiver = EARTH.ground(np.c_[np.tile(x, LIVE_LINES), np.repeat(y, CHANNELS)]).round(2)
    middle = [x.mean(), y.mean() + BETWEEN_LINES / 3 * (step % 3 - 1)]
    source = EARTH.ground(np.array([middle])).round(2).repeat(len(receiver), axis=0)
    samples = refraction.pulse(INTERVAL * np.arange(COUNT) - EARTH.times(source, receiver)[:, None])
    samples += NOISE * rng.standard_normal(samples.shape, np.float32)
    places = dict(zip(("sx", "sy", "selev", "gx", "gy", "gelev"), np.hstack([source, receiver]).T))
    channel = 1 + np.arange(len(receiver))
    return Traces.build(samples, INTERVAL, fldr=number + 1, tracf=channel, **places)


def write():
    rng = np.random.default_rng(0)
    with Outputs() as outputs:
        writer = TraceWriter(outputs.open("-"), FileHeader(), "benchmark")
        for number in range(SALVOS * SHOTS_A_SALVO):
            writer.write(record(number, rng))


def score(path):
    with open(path) as file:
        rows = list(csv.DictReader(file))
    *places, static, datum = np.array(
        [[row[name] for row in rows] for name in ("x", "y", "z", "static_ms", "datum_m")], float
    )
    error = static - 1e3 * EARTH.statics(np.transpose(places), datum[0])
    print(f"{len(rows)} stations: mean error {error.mean():.2f} ms, scatter {error.std():.2f} ms")


if __name__ == "__main__":
    score(sys.argv[1]) if sys.argv[1:] else write()
