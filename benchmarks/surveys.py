"""Generated inputs for the benchmarks, and how well an output answers each."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import segyio

from seisproc.core.numerics.robust import correlation, snr_db
from seisproc.core.rocks import reflectivity
from seisproc.io.output import Outputs
from seisproc.io.seismic.fileheader import FileHeader
from seisproc.io.seismic.writer import TraceWriter
from seisproc.io.sgt import Sgt, sgt_text
from seisproc.methods.lowfreq.wavelet import Axis
from seisproc.survey.traces import Traces
from seisproc.synthetic import reflection, refraction
from seisproc.synthetic.files import line_traces
from seisproc.synthetic.nearsurface import NearSurface, within_reach


def read(path):
    with segyio.open(str(path), ignore_geometry=True) as file:
        return file.trace.raw[:]


def low_band_match(found, truth):
    """Correlation from 1 to 6 Hz, at 2 ms."""
    axis = Axis(found.shape[-1], 0.002)
    return float(
        correlation(*axis.filter(np.array([found, truth]), axis.above(0.5, 1.5) - axis.above(5, 7)))
    )


def arrival_likeness(clean, samples):
    """Each trace's correlation with the clean one, about its first arrival."""
    after = clean.interval * np.arange(samples.shape[1]) - clean.onset[:, None]
    window = (after > -0.02) & (after < 0.035)
    return correlation(samples * window, clean.samples * window, axis=1)


class Survey:
    def write(self, path, copies=1):
        """Copies follow one another along the line."""
        with Outputs() as outputs:
            writer = TraceWriter(outputs.open(str(path)), FileHeader(), "benchmark")
            for n in range(copies):
                writer.write(self.copy(n))
        os.sync()  # or the disk would still be busy while a command is timed
        return path


@dataclass
class Shots(Survey):
    clean: refraction.RefractionLine
    line: refraction.RefractionLine

    @classmethod
    def make(cls, shots, hum_db=None, channels=240, count=1000):
        clean = refraction.rolling_line(1, shots, channels, count)
        return cls(clean, clean if hum_db is None else refraction.with_hum(clean, hum_db, 80, 1))

    def copy(self, n):
        line, along = self.line, n * (self.line.receiver.max() + 10)
        shot = line.shot + n * line.shot.max()
        return line_traces(
            replace(line, shot=shot, source=line.source + along, receiver=line.receiver + along)
        )

    def write_statics(self, path, copies=1):
        """Random ones, to a microsecond, for every station of so many copies."""
        rng, rows = np.random.default_rng(0), ["kind,x,static_ms\n"]
        along = np.arange(copies)[:, None] * (self.line.receiver.max() + 10)
        for kind, places in {"source": self.line.source, "receiver": self.line.receiver}.items():
            for x in np.unique(np.unique(places) + along):
                rows.append(f"{kind},{x},{rng.normal(-10, 4):.3f}\n")
        Path(path).write_text("".join(rows))
        return path

    def picked(self, times):
        return f"{np.mean(np.abs(times - self.line.onset) <= 0.004):.1%} within 4 ms"

    def likeness(self, samples):
        return f"correlation {arrival_likeness(self.clean, samples).mean():.2f}"


class Gathers(Survey):
    def __init__(self):
        self.clean = np.array([reflection.shot_gather(seed, 256, 512) for seed in range(20)])
        self.data = np.array(
            [reflection.damaged(clean, seed) for seed, clean in enumerate(self.clean)]
        )

    def copy(self, n):
        shot, channel = np.divmod(np.arange(20 * 256), 256)
        return Traces.build(
            self.data.reshape(-1, 512), 0.004, fldr=1 + shot + 20 * n, tracf=1 + channel
        )

    def snr(self, samples):
        return f"{snr_db(self.clean, samples.reshape(self.clean.shape)):.1f} dB"


class Stack(Survey):
    def __init__(self):
        self.truth = reflectivity(reflection.folded_earth(1, 10_000, 1000, layers=60))
        self.data = reflection.recorded(self.truth, 0.002, 10, 1)

    def copy(self, n):
        return Traces.build(self.data[:: (-1) ** n], 0.002, cdp=1 + np.arange(10_000) + 10_000 * n)


def picked_line(path, stations=120, scatter=5e-4):
    """An .sgt of three layers under relief, with a shot at every third station."""
    earth = NearSurface((500, 1400, 2800), (4, 10), wavelength=150)
    pegs = earth.ground(np.c_[2.0 * np.arange(stations), np.zeros(stations)])
    source, receiver = within_reach(pegs[::3], pegs, 150)
    apart = source[:, 0] != receiver[:, 0]
    source, receiver = source[apart], receiver[apart]
    time = np.random.default_rng(0).normal(earth.times(source, receiver), scatter)
    picks = Sgt(source[:, ::2], receiver[:, ::2], time)
    Path(path).write_text(sgt_text(picks, np.full(len(time), scatter)))
    return path
