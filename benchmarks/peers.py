"""What a user would run in place of each command. Each gives its seconds, and what it found."""

import sys
import time
import warnings

import numpy as np

from seisproc.methods.lowfreq import sparse
from seisproc.methods.lowfreq.prepare import Given, prepare
from seisproc.methods.lowfreq.volume import Volume
from seisproc.methods.lowfreq.wavelet import Axis, Wavelet
from seisproc.settings import LowfreqSettings

WINDOW = 0.03, 0.04  # seconds before and after a rough time, as a user would draw them
SWAMPED = 3  # times the usual trace's amplitude, from which a user would kill it
THRESHOLDS = 0.03, 0.1, 0.3, 1  # of PyLops, in standard deviations; the best on one gather is used

OBSPY_AIC = f"""
import sys, numpy, obspy
from obspy.signal.trigger import aic_simple
stream, rough = obspy.read(sys.argv[1], format="SEGY"), numpy.load(sys.argv[2])
traces, interval = numpy.array([trace.data for trace in stream]), stream[0].stats.delta
turns = numpy.outer(interval * numpy.arange(traces.shape[1]), [float(hz) for hz in sys.argv[4:]])
tones = numpy.hstack([numpy.cos(2 * numpy.pi * turns), numpy.sin(2 * numpy.pi * turns)])
traces -= (traces @ numpy.linalg.pinv(tones).T) @ tones.T
first, last = ((rough + side).clip(0) // interval for side in ({-WINDOW[0]}, {WINDOW[1]}))
windows = (trace[int(a) : int(b)] for trace, a, b in zip(traces, first, last))
samples = first + [1 + aic_simple(window)[1:-2].argmin() for window in windows]
numpy.save(sys.argv[3], samples * interval)
"""
PYGIMLI = """
import sys, numpy
from pygimli.physics import traveltime
picks = traveltime.load(sys.argv[1])
manager = traveltime.TravelTimeManager(picks)
manager.invert(secNodes=2, lam=20, vTop=500, vBottom=3000, verbose=False)
numpy.save(sys.argv[2], numpy.array(manager.inv.response) - numpy.array(picks["t"]))
"""


def rough_times(line):
    """The mean true time at each offset: the best curve that a user could draw."""
    offset = np.unique(np.abs(line.receiver - line.source), return_inverse=True)[1]
    return (np.bincount(offset, line.onset) / np.bincount(offset))[offset]


def obspy_command(source, line, target, hums=()):
    """AIC in a window round the rough times, after the tones of `hums` are subtracted."""
    np.save("rough.npy", rough_times(line))
    return [sys.executable, "-c", OBSPY_AIC, source, "rough.npy", target, *hums]


def numpy_svi(line, hums, min_offset):
    """The paper's two sums, as products of matrices, on muted traces whose hum is subtracted."""
    began, count = time.perf_counter(), line.samples.shape[1]
    times = line.interval * np.arange(count)
    turns = 2 * np.pi * np.outer(times, hums)
    tones = np.hstack([np.cos(turns), np.sin(turns)])
    quiet = line.samples - (line.samples @ np.linalg.pinv(tones).T) @ tones.T
    after = times - rough_times(line)[:, None]
    spectra = np.fft.rfft((quiet * (after > -WINDOW[0]) * (after < WINDOW[1])).astype(np.float32))
    station, rebuilt = np.unique(line.receiver, return_inverse=True)[1], np.zeros_like(spectra)
    ahead = line.receiver - line.source
    for side in (ahead >= min_offset, ahead <= -min_offset):
        cells = line.shot[side], station[side]
        table = np.zeros((line.shot.max() + 1, station.max() + 1), np.complex64)
        for n, values in enumerate(spectra[side].T):
            table[cells] = values
            rebuilt[side, n] = (table @ (table.conj().T @ table))[cells]
    samples = np.where(np.abs(ahead)[:, None] < min_offset, quiet, np.fft.irfft(rebuilt, count))
    return time.perf_counter() - began, samples


def pylops_interpolation(gathers, threshold):
    from pylops.waveeqprocessing import SeismicInterpolation

    found, began = [], time.perf_counter()
    with warnings.catch_warnings(action="ignore"):
        for data in gathers:
            size = data.std(axis=1)
            live = np.flatnonzero((size > 0) & (size < SWAMPED * np.median(size[size > 0])))
            options = {
                "kind": "fk",
                "nffts": data.shape,
                "sampling": (10, 0.004),
                "niter": 60,
                "eps": threshold * data[live].std(),
            }
            found.append(SeismicInterpolation(data[live], len(data), live, **options)[0].real)
    return time.perf_counter() - began, np.array(found)


def best_threshold(gather, clean):
    errors = [np.std(pylops_interpolation([gather], one)[1][0] - clean) for one in THRESHOLDS]
    return THRESHOLDS[np.argmin(errors)]


def pylops_fista(data, every):
    """In single precision, on one trace in `every`, until it reaches seisproc's objective."""
    from pylops.optimization.sparsity import fista
    from pylops.signalprocessing import Convolve1D

    axis = Axis(data.shape[1], 0.002)
    section, wavelet = Volume(data.__getitem__, data.shape[:1]), Wavelet.ricker(axis, 30)
    model = prepare(section, axis, Given([], wavelet), LowfreqSettings()).model
    traces = data[::every] / np.float32(model.unit)
    pulse = np.roll(np.fft.irfft(wavelet.spectrum), 25)[:51].astype(np.float32)
    operator = Convolve1D(traces.shape, pulse, offset=25, dtype="float32")

    def objective(series):
        return (
            np.sum((operator @ series.ravel() - traces.ravel()) ** 2) / 2
            + model.sparsity * np.abs(series).sum()
        )

    def solve(steps, **options):
        weight = 2 * float(model.sparsity)
        return fista(operator, traces.ravel(), niter=steps, eps=weight, alpha=1, tol=0, **options)[
            0
        ]

    ours, theirs = objective(sparse.invert(axis, wavelet.spectrum, traces, model.sparsity)), []
    solve(300, callback=lambda series: theirs.append(objective(series)))
    steps = 1 + np.flatnonzero(np.array(theirs) <= ours)[0]
    began = time.perf_counter()
    series = solve(steps)
    assert series.dtype == np.float32
    return (time.perf_counter() - began) * every, series.reshape(traces.shape)


def pygimli_command(source, target):
    """It stops when it fits the picks to their stated error. `target` gets the residuals."""
    return [sys.executable, "-c", PYGIMLI, source, target]
