"""Reflection data: `reconstruct` and `lowfreq_expand`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisproc.api.checks import check_interval, checked, in_plan
from seisproc.arrays import Array, Samples
from seisproc.core.lowfreq.impedance import GARDNER
from seisproc.core.lowfreq.prepare import FromVelocity, Given, prepare
from seisproc.core.lowfreq.section import Section
from seisproc.core.lowfreq.wavelet import Axis, Wavelet
from seisproc.core.lowfreq.wells import Well
from seisproc.core.reconstruct.panel import Reconstruction, reconstruct_panel
from seisproc.core.reconstruct.prestack.places import Places
from seisproc.core.reconstruct.prestack.survey import FEWEST_RECORDED, reconstruct_survey
from seisproc.errors import InputError
from seisproc.settings import (
    LowfreqSettings,
    ReconstructSettings,
)

LARGEST_LOG_IMPEDANCE = 50  # rock is near 16, so more than this is impedance itself


class Broadband(NamedTuple):
    samples: Samples
    reflectivity: Samples
    impedance: Samples
    holdout_correlation: float


def reconstruct(
    samples: ArrayLike,
    *,
    source: ArrayLike | None = None,
    receiver: ArrayLike | None = None,
    settings: ReconstructSettings | None = None,
) -> Reconstruction:
    """A gather (trace, sample) or cube (inline, crossline, sample) with its zero traces filled.

    With each trace's `source` and `receiver`, it is a prestack survey, and is filled across shots.
    """
    settings = settings or ReconstructSettings()
    if source is None and receiver is None:
        return reconstruct_panel(checked(samples, 2, 3), settings).result
    data = checked(samples, 2)
    if settings.needs_gathers or data.any(axis=1).sum() < FEWEST_RECORDED:
        raise InputError(f"across shots, it needs the default method and {FEWEST_RECORDED} traces")
    places = Places(in_plan(source, len(data)), in_plan(receiver, len(data)))
    return reconstruct_survey(data, places, settings.keep_recorded)


def lowfreq_expand(
    samples: ArrayLike,
    interval: float,
    *,
    wells: Sequence[Well] = (),
    wavelet: ArrayLike | None = None,
    horizons: Sequence[ArrayLike] = (),
    velocity: ArrayLike | None = None,
    settings: LowfreqSettings | None = None,
) -> Broadband:
    """A line or cube with its low band restored.

    `wavelet` has the traces' interval, and time 0 in its middle. A horizon has seconds after the
    first sample for each trace, and NaN in its gaps. `velocity` has an interval velocity for each
    sample.
    """
    check_interval(interval)
    data = checked(samples, 2, 3)
    section = Section(data.__getitem__, data.shape[:-1])
    axis = Axis(data.shape[-1], interval)
    logs = [_checked_well(well, section.shape) for well in wells]
    centred = None if wavelet is None else _centred_wavelet(axis, wavelet)
    picked = _horizons(horizons, section.shape) / interval
    given = Given(logs, centred, None, picked, _velocities(velocity, data.shape))
    prepared = prepare(section, axis, given, settings or LowfreqSettings())
    result = prepared.expanded(section, (slice(None),) * len(section.shape))
    trust = prepared.holdout.correlation
    return Broadband(result.samples, result.reflectivity, result.impedance, trust)


def _checked_well(well: Well, shape: tuple[int, ...]) -> Well:
    inside = all(0 <= at < size for at, size in zip(well.cell, shape))
    if len(well.cell) != len(shape) or not inside:
        raise InputError(f"{well.name}: its cell {well.cell} is not within {shape}")
    times = np.asarray(well.times, float)
    log = np.asarray(well.log_impedance, float)
    rising = times.shape == log.shape and times.size > 1 and (np.diff(times) > 0).all()
    if not (rising and (np.abs(log) < LARGEST_LOG_IMPEDANCE).all()):
        raise InputError(
            f"{well.name}: needs rising times, and the natural logarithm of impedance at each"
        )
    return replace(well, times=times, log_impedance=log)


def _centred_wavelet(axis: Axis, wavelet: ArrayLike) -> Wavelet:
    amplitudes = checked(wavelet, 1)
    lags = np.arange(len(amplitudes)) - len(amplitudes) // 2
    return Wavelet.from_series(axis, axis.interval * lags, amplitudes)


def _horizons(horizons: Sequence[ArrayLike], shape: tuple[int, ...]) -> Array:
    if any(np.shape(one) != shape for one in horizons):
        raise InputError(f"each horizon must have a time for each trace, in the shape {shape}")
    return np.moveaxis(np.array(horizons, float).reshape(len(horizons), *shape), 0, -1)


def _velocities(velocity: ArrayLike | None, shape: tuple[int, ...]) -> dict[str, FromVelocity]:
    if velocity is None:
        return {}
    if (speeds := np.asarray(velocity, np.float32)).shape != shape or not (speeds > 0).all():
        raise InputError(f"velocity must be positive, with the samples' shape {shape}")
    return {"interval": (GARDNER * np.log(speeds)).__getitem__}
