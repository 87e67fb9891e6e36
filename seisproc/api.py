"""The four methods on arrays. Times are in seconds and lengths in metres; dead traces are zeros."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisproc.arrays import Samples, labels
from seisproc.core.lowfreq.expand import expand
from seisproc.core.lowfreq.section import Section, prepare
from seisproc.core.lowfreq.wavelet import Axis, Wavelet
from seisproc.core.lowfreq.wells import Well
from seisproc.core.picking.rough import Shots
from seisproc.core.picking.survey import Picks, pick_survey
from seisproc.core.reconstruct.panel import Reconstruction, reconstruct_panel
from seisproc.core.spread import Spread
from seisproc.core.svi.plan import make_plan
from seisproc.core.svi.survey import enhance_survey
from seisproc.core.tasks import run_here
from seisproc.errors import InputError
from seisproc.settings import LowfreqSettings, PickSettings, ReconstructSettings, SviSettings


class Broadband(NamedTuple):
    samples: Samples
    reflectivity: Samples
    impedance: Samples
    holdout_correlation: float


def _checked(samples: ArrayLike, *dimensions: int) -> Samples:
    data = np.asarray(samples, np.float32)
    if data.ndim not in dimensions or not data.size or not np.isfinite(data).all():
        raise InputError(f"samples must be finite, with {' or '.join(map(str, dimensions))} axes and time last")
    return data


def _check_interval(interval: float) -> None:
    if not 0 < interval < 1:
        raise InputError(f"the sample interval must be in seconds, between 0 and 1, not {interval!r}")


def _checked_well(well: Well, shape: tuple[int, ...]) -> Well:
    times, log = np.asarray(well.times, float), np.asarray(well.log_impedance, float)
    if len(well.cell) != len(shape) or not all(0 <= at < size for at, size in zip(well.cell, shape)):
        raise InputError(f"{well.name}: its cell {well.cell} is not within {shape}")
    if times.shape != log.shape or times.size < 2 or not ((np.diff(times) > 0).all() and (np.abs(log) < 50).all()):
        raise InputError(f"{well.name}: needs rising times, and the natural logarithm of impedance at each")
    return replace(well, times=times, log_impedance=log)


def _shots(samples: ArrayLike, interval: float, source: ArrayLike, receiver: ArrayLike, start: float) -> Shots:
    _check_interval(interval)
    data, ends = _checked(samples, 2), [np.asarray(places, float) for places in (source, receiver)]
    if any(places.shape not in ((len(data),), (len(data), 2)) for places in ends):
        raise InputError("source and receiver must hold x, or x and y, for each trace")
    plan = [places if places.ndim == 2 else np.outer(places, [1, 0]) for places in ends]
    return Shots(data.__getitem__, interval, np.full(len(data), start), Spread(labels(*plan[0].T), plan[0], plan[1]))


def pick(
    samples: ArrayLike, interval: float, source: ArrayLike, receiver: ArrayLike, *,
    start: float = 0.0, settings: PickSettings | None = None,
) -> Picks:  # fmt: skip
    """First breaks of (trace, sample) data. Traces with one source position are one shot."""
    return pick_survey(_shots(samples, interval, source, receiver, start), settings or PickSettings())


def svi(
    samples: ArrayLike, interval: float, source: ArrayLike, receiver: ArrayLike, *,
    start: float = 0.0, settings: SviSettings | None = None,
) -> Samples:  # fmt: skip
    """The same traces with their head waves lifted out of noise."""
    shots, settings = _shots(samples, interval, source, receiver, start), settings or SviSettings()
    enhanced = np.empty(np.shape(samples), np.float32)
    for record in enhance_survey(shots, make_plan(shots, settings, None, run_here), settings, run_here):
        enhanced[record.rows] = record.samples
    return enhanced


def reconstruct(samples: ArrayLike, *, settings: ReconstructSettings | None = None) -> Reconstruction:
    """A gather (trace, sample) or cube (inline, crossline, sample) with its zero traces filled."""
    return reconstruct_panel(_checked(samples, 2, 3), settings or ReconstructSettings())


def lowfreq_expand(
    samples: ArrayLike, interval: float, *, wells: Sequence[Well] = (),
    wavelet: ArrayLike | None = None, settings: LowfreqSettings | None = None,
) -> Broadband:  # fmt: skip
    """A line or cube with its low band restored. `wavelet` has the traces' interval and time 0 in its middle."""
    _check_interval(interval)
    data = _checked(samples, 2, 3)
    logs = [_checked_well(well, data.shape[:-1]) for well in wells]
    axis, given = Axis(data.shape[-1], interval), None
    if wavelet is not None:
        shape = _checked(wavelet, 1)
        given = Wavelet.from_series(axis, interval * (np.arange(len(shape)) - len(shape) // 2), shape)
    section, everywhere = Section(data.__getitem__, data.shape[:-1]), (slice(None),) * (data.ndim - 1)
    prepared = prepare(section, axis, logs, given, settings or LowfreqSettings(), np.ones(axis.count, bool))
    result = expand(data, prepared.model, prepared.guides(everywhere))
    return Broadband(result.samples, result.reflectivity, result.impedance, prepared.holdout_correlation)
