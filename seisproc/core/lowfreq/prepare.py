"""Prepare the expansion of a line or cube: wavelet, ties, carried wells, and the holdout."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

import numpy as np
import scipy

from seisproc.arrays import Array, Samples, Where
from seisproc.core.lowfreq import sparse, wells
from seisproc.core.lowfreq.carrying import Carrier, follow, upright
from seisproc.core.lowfreq.expand import expand
from seisproc.core.lowfreq.holdout import Match, Patch, interval
from seisproc.core.lowfreq.impedance import trend
from seisproc.core.lowfreq.model import Guide, Known, Model, Trust
from seisproc.core.lowfreq.section import Section
from seisproc.core.lowfreq.tie import Tie, tie_well, with_one_phase
from seisproc.core.lowfreq.wavelet import Axis, Wavelet, pass_band, whitening
from seisproc.core.lowfreq.wells import Well
from seisproc.core.numerics.filters import ramp
from seisproc.core.numerics.robust import correlation
from seisproc.errors import InputError
from seisproc.settings import LowfreqSettings

FromVelocity: TypeAlias = Callable[[Where], Samples]  # log impedance, but for a constant

LEAST_TIE = 0.01  # correlation, so that weights never add up to nothing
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
    residuals: dict[int, Samples]  # of each well's log
    misfit: float  # their scatter in the trend of log impedance


class Holdout(NamedTuple):
    correlation: float = np.nan  # away from the wells
    interval: tuple[float, float] = (np.nan, np.nan)
    without_wells: float = np.nan
    by_distance: Array | None = None  # from the nearest well, at the `DISTANCES`


@dataclass(frozen=True)
class Prepared:
    model: Model
    ties: list[Tie]
    carriers: dict[int, Carrier]  # of the wells that have weight, by their numbers
    velocity: Calibrated | None = None
    holdout: Holdout = field(default_factory=Holdout)

    def known(self, where: Where, without: int = -1) -> Known:
        """What a block of traces is told, leaving out well number `without`."""
        residuals = self.velocity.residuals if self.velocity else {}
        guides = [
            Guide(one.log, one.covered, residuals.get(n, one.log), knots[where], one.away(where))
            for n, one in self.carriers.items()
            for knots in one.courses
            if n != without
        ]
        return Known(guides, self.velocity.read(where) if self.velocity else None)


def prepare(section: Section, axis: Axis, given: Given, settings: LowfreqSettings) -> Prepared:
    patches = section.patches()
    if not patches:
        raise InputError("no live traces to measure on")
    live = np.concatenate([data[data.any(axis=-1)] for _, data in patches])
    unit = float(np.abs(live).mean(dtype=float))
    wavelet = given.wavelet or Wavelet.from_data(axis, live / unit)
    wavelet = replace(wavelet, chosen_crossover=settings.crossover)

    def filtered(response: Array) -> Section:
        return replace(section, read=lambda at: axis.filter(section.read(at) / unit, response))

    ties, phase = _ties(filtered(pass_band(wavelet.spectrum)), wavelet, given, settings.tie)
    used = {
        n: tie for n, tie in enumerate(ties) if tie.tied or tie.well.vouched or not settings.tie
    }
    white = filtered(whitening(wavelet.spectrum))  # a broad band slips fewer cycles
    carriers = {n: _carrier(white, wavelet, tie.well, given.horizons) for n, tie in used.items()}

    wavelet, scale = wavelet.rotated(phase), _common_scale(list(used.values()))
    sparsity = sparse.sparsity(axis, wavelet.spectrum, live / unit)
    model = Model(wavelet, settings.method == "guided", unit, sparsity, scale, Trust())
    prepared = _with_trust(section, patches, Prepared(model, ties, carriers))
    return replace(prepared, velocity=_calibrated(given.velocities, prepared))


def _common_scale(ties: list[Tie]) -> float:
    """Data units for a unit of reflectivity, trusting the better ties; 0 without a well."""
    if not ties:
        return 0.0
    weights = [max(tie.correlation, LEAST_TIE) ** 2 for tie in ties]
    scale = float(np.average([tie.scale for tie in ties], weights=weights))
    if not scale:
        raise InputError("the wells' logs meet no live samples; check their places and start times")
    return scale


def _with_trust(section: Section, read: list[tuple[Where, Samples]], first: Prepared) -> Prepared:
    """Measure the trust of each prediction, and then that of their blend."""
    model, carriers, count = first.model, first.carriers, len(read)
    read = read + section.patches([first.ties[n].well.cell for n in carriers])
    patches = [Patch(data, model, first.known(where)) for where, data in read]
    lower, upper = zip(*(patch.of_inversion(model) for patch in patches[:count]))
    by_band = [Match.joined(list(half)).correlation() for half in (lower, upper)]
    alone = float(Match.joined([*lower, *upper]).correlation())
    trust = Trust(sparse=np.array([min(by_band[0], alone), max(by_band[1], alone)]))
    if not carriers:
        holdout = Holdout(alone, interval(alone, list(lower), model.wavelet), alone)
        return replace(first, model=replace(model, trust=trust), holdout=holdout)

    # The logs test the low band itself, but on few traces: bad news is believed, and good by half.
    unguided = replace(first, carriers={})
    at_wells = np.mean([against_log(section, unguided, n).correlation for n in carriers])
    logs = Match.joined([match for patch in patches for match in patch.of_each_log()])
    trust = Trust(np.minimum(at_wells, (trust.sparse + at_wells) / 2), logs.by_distance())
    model = replace(model, trust=trust)
    matches = [patch.of_method(model) for patch in patches]
    blended = Match.joined(matches[:count]).away_from_wells()
    bounds = interval(blended, matches[:count], model.wavelet)
    holdout = Holdout(blended, bounds, alone, Match.joined(matches).by_distance())
    return replace(first, model=model, holdout=holdout)


def _calibrated(velocities: Mapping[str, FromVelocity], prepared: Prepared) -> Calibrated | None:
    """What the velocities miss of each log is carried as the log is, so they tie at the wells."""
    if velocities and not prepared.carriers:
        raise InputError("velocities need a well that ties, which gives the traces' scale")
    step, readings = prepared.model.wavelet.axis.interval, []
    for kind, read in velocities.items():
        residuals, misfits = {}, []
        for n, carrier in prepared.carriers.items():
            at_well = read(tuple(slice(at, at + 1) for at in prepared.ties[n].well.cell)).ravel()
            logged = np.flatnonzero(carrier.covered)
            residual = trend((carrier.log - at_well)[logged], step)
            held = np.interp(np.arange(len(at_well)), logged, residual)
            residuals[n] = np.where(carrier.covered, carrier.log - at_well, held)
            misfits.append(residual.std())
        readings.append(Calibrated(kind, read, residuals, float(np.mean(misfits))))
    return min(readings, key=lambda reading: reading.misfit, default=None)


class LogScore(NamedTuple):
    correlation: float  # of the low band with the log's own
    q: float  # the paper's relative excess of power up to `Q_BAND`


def against_log(
    section: Section, prepared: Prepared, index: int, leave_out: bool = False
) -> LogScore:
    """How well the result matches well number `index`, with or without that well's help."""
    well, model = prepared.ties[index].well, prepared.model
    axis = model.wavelet.axis
    cells = well.cells(axis.count, axis.interval)
    where = section.enclosing(cells, WELL_REACH)
    known = prepared.known(where, without=index if leave_out else -1)
    result = expand(section.read(where), model, known).samples
    trace = (
        result[(*(cells - [part.start for part in where]).T, np.arange(axis.count))] / model.unit
    )
    log, covered = well.sampled(axis.count, axis.interval)
    scale = model.scale or prepared.ties[index].scale
    truth = axis.filter(scale * wells.reflectivity(log) * covered, model.wavelet.broadened)
    pair = np.array([trace, truth]) * covered
    low = axis.filter(pair, model.wavelet.low_band)
    found, true = np.sum(axis.filter(pair, 1.0 * (axis.hertz <= Q_BAND)) ** 2, axis=1, dtype=float)
    return LogScore(float(correlation(*low)), float((found - true) / max(true, 1e-300)))


def _ties(
    section: Section, wavelet: Wavelet, given: Given, search: bool
) -> tuple[list[Tie], float]:
    """Each well's tie, and the wavelet's phase."""
    logs, window = given.wells, given.tie_window
    paths = [well.cells(wavelet.axis.count, wavelet.axis.interval) for well in logs]
    traces = [section.along(cells, 1).mean(axis=0) for cells in paths]
    ties = [tie_well(well, trace, wavelet, search, window) for well, trace in zip(logs, traces)]
    return with_one_phase(ties, traces, wavelet)


def _carrier(section: Section, wavelet: Wavelet, well: Well, horizons: Array | None) -> Carrier:
    """A jump may be a fault or a slipped cycle, so the log takes both courses."""
    axis, start = wavelet.axis, (section.read, section.shape, well.cell)
    seed = section.read(section.around(well.cell, 1)).reshape(-1, axis.count).mean(axis=0)
    courses = [follow(*start, seed, wavelet.period, horizons, jumps) for jumps in (True, False)]
    cells = well.cells(axis.count, axis.interval)
    log, covered = upright(courses[0], cells, *well.sampled(axis.count, axis.interval))
    inside = scipy.ndimage.uniform_filter1d(1.0 * covered, 2 * round(wavelet.period) + 1)
    covered = ramp(2 * inside - 1)  # a log's ends are its worst part, and a gap's edge is no bed
    return Carrier(log, covered, courses, cells)
