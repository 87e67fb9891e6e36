"""The methods on arrays. Times are in seconds and lengths in metres; dead traces are zeros."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisproc.arrays import Array, Samples, labels
from seisproc.core.arrivals.records import Shots
from seisproc.core.lowfreq.expand import expand
from seisproc.core.lowfreq.impedance import GARDNER
from seisproc.core.lowfreq.prepare import FromVelocity, Given, prepare
from seisproc.core.lowfreq.section import Section
from seisproc.core.lowfreq.wavelet import Axis, Wavelet
from seisproc.core.lowfreq.wells import Well
from seisproc.core.picking.picks import Picks
from seisproc.core.picking.survey import pick_survey
from seisproc.core.reconstruct.panel import Reconstruction, reconstruct_panel
from seisproc.core.reconstruct.prestack.places import Places
from seisproc.core.reconstruct.prestack.survey import FEWEST_RECORDED, reconstruct_survey
from seisproc.core.statics.corrections import Statics, solve
from seisproc.core.statics.traveltimes import GivenPicks
from seisproc.core.svi.plan import make_plan
from seisproc.core.svi.survey import enhance
from seisproc.errors import InputError
from seisproc.settings import (
    LowfreqSettings,
    PickSettings,
    ReconstructSettings,
    StaticsSettings,
    SviSettings,
)
from seisproc.survey.spread import Spread
from seisproc.tasks import Later, run_here

LARGEST_LOG_IMPEDANCE = 50  # rock is near 16, so more than this is impedance itself


class Broadband(NamedTuple):
    samples: Samples
    reflectivity: Samples
    impedance: Samples
    holdout_correlation: float


def _checked(samples: ArrayLike, *dimensions: int) -> Samples:
    data = np.asarray(samples, np.float32)
    if data.ndim not in dimensions or not data.size or not np.isfinite(data).all():
        axes = " or ".join(map(str, dimensions))
        raise InputError(f"samples must be finite, with {axes} axes and time last")
    return data


def _check_interval(interval: float) -> None:
    if not 0 < interval < 1:
        raise InputError(
            f"the sample interval must be in seconds, between 0 and 1, not {interval!r}"
        )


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


def _plan(positions: ArrayLike | None, count: int) -> Array:
    """Positions as (trace, 2), from x alone or from x and y."""
    places = np.asarray(positions, float)
    if places.shape not in ((count,), (count, 2)):
        raise InputError("source and receiver must hold x, or x and y, for each trace")
    return places if places.ndim == 2 else np.outer(places, [1, 0])


def _shots(
    samples: ArrayLike, interval: float, source: ArrayLike, receiver: ArrayLike, start: float
) -> Shots:
    _check_interval(interval)
    data = _checked(samples, 2)
    sources, receivers = _plan(source, len(data)), _plan(receiver, len(data))
    spread = Spread(labels(*sources.T), sources, receivers)
    return Shots(
        lambda rows: Later(data.__getitem__, rows), interval, np.full(len(data), start), spread
    )


def pick(
    samples: ArrayLike,
    interval: float,
    source: ArrayLike,
    receiver: ArrayLike,
    *,
    start: float = 0.0,
    settings: PickSettings | None = None,
) -> Picks:
    """First breaks of (trace, sample) data. Traces with one source position are one shot."""
    shots = _shots(samples, interval, source, receiver, start)
    return pick_survey(shots, settings or PickSettings())


def svi(
    samples: ArrayLike,
    interval: float,
    source: ArrayLike,
    receiver: ArrayLike,
    *,
    start: float = 0.0,
    settings: SviSettings | None = None,
) -> Samples:
    """The same traces with their head waves lifted out of noise."""
    shots = _shots(samples, interval, source, receiver, start)
    settings = settings or SviSettings()
    plan = make_plan(shots, settings, None, run_here)
    patch = enhance(shots, plan, settings, run_here)
    return patch.applied(shots.read(np.arange(len(shots.start))), interval)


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
        return reconstruct_panel(_checked(samples, 2, 3), settings).result
    data = _checked(samples, 2)
    if settings.needs_gathers or data.any(axis=1).sum() < FEWEST_RECORDED:
        raise InputError(f"across shots, it needs the default method and {FEWEST_RECORDED} traces")
    places = Places(_plan(source, len(data)), _plan(receiver, len(data)))
    return reconstruct_survey(data, places, settings.keep_recorded)


def _centred_wavelet(axis: Axis, wavelet: ArrayLike) -> Wavelet:
    amplitudes = _checked(wavelet, 1)
    lags = np.arange(len(amplitudes)) - len(amplitudes) // 2
    return Wavelet.from_series(axis, axis.interval * lags, amplitudes)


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
    _check_interval(interval)
    data = _checked(samples, 2, 3)
    section = Section(data.__getitem__, data.shape[:-1])
    axis = Axis(data.shape[-1], interval)
    logs = [_checked_well(well, section.shape) for well in wells]
    centred = None if wavelet is None else _centred_wavelet(axis, wavelet)
    picked = _horizons(horizons, section.shape) / interval
    given = Given(logs, centred, None, picked, _velocities(velocity, data.shape))
    prepared = prepare(section, axis, given, settings or LowfreqSettings())
    result = expand(data, prepared.model, prepared.known((slice(None),) * len(section.shape)))
    trust = prepared.holdout.correlation
    return Broadband(result.samples, result.reflectivity, result.impedance, trust)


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


def statics(
    time: ArrayLike,
    source: ArrayLike,
    receiver: ArrayLike,
    *,
    uncertainty: ArrayLike = np.nan,
    source_depth: ArrayLike = np.nan,
    uphole: ArrayLike = np.nan,
    settings: StaticsSettings | None = None,
) -> Statics:
    """Refraction statics from first-break times, which are NaN where there is no pick.

    `source` and `receiver` hold x; or x and z; or x, y and z for each time.
    """
    times = np.asarray(time, float)
    ends = _in_space(source, times), _in_space(receiver, times)
    extras = (np.broadcast_to(one, times.shape) for one in (uncertainty, 0, source_depth, uphole))
    return solve(GivenPicks(*ends, times, *extras), settings or StaticsSettings()).statics


def _in_space(positions: ArrayLike, times: Array) -> Array:
    given, axes = np.asarray(positions, float), {(): [0], (2,): [0, 2], (3,): [0, 1, 2]}
    if given.shape[:1] != times.shape or given.shape[1:] not in axes or np.isnan(given).any():
        raise InputError("source and receiver must hold x; x and z; or x, y and z for each time")
    places = np.zeros((len(times), 3))
    places[:, axes[given.shape[1:]]] = given.reshape(len(times), -1)
    return places
