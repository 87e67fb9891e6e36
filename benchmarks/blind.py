"""Blind tests of `lowfreq-expand`, for its page. The argument is the folder of public data."""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import ndimage

import faulted
import seisproc
from seisproc.core.numerics.filters import ramp
from seisproc.core.numerics.robust import correlation
from seisproc.core.rocks import reflectivity
from seisproc.methods.lowfreq.wavelet import Axis, Wavelet, whitening
from surveys import read
from tables import heading, row

INTERVAL, CUT, JUDGED, AWAY = 0.004, (11, 14), (5, 10), 20  # seconds, hertz, hertz and traces


def band(axis, low, high):
    return axis.above(low - 0.5, low + 0.5) - axis.above(high - 0.5, high + 0.5)


class CutLine(NamedTuple):
    """A field line less its lowest band. Its wells are its own uncut traces, whitened."""

    name: str
    whole: np.ndarray

    def expanded(self, wells):
        """The correlation in that band, with times balanced; and the holdout's."""
        (traces, count), rng = self.whole.shape, np.random.default_rng(0)
        axis, time = Axis(count, INTERVAL), np.arange(count)
        tapered = self.whole * ramp(np.minimum(time, time[::-1]) / 20) / self.whole.std()
        data = axis.filter(tapered, axis.above(*CUT)) + rng.normal(0, 0.05, tapered.shape)
        white = axis.filter(tapered, whitening(Wavelet.from_data(axis, tapered).spectrum))
        places = [(2 * n + 1) * traces // (2 * wells) for n in range(wells)]
        logs = [seisproc.Well(INTERVAL * time, np.cumsum(white[n]) / 30, (n,)) for n in places]
        found = seisproc.lowfreq_expand(data, INTERVAL, wells=logs)
        away = (np.abs(np.arange(traces)[:, None] - places) >= AWAY).all(axis=1)
        pair = axis.filter(np.array([found.samples, tapered])[:, away], band(axis, *JUDGED))
        pair /= np.sqrt(ndimage.gaussian_filter1d(np.mean(pair[1] ** 2, axis=0), 30))
        return correlation(*pair[..., count // 6 : -20]), found.holdout_correlation


def cut_lines(folder):
    yield CutLine("Penobscot", read(folder / "wells/penobscot_xl1155.sgy")[100:500, :700])
    yield CutLine("F3", read(folder / "wells/f3/f3_il362.sgy")[200:700])


def field(folder):
    heading("Line", "No well", "One well", "Three wells")
    for line in cut_lines(folder):
        row(line.name, *("{:.2f} ({:.2f})".format(*line.expanded(n)) for n in (0, 1, 3)))


def guides():
    axis, lines = Axis(faulted.SAMPLES, faulted.INTERVAL), [*map(faulted.faulted_line, (1, 2, 3))]
    bands = 1 - axis.above(1.5, 2.5), band(axis, 2, 8)
    heading("Given", "0-2 Hz", "2-8 Hz")
    for names in [], ["horizons"], ["velocity"], ["horizons", "velocity"]:
        scores = []
        for line in lines:
            log, given = line.log_impedance[faulted.WELL], {n: getattr(line, n) for n in names}
            well = seisproc.Well(axis.interval * np.arange(axis.count), log, (faulted.WELL,))
            found = seisproc.lowfreq_expand(line.samples, axis.interval, wells=[well], **given)
            pair = np.array([found.samples, reflectivity(line.log_impedance)])
            scores.append([correlation(*axis.filter(pair, response)) for response in bands])
        row(", ".join(["A well", *names]), *(f"{score:.2f}" for score in np.mean(scores, axis=0)))


if __name__ == "__main__":
    field(Path(sys.argv[1]))
    guides()
