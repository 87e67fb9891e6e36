"""Prepare the expansion of a line or cube: wavelet, ties, carried wells, and tests of skill."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from seisproc.arrays import Array, Samples, Where
from seisproc.core.lowfreq import sparse, wells
from seisproc.core.lowfreq.carrying import Carrier, ReadTraces, follow, upright
from seisproc.core.lowfreq.expand import Guide, Model, expand, holdout
from seisproc.core.lowfreq.skill import interval
from seisproc.core.lowfreq.tie import Tie, tie_well, with_one_phase
from seisproc.core.lowfreq.wavelet import Axis, Wavelet, pass_band
from seisproc.core.lowfreq.wells import Well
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

    def along(self, cells: Array, reach: int) -> Samples:
        """At each time, the traces within `reach` of that time's cell: (trace, sample)."""
        where = self.enclosing(cells, reach)
        block = self.read(where)
        steps = np.array(list(np.ndindex((2 * reach + 1,) * len(self.shape)))) - reach
        places = cells + steps[:, None] - [part.start for part in where]
        places = places.clip(0, np.array(block.shape[:-1]) - 1)
        return block[(*np.moveaxis(places, -1, 0), np.arange(len(cells)))]

    def enclosing(self, cells: Array, reach: int) -> Where:
        ends = zip(cells.min(axis=0).tolist(), cells.max(axis=0).tolist())
        return tuple(slice(max(low - reach, 0), high + reach + 1) for low, high in ends)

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
    carriers: dict[int, Carrier]  # of the wells that have weight, by their numbers
    holdout_correlation: float
    holdout_without_wells: float
    holdout_interval: tuple[float, float]

    def guides(self, where: Where, without: int = -1) -> list[Guide]:
        """The wells as a block of traces sees them, leaving out number `without`."""
        return [
            Guide(one.log, one.covered, one.knots[where], _distances(one, where))
            for n, one in self.carriers.items()
            if n != without
        ]


def _distances(carrier: Carrier, where: Where) -> Array:
    """(trace..., time), or with one time for a vertical well."""
    cells = carrier.cells if np.ptp(carrier.cells, axis=0).any() else carrier.cells[:1]
    places = np.ix_(*(np.arange(size)[part] for size, part in zip(carrier.knots.shape, where)))
    squares = (np.square(place[..., None] - at) for place, at in zip(places, cells.T))
    return np.sqrt(sum(squares), dtype=np.float32)


def prepare(
    section: Section,
    axis: Axis,
    logs: list[Well],
    given: Wavelet | None,
    settings: LowfreqSettings,
    window: Array | None = None,
) -> Prepared:
    """`window` marks the samples over which wells are tied, if they are not to find their own."""
    patches = section.patches()
    if not patches:
        raise InputError("no live traces to measure on")
    live = np.concatenate([data[data.any(axis=-1)] for _, data in patches])
    unit = float(np.abs(live).mean(dtype=float))
    wavelet = given or Wavelet.from_data(axis, live / unit)
    wavelet = replace(wavelet, chosen_crossover=settings.crossover)
    band = pass_band(wavelet.spectrum)
    in_band = replace(section, read=lambda where: axis.filter(section.read(where) / unit, band))
    ties, phase = _ties(in_band, wavelet, logs, settings.tie, window)
    used = {
        n: tie for n, tie in enumerate(ties) if tie.tied or tie.well.vouched or not settings.tie
    }
    carriers = {n: _carrier(in_band, wavelet, tie.well) for n, tie in used.items()}
    wavelet = wavelet.rotated(phase)
    guided, scale = settings.method == "guided", _common_scale(list(used.values()))
    weights = sparse.sparsity_weights(axis, wavelet.spectrum, live / unit)
    models = [Model(wavelet, guided, unit, weight, scale) for weight in weights]
    return _with_skills(section, patches, models if guided else models[:1], ties, carriers)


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
    section: Section,
    patches: list[Patch],
    models: list[Model],
    ties: list[Tie],
    carriers: dict[int, Carrier],
) -> Prepared:
    """The best model. It is chosen and measured on different patches, so as not to flatter it."""
    model = max(models, key=lambda model: _skill(patches[::CHOOSING], model, lambda _: [])[0])
    patches = [patch for n, patch in enumerate(patches) if n % CHOOSING] or patches
    skill, bounds = _skill(patches, model, lambda _: [])
    unguided = Prepared(model, ties, {}, skill, skill, bounds)
    if not carriers:
        return unguided
    # The logs test the low band itself, but on few traces: bad news is believed, and good by half.
    at_wells = float(np.mean([against_log(section, unguided, n).correlation for n in carriers]))
    model = replace(model, sparse_skill=min(at_wells, (skill + at_wells) / 2))
    prepared = replace(unguided, model=model, carriers=carriers)
    skill, bounds = _skill(patches, model, prepared.guides)
    return replace(prepared, holdout_correlation=skill, holdout_interval=bounds)


def _skill(
    patches: list[Patch], model: Model, guides: Callable[[Where], list[Guide]]
) -> tuple[float, tuple[float, float]]:
    """The correlation of the hidden band with its prediction, and its interval."""
    pairs = [holdout(data, model, guides(where)) for where, data in patches]
    skill = float(correlation(*np.hstack([np.reshape(pair, (2, -1)) for pair in pairs])))
    return skill, interval(skill, [hidden for hidden, _ in pairs], model.wavelet)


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
    guides = prepared.guides(where, without=index if leave_out else -1)
    result = expand(section.read(where), model, guides).samples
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
    section: Section, wavelet: Wavelet, logs: list[Well], search: bool, window: Array | None
) -> tuple[list[Tie], float]:
    """Each well's tie, and the wavelet's phase."""
    paths = [well.cells(wavelet.axis.count, wavelet.axis.interval) for well in logs]
    traces = [section.along(cells, 1).mean(axis=0) for cells in paths]
    ties = [tie_well(well, trace, wavelet, search, window) for well, trace in zip(logs, traces)]
    return with_one_phase(ties, traces, wavelet)


def _carrier(section: Section, wavelet: Wavelet, well: Well) -> Carrier:
    axis = wavelet.axis
    seed = section.read(section.around(well.cell, 1)).reshape(-1, axis.count).mean(axis=0)
    knots = follow(section.read, section.shape, well.cell, seed, wavelet.period)
    cells = well.cells(axis.count, axis.interval)
    log, covered = upright(knots, cells, *well.sampled(axis.count, axis.interval))
    return Carrier(log, covered, knots, cells)
