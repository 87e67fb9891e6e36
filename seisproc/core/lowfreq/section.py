"""Prepare the expansion of a line or cube: wavelet, ties, carried wells, and the blind tests of skill."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.lowfreq import sparse, wells
from seisproc.core.lowfreq.expand import Guide, Model, expand, holdout
from seisproc.core.lowfreq.wavelet import Axis, Wavelet
from seisproc.core.lowfreq.wells import ReadTraces, Tie, Well
from seisproc.core.robust import correlation
from seisproc.errors import InputError
from seisproc.settings import LowfreqSettings

Where = tuple[slice, ...]
Q_BAND = 10.0  # Hz


@dataclass(frozen=True)
class Section:
    read: ReadTraces
    shape: tuple[int, ...]

    def around(self, cell: tuple[int, ...], reach: int) -> Where:
        return tuple(slice(max(n - reach, 0), n + reach + 1) for n in cell)

    def patches(self, count: int) -> list[Where]:
        """Small stretches spread over the section, to measure on."""
        reach = 24 if len(self.shape) == 1 else 3
        cells = {tuple(int((n + 0.5) / count * size) for size in self.shape) for n in range(count)}
        return [self.around(cell, reach) for cell in sorted(cells)[:: 1 if max(self.shape) > 2 * reach else count]]


@dataclass(frozen=True)
class Prepared:
    model: Model
    ties: list[Tie]
    knots: list[Array]
    holdout_correlation: float
    holdout_without_wells: float

    def guides(self, where: Where, without: int = -1) -> list[Guide]:
        axis, found = self.model.wavelet.axis, []
        for n, (tie, knots) in enumerate(zip(self.ties, self.knots)):
            places = np.ix_(*(np.arange(size)[part] - at for size, part, at in zip(knots.shape, where, tie.well.cell)))
            if n != without:
                distance = np.sqrt(sum(np.square(place) for place in places), dtype=np.float32)
                found.append(Guide(*tie.well.sampled(axis.count, axis.interval), knots[where], distance))
        return found


def prepare(
    section: Section, axis: Axis, logs: list[Well], given: Wavelet | None, settings: LowfreqSettings, window: Array
) -> Prepared:
    """`window` marks the samples over which wells are tied."""
    patches = [(where, data) for where in section.patches(6) if (data := section.read(where)).any()]
    if not patches:
        raise InputError("no live traces to measure on")
    sample = np.concatenate([data[data.any(axis=-1)] for _, data in patches])
    unit = float(np.abs(sample).mean(dtype=float))
    wavelet = replace(given or Wavelet.from_data(axis, sample / unit), chosen_crossover=settings.crossover)

    def read(where: tuple[slice | int, ...]) -> Samples:
        return axis.filter(section.read(where) / unit, np.minimum(2 * np.abs(wavelet.spectrum), 1))

    beside = [read(section.around(well.cell, 1)).reshape(-1, axis.count).mean(axis=0) for well in logs]
    ties = [wells.tie(well, trace, wavelet, settings.tie, window) for well, trace in zip(logs, beside)]
    scale = (
        float(np.average([t.scale for t in ties], weights=[max(t.correlation, 0.01) ** 2 for t in ties]))
        if ties
        else 0.0
    )
    if ties and not scale:
        raise InputError("the wells' logs meet no live samples; check their places and start times")
    knots = [wells.follow(read, section.shape, well.cell, trace, wavelet.period) for well, trace in zip(logs, beside)]
    wavelet = wavelet.rotated(float(np.angle(sum(tie.correlation**2 * np.exp(1j * tie.phase) for tie in ties))))
    guided, weights = settings.method == "guided", sparse.sparsity_weights(axis, wavelet.spectrum, sample / unit)
    models = [Model(wavelet, guided, unit, weight, scale) for weight in (weights if guided else weights[:1])]
    # Lambda is chosen on some patches and the skill measured on the others, so that the choice cannot flatter it.
    model = max(models, key=lambda model: _skill(patches[::3], model, lambda _: []))
    patches = [patch for n, patch in enumerate(patches) if n % 3] or patches
    skill = _skill(patches, model, lambda _: [])
    prepared = Prepared(model, ties, knots, skill, skill)
    if not ties:
        return prepared
    # The hidden band lies nearer the data than the low band does, so the logs may show the inversion to be worse.
    at_wells = np.mean([against_log(section, replace(prepared, knots=[]), n, False)[0] for n in range(len(ties))])
    prepared = replace(prepared, model=replace(model, sparse_skill=min(skill, float(at_wells))))
    return replace(prepared, holdout_correlation=_skill(patches, prepared.model, prepared.guides))


def _skill(patches: list[tuple[Where, Samples]], model: Model, guides: Callable[[Where], list[Guide]]) -> float:
    pairs = [np.reshape(holdout(data, model, guides(where)), (2, -1)) for where, data in patches]
    return float(correlation(*np.concatenate(pairs, axis=1)))


def against_log(section: Section, prepared: Prepared, index: int, leave_out: bool) -> tuple[float, float]:
    """The low band's correlation with a well's own, and the paper's Q: its relative excess of power to 10 Hz."""
    well, model = prepared.ties[index].well, prepared.model
    axis, where = model.wavelet.axis, section.around(well.cell, 8)
    result = expand(section.read(where), model, prepared.guides(where, index if leave_out else -1)).samples
    trace = result[tuple(at - part.start for at, part in zip(well.cell, where))] / model.unit
    log, covered = well.sampled(axis.count, axis.interval)
    truth = axis.filter(model.scale * wells.reflectivity(log), model.wavelet.broadened)
    pair = np.array([trace, truth]) * covered
    low = axis.filter(pair, 1 - axis.above(0.5 * model.wavelet.crossover, 0.7 * model.wavelet.crossover))
    found, true = np.sum(axis.filter(pair, 1.0 * (axis.hertz <= Q_BAND)) ** 2, axis=1, dtype=float)
    return float(correlation(*low)), float((found - true) / max(true, 1e-300))
