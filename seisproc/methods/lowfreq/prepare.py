"""Prepare the expansion of a line or cube: wavelet, ties, carried wells, and the holdout."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from seisproc.arrays import Array, Samples, Where, joined
from seisproc.core.numerics.robust import correlation
from seisproc.core.rocks import reflectivity
from seisproc.errors import InputError
from seisproc.methods.lowfreq import sparse
from seisproc.methods.lowfreq.calibration import scale_in_time, spoiled_band, survey_phase
from seisproc.methods.lowfreq.carriers import Carrier, held_trend
from seisproc.methods.lowfreq.expand import Expansion
from seisproc.methods.lowfreq.holdout import Patch, interval
from seisproc.methods.lowfreq.model import Known, Logs, Model
from seisproc.methods.lowfreq.tie import Tie, at_phase, tie_well
from seisproc.methods.lowfreq.volume import Volume
from seisproc.methods.lowfreq.wavelet import Axis, Wavelet, pass_band, whitening
from seisproc.methods.lowfreq.wells import Well
from seisproc.settings import LowfreqSettings

FromVelocity: TypeAlias = Callable[[Where], Samples]  # log impedance, but for a constant

WELL_REACH = 8  # traces round a well that smoothing along the reflectors draws on
Q_BAND = 10.0  # Hz, as in the paper


@dataclass(frozen=True)
class Given:
    """What the user has besides the traces."""

    wells: list[Well]
    wavelet: Wavelet | None = None
    tie_window: Array | None = None  # marks the samples over which wells are tied
    horizons: Array | None = None  # (trace..., horizon) in samples; NaN in gaps
    velocities: Mapping[str, FromVelocity] = field(default_factory=dict)  # each way to read them


class Calibrated(NamedTuple):
    kind: str  # the way of reading the velocities that fits the wells best
    read: FromVelocity
    logs: dict[int, Logs]  # with the velocities' trend taken out
    misfit: float  # the scatter of what is left of their trends


class Holdout(NamedTuple):
    correlation: float = np.nan  # away from the wells
    interval: tuple[float, float] = (np.nan, np.nan)
    without_wells: float = np.nan
    added: float = 1.0  # share of the full level, on average over the section
    by_distance: Array | None = None  # from the nearest well, at the `DISTANCES`


@dataclass(frozen=True)
class Prepared:
    model: Model
    wavelet: Wavelet  # of the traces as they were recorded
    phase: float  # radians, by which the wells or the user have rotated it
    ties: list[Tie]
    carriers: dict[int, Carrier]  # of the wells that have weight, by their numbers
    logs: dict[int, Logs]
    velocity: Calibrated | None = None
    holdout: Holdout = field(default_factory=Holdout)

    def known(self, where: Where, without: int = -1) -> Known:
        """What a block of traces is told, leaving out well number `without`."""
        logs, step = self.velocity.logs if self.velocity else self.logs, self.wavelet.axis.interval
        guides = [
            guide
            for n, carrier in self.carriers.items()
            if n != without
            for guide in carrier.guides(self.ties[n].well, logs[n], where, step)
        ]
        return Known(guides, self.velocity.read(where) if self.velocity else None)

    def expanded(self, volume: Volume, where: Where, without: int = -1) -> Expansion:
        return Expansion(volume.read(where), self.model, self.known(where, without))


def prepare(volume: Volume, axis: Axis, given: Given, settings: LowfreqSettings) -> Prepared:
    patches = volume.patches()
    if not patches:
        raise InputError("no live traces to measure on")
    live = np.concatenate([data[data.any(axis=-1)] for _, data in patches])
    unit = float(np.abs(live).mean(dtype=float))
    recorded = given.wavelet or Wavelet.from_data(axis, live / unit)
    recorded = replace(recorded, chosen_crossover=settings.crossover)

    def filtered(response: Array) -> Volume:
        return replace(volume, read=lambda at: axis.filter(volume.read(at) / unit, response))

    ties = _ties(filtered(pass_band(recorded.spectrum)), recorded, given, settings)
    wavelet = _sound_wavelet(recorded, ties, settings)
    if wavelet.spoiled:  # it drew the first ties off
        sound = filtered(pass_band(wavelet.spectrum) * wavelet.sound)
        ties = _ties(sound, wavelet, given, settings)
    white = filtered(whitening(wavelet.spectrum))  # a broad band slips fewer cycles
    used = [n for n, tie in enumerate(ties) if tie.tied or tie.well.vouched or not settings.tie]
    carriers = {n: Carrier.of(ties[n].well, white, wavelet.period, given.horizons) for n in used}

    phase = survey_phase([ties[n] for n in used], [carriers[n].nearness for n in used])
    phase = phase if settings.phase is None else float(np.radians(settings.phase))
    ties = [at_phase(tie, phase, wavelet, settings) for tie in ties]
    wavelet = wavelet.rotated(phase)
    logs = {n: carriers[n].logs(ties[n].well, wavelet) for n in used}

    scale = scale_in_time([ties[n] for n in used], wavelet) if used else np.full(1, 1 / unit, "f4")
    sparsity = sparse.sparsity(axis, wavelet.spectrum, live / unit)
    model = Model(wavelet, settings.method == "guided", unit, sparsity, scale)
    prepared = Prepared(model, recorded.rotated(phase), phase, ties, carriers, logs)
    prepared = _with_holdout(volume, patches, prepared)
    return replace(prepared, velocity=_calibrated(given.velocities, prepared))


def _ties(volume: Volume, wavelet: Wavelet, given: Given, settings: LowfreqSettings) -> list[Tie]:
    """Each well's tie at its own phase."""
    paths = [well.cells(wavelet.axis.count, wavelet.axis.interval) for well in given.wells]
    return [
        tie_well(well, volume.along(cells, 1).mean(axis=0), wavelet, settings, given.tie_window)
        for well, cells in zip(given.wells, paths)
    ]


def _sound_wavelet(recorded: Wavelet, ties: list[Tie], settings: LowfreqSettings) -> Wavelet:
    """Without the band that does not tie. Above a crossover that the user chose, all is kept."""
    if settings.method != "guided":
        return recorded
    highest = settings.crossover or np.inf
    return recorded.without_band(min(spoiled_band(ties, recorded), highest))


def _with_holdout(volume: Volume, read: list[tuple[Where, Samples]], first: Prepared) -> Prepared:
    """Measure the skill of the sparse inversion, and then that of its blend with the logs."""
    model, carriers, count = first.model, first.carriers, len(read)
    read = read + volume.patches([first.ties[n].well.cell for n in carriers])
    patches = [Patch(data, model, first.known(where)) for where, data in read]
    lower, upper = zip(*(patch.of_inversion(model) for patch in patches[:count]))
    by_band = [joined(half).correlation() for half in (lower, upper)]
    alone = float(joined([*lower, *upper]).correlation())
    skill = np.array([min(by_band[0], alone), max(by_band[1], alone)])
    if not carriers:
        model = replace(model, skill=skill)
        bounds = interval(alone, list(lower), model.wavelet)
        holdout = Holdout(alone, bounds, alone, _added(patches, model))
        return replace(first, model=model, holdout=holdout)

    # The logs test the low band itself, but on few traces: bad news is believed, and good by half.
    unguided = replace(first, carriers={})
    at_wells = np.mean([against_log(volume, unguided, n).correlation for n in carriers])
    model = replace(model, skill=np.minimum(at_wells, (skill + at_wells) / 2))
    matches = [patch.of_method(model) for patch in patches]
    blended = joined(matches[:count]).away_from_wells()
    bounds = interval(blended, matches[:count], model.wavelet)
    added = _added(patches[:count], model)
    holdout = Holdout(blended, bounds, alone, added, joined(matches).by_distance())
    return replace(first, model=model, holdout=holdout)


def _added(patches: list[Patch], model: Model) -> float:
    return float(np.mean([patch.added(model) for patch in patches]))


def _calibrated(velocities: Mapping[str, FromVelocity], prepared: Prepared) -> Calibrated | None:
    """What the velocities miss of each log is carried as the log is, so they tie at the wells."""
    if velocities and not prepared.carriers:
        raise InputError("velocities need a well that ties, which gives the traces' scale")
    step, readings = prepared.wavelet.axis.interval, []
    for kind, read in velocities.items():
        left, misfits = {}, []
        for n, logs in prepared.logs.items():
            at_well = read(tuple(slice(at, at + 1) for at in prepared.ties[n].well.cell)).ravel()
            residual = logs.trend - held_trend(at_well, logs.covered, step)
            left[n] = logs._replace(trend=residual)
            misfits.append(residual[logs.covered > 0].std())
        readings.append(Calibrated(kind, read, left, float(np.mean(misfits))))
    return min(readings, key=lambda reading: reading.misfit, default=None)


class LogScore(NamedTuple):
    correlation: float  # of the low band with the log's own
    q: float  # the paper's relative excess of power up to `Q_BAND`


def along_well(
    volume: Volume, prepared: Prepared, index: int, leave_out: bool
) -> tuple[Expansion, tuple[Array, ...]]:
    """The expansion round well number `index`, and the samples of it that the well passes."""
    axis = prepared.wavelet.axis
    cells = prepared.ties[index].well.cells(axis.count, axis.interval)
    where = volume.enclosing(cells, WELL_REACH)
    passed = (*(cells - [part.start for part in where]).T, np.arange(axis.count))
    return prepared.expanded(volume, where, index if leave_out else -1), passed


def against_log(
    volume: Volume, prepared: Prepared, index: int, leave_out: bool = False
) -> LogScore:
    """How well the result matches well number `index`, with or without that well's help."""
    model, tie, axis = prepared.model, prepared.ties[index], prepared.wavelet.axis
    result, passed = along_well(volume, prepared, index, leave_out)
    log, covered = tie.well.sampled(axis.count, axis.interval)
    if not (covered * tie.trace).any():
        return LogScore(np.nan, np.nan)
    scale = model.scale if prepared.logs else scale_in_time([tie], model.wavelet)
    truth = axis.filter(scale * reflectivity(log) * covered, model.wavelet.broadened)
    pair = np.array([result.samples[passed] / model.unit, truth]) * covered
    low = axis.filter(pair, model.wavelet.low_band)
    found, true = np.sum(axis.filter(pair, 1.0 * (axis.hertz <= Q_BAND)) ** 2, axis=1, dtype=float)
    return LogScore(float(correlation(*low)), float((found - true) / max(true, 1e-300)))
