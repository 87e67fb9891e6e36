"""What a user would run in place of each command. Each gives its seconds, and what it found."""

import itertools
import sys
import time
import warnings

import numpy as np

from seisproc.methods.lowfreq import sparse
from seisproc.methods.lowfreq.prepare import Given, prepare
from seisproc.methods.lowfreq.volume import Volume
from seisproc.methods.lowfreq.wavelet import Axis, Wavelet
from seisproc.settings import LowfreqSettings

OBSPY_AIC = """
import sys, numpy, obspy
from obspy.signal.trigger import aic_simple
stream = obspy.read(sys.argv[1], format="SEGY")
samples = [1 + aic_simple(trace.data)[1:-2].argmin() for trace in stream]
numpy.save(sys.argv[2], numpy.array(samples) * stream[0].stats.delta)
"""
PYGIMLI = """
import sys, numpy
from pygimli.physics import traveltime
picks = traveltime.load(sys.argv[1])
manager = traveltime.TravelTimeManager(picks)
manager.invert(secNodes=2, lam=20, vTop=500, vBottom=3000, verbose=False)
numpy.save(sys.argv[2], numpy.array(manager.inv.response) - numpy.array(picks["t"]))
"""


def obspy_command(source, target):
    return [sys.executable, "-c", OBSPY_AIC, source, target]


def scipy_svi(line):
    """Both sums over the pairs on one side of one shot, scaled to both sides of all shots."""
    from scipy.signal import fftconvolve

    side = line.samples[(line.shot == 1) & (line.receiver - line.source >= 80)].astype(np.float32)
    rebuilt, count = np.zeros_like(side), side.shape[1]
    began = time.perf_counter()
    for a, b in itertools.combinations(range(len(side)), 2):
        virtual = fftconvolve(side[b], side[a][::-1])[count - 1 :]
        rebuilt[b] += fftconvolve(virtual, side[a])[:count]
    return (time.perf_counter() - began) * 2 * line.shot.max()


def pylops_interpolation(gathers):
    from pylops.waveeqprocessing import SeismicInterpolation

    found, began = [], time.perf_counter()
    with warnings.catch_warnings(action="ignore"):
        for data in gathers:
            live = np.flatnonzero(data.any(axis=1))
            options = {
                "kind": "fk",
                "nffts": data.shape,
                "sampling": (10, 0.004),
                "niter": 60,
                "eps": 4 * data.std(),
            }
            found.append(SeismicInterpolation(data[live], len(data), live, **options)[0].real)
    return time.perf_counter() - began, np.array(found)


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
