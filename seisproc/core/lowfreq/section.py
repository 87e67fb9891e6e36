"""Prepare the expansion of a line or cube: wavelet, ties, carried wells, and tests of skill."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from seisproc.arrays import Array, Samples, Where
from seisproc.core.lowfreq import sparse, wells
from seisproc.core.lowfreq.expand import Guide, Model, expand, holdout
from seisproc.core.lowfreq.tie import Tie, tie_well
from seisproc.core.lowfreq.wavelet import Axis, Wavelet, pass_band
from seisproc.core.lowfreq.wells import ReadTraces, Well
from seisproc.core.numerics.robust import correlation
from seisproc.errors import InputError
from seisproc.settings import LowfreqSettings

Patch: TypeAlias = tuple[Where, Samples]

PATCHES = 6  # measured on, however large the section
PATCH_REACH = {1: 24, 2: 3}  # traces either side of the middle: about 50 in all, in a line or cube
CHOOSING = 3  # one patch in three chooses the sparsity, and the others measure its skill
LEAST_TIE = 0.01  # correlation, so that weights never add up to nothing
WELL_REACH = 8  # traces round a well that smoothing along the reflectors draws on
Q_BAND = 10.0  # Hz, as in the paper


@dataclass(frozen=True)
class Section:
    read: ReadTraces
    shape: tuple[int, ...]

    def around(self, cell: tuple[int, ...], reach: int) -> Where:
        return tuple(slice(max(n - reach, 0), n + reach + 1) for n in cell)

    def patches(self) -> list[Patch]:
        """Small stretches with live traces, spread over the section, to measure on."""
        reach = PATCH_REACH[len(self.shape)]
        shares = [(n + 0.5) / PATCHES for n in range(PATCHES)]
        cells = sorted({tuple(int(share * size) for size in self.shape) for share in shares})
        if max(self.shape) <= 2 * reach:
            cells = cells[:1]
        places = [self.around(cell, reach) for cell in cells]
        return [(where, data) for where in places if (data := self.read(where)).any()]


@dataclass(frozen=True)
class Prepared:
    model: Model
    ties: list[Tie]
    knots: list[Array]
    holdout_correlation: float
    holdout_without_wells: float

    def guides(self, where: Where, without: int = -1) -> list[Guide]:
        """The wells as a block of traces sees them, leaving out number `without`."""
        axis, found = self.model.wavelet.axis, []
        for n, (tie, knots) in enumerate(zip(self.ties, self.knots)):
            if n != without:
                log, covered = tie.well.sampled(axis.count, axis.interval)
                distance = _distances(knots.shape, where, tie.well.cell)
                found.append(Guide(log, covered, knots[where], distance))
        return found


def _distances(shape: tuple[int, ...], where: Where, cell: tuple[int, ...]) -> Array:
    steps = [np.arange(size)[part] - at for size, part, at in zip(shape, where, cell)]
    return np.sqrt(sum(np.square(step) for step in np.ix_(*steps)), dtype=np.float32)


def prepare(
    section: Section,
    axis: Axis,
    logs: list[Well],
    given: Wavelet | None,
    settings: LowfreqSettings,
    window: Array,
) -> Prepared:
    """`window` marks the samples over which wells are tied."""
    patches = section.patches()
    if not patches:
        raise InputError("no live traces to measure on")
    live = np.concatenate([data[data.any(axis=-1)] for _, data in patches])
    unit = float(np.abs(live).mean(dtype=float))
    wavelet = given or Wavelet.from_data(axis, live / unit)
    wavelet = replace(wavelet, chosen_crossover=settings.crossover)
    ties, knots = _tie_and_follow(section, unit, wavelet, logs, settings.tie, window)
    phase = np.angle(sum(tie.correlation**2 * np.exp(1j * tie.phase) for tie in ties))
    wavelet = wavelet.rotated(float(phase))
    guided, scale = settings.method == "guided", _common_scale(ties)
    weights = sparse.sparsity_weights(axis, wavelet.spectrum, live / unit)
    models = [Model(wavelet, guided, unit, weight, scale) for weight in weights]
    return _with_skills(section, patches, models if guided else models[:1], ties, knots)


def _tie_and_follow(
    section: Section, unit: float, wavelet: Wavelet, logs: list[Well], search: bool, window: Array
) -> tuple[list[Tie], list[Array]]:
    """Each well's tie, and the reflector times that carry its log."""

    def read(where: tuple[slice | int, ...]) -> Samples:
        return wavelet.axis.filter(section.read(where) / unit, pass_band(wavelet.spectrum))

    ties, knots = [], []
    for well in logs:
        beside = read(section.around(well.cell, 1)).reshape(-1, wavelet.axis.count).mean(axis=0)
        ties.append(tie_well(well, beside, wavelet, search, window))
        knots.append(wells.follow(read, section.shape, well.cell, beside, wavelet.period))
    return ties, knots


def _common_scale(ties: list[Tie]) -> float:
    """Data units for a unit of reflectivity, trusting the better ties; 0 without a well."""
    if not ties:
        return 0.0
    weights = [max(tie.correlation, LEAST_TIE) ** 2 for tie in ties]
    scale = float(np.average([tie.scale for tie in ties], weights=weights))
    if not scale:
        raise InputError("the wells' logs meet no live samples; check their places and start times")
    return scale


def _with_skills(
    section: Section, patches: list[Patch], models: list[Model], ties: list[Tie], knots: list[Array]
) -> Prepared:
    """The best model. It is chosen and measured on different patches, so as not to flatter it."""
    model = max(models, key=lambda model: _skill(patches[::CHOOSING], model, lambda _: []))
    patches = [patch for n, patch in enumerate(patches) if n % CHOOSING] or patches
    skill = _skill(patches, model, lambda _: [])
    prepared = Prepared(model, ties, knots, skill, skill)
    if not ties:
        return prepared
    # The hidden band lies nearer the data than the low band, so the logs may show a worse skill.
    unguided = replace(prepared, knots=[])
    at_wells = np.mean([against_log(section, unguided, n).correlation for n in range(len(ties))])
    prepared = replace(prepared, model=replace(model, sparse_skill=min(skill, float(at_wells))))
    return replace(prepared, holdout_correlation=_skill(patches, prepared.model, prepared.guides))


def _skill(patches: list[Patch], model: Model, guides: Callable[[Where], list[Guide]]) -> float:
    """The correlation of the hidden band with its prediction."""
    pairs = [np.reshape(holdout(data, model, guides(where)), (2, -1)) for where, data in patches]
    return float(correlation(*np.concatenate(pairs, axis=1)))


class LogScore(NamedTuple):
    correlation: float  # of the low band with the log's own
    q: float  # the paper's relative excess of power up to `Q_BAND`


def against_log(
    section: Section, prepared: Prepared, index: int, leave_out: bool = False
) -> LogScore:
    """How well the result matches well number `index`, with or without that well's help."""
    well, model = prepared.ties[index].well, prepared.model
    axis, where = model.wavelet.axis, section.around(well.cell, WELL_REACH)
    guides = prepared.guides(where, without=index if leave_out else -1)
    result = expand(section.read(where), model, guides).samples
    trace = result[tuple(at - part.start for at, part in zip(well.cell, where))] / model.unit
    log, covered = well.sampled(axis.count, axis.interval)
    truth = axis.filter(model.scale * wells.reflectivity(log), model.wavelet.broadened)
    pair = np.array([trace, truth]) * covered
    low = axis.filter(pair, model.wavelet.low_band)
    found, true = np.sum(axis.filter(pair, 1.0 * (axis.hertz <= Q_BAND)) ** 2, axis=1, dtype=float)
    return LogScore(float(correlation(*low)), float((found - true) / max(true, 1e-300)))
