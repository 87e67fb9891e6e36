"""Make the traces of one tile from the recorded traces round it.

1. The fall with offset and the local moveout are taken out.
2. Kriging predicts each recorded trace from the others, and the rule for erratic noise weighs it
   by its misfit. The two take turns.
3. Kriging gives the missing traces, and the moveout and the fall are put back.
"""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples, joined, rows_of
from seisproc.core.numerics.filters import power, running_median, vertex
from seisproc.core.numerics.fourier import fast_length
from seisproc.core.numerics.frames import TimeWindows
from seisproc.core.numerics.mutes import between, mute_edges
from seisproc.core.numerics.shifting import sampled_at
from seisproc.methods.reconstruction import erratic
from seisproc.methods.reconstruction.holdout import NO_SKILL_DB, POOR_DB
from seisproc.methods.reconstruction.panel import LOUDEST
from seisproc.methods.reconstruction.prestack.covariance import Kriging, gaussians
from seisproc.methods.reconstruction.prestack.moveout import Velocity, moveout
from seisproc.methods.reconstruction.prestack.places import Places
from seisproc.methods.reconstruction.prestack.withheld import Gaps, Judged, judge
from seisproc.methods.reconstruction.scales import PERIODS

ROUNDS = 3  # of step 2
HIGHEST = 3.0  # times the mean frequency; higher ones are not predicted
USUAL_TRACES = 9  # a median of so many outvotes erratic ones
NEAR = 0.1  # of a tile's mean offset; nearer traces are at the source
COVERED = 0.7  # share of a frame that must be recorded for it to tell of the noise
LEAST_WEIGHT = 1e-4
FINER = 8  # times the frames' sampling, at which a lag is sought


class Tile(NamedTuple):
    known: Places  # the nearest first
    wanted: Places
    own: Array  # each wanted trace's row among the known; -1 if it is missing
    gaps: Gaps  # of the missing ones
    strength: Array  # of the shot, for each known trace and then each wanted one
    period: float  # in samples
    velocity: Velocity | None


class Made(NamedTuple):
    """For each wanted trace, but the last."""

    change: Samples  # to be added to it
    edited: Array  # as in `Outcome`
    lag: Array  # periods after its prediction; NaN unless it is sound
    judged: Judged


def make_tile(traces: Samples, tile: Tile) -> Made:
    missing, by_offset = tile.own < 0, np.argsort(tile.known.offset, kind="stable")
    recorded, row_of = traces[tile.own] * ~missing[:, None], np.argsort(by_offset)
    traces = (traces / tile.strength[: len(traces), None])[by_offset]  # so neighbours are alike
    known, own, way = rows_of(tile.known, by_offset), row_of[tile.own], tile.wanted.main_azimuth()

    flat = _Flattened(traces, known, tile)
    cells, kriging = flat.record.cells, Kriging(gaussians(known, known, way), flat.band)
    model, weights = _weighed(kriging, flat.record, flat.band)
    estimate = model + weights * (cells - model)
    sound = erratic.sound_share(estimate, weights)
    untouched = ~missing & (sound[own] == 1)

    made = estimate[own] * ~missing[:, None, None]
    to_known = gaussians(rows_of(tile.wanted, missing), known, way)
    made[missing, :, : flat.band] = kriging.predicted(to_known)
    made = flat.restored(made) * _unmuted(traces, known, tile.wanted, own, missing)
    change = (made - recorded) * ~untouched[:, None]

    noise = _random_noise(kriging, flat.record, weights)
    judged = judge(kriging, cells, noise, known, row_of[sound[row_of] == 1], tile.gaps)
    edited = np.where(sound < erratic.LEAST_SOUND, 1, 1 - sound)[own] * ~missing
    if judged.snr_db(less_noise=False) < NO_SKILL_DB:
        change[missing | (edited == 1)] = -recorded[missing | (edited == 1)]
    if not judged.widest().snr_db() >= POOR_DB:
        change[np.flatnonzero(missing)[tile.gaps.wide]] = 0  # no trace is better than an invention
    lag = _lags(cells[own], model[own]) / tile.period
    return Made(change, edited, np.where(untouched, lag, np.nan), judged)


class _Flattened:
    """The known traces as cells, less their fall with offset and their moveout."""

    def __init__(self, traces: Samples, known: Places, tile: Tile) -> None:
        count, self._samples = traces.shape
        level = _levels(traces, known.offset, joined([known, tile.wanted]).offset)
        traces = np.clip(traces / level[:count, None], -LOUDEST, LOUDEST).astype(np.float32)
        lag = moveout(traces, known, tile.wanted, tile.period, tile.velocity)
        margin = min(int(np.abs(lag[count:, [0, -1]]).max()) + 1, self._samples)
        place = np.pad(lag, ((0, 0), (margin, margin)), "edge")
        place = np.maximum.accumulate(place + np.arange(-margin, self._samples + margin), axis=1)
        self._place, self._level = place[count:], (level * tile.strength)[count:, None].astype("f4")

        hop = fast_length(max(round(PERIODS * tile.period), 4))
        self._time = TimeWindows(place.shape[1], hop)
        self.band = min(int(HIGHEST * 2 * hop / tile.period), hop) + 1
        flat = sampled_at(traces, place[:count])
        at_source = known.offset < NEAR * known.offset.mean()
        self.record = erratic.Record(self._time.forward(flat), self._time.coverage(flat), at_source)

    def restored(self, cells: Array) -> Samples:
        """The wanted traces, from their cells."""
        wanted, steps = np.arange(self._samples), np.arange(self._place.shape[1])
        back = np.array([np.interp(wanted, place, steps) for place in self._place])
        return self._level * sampled_at(self._time.adjoint(cells), back)


def _levels(traces: Samples, offset: Array, wanted: Array) -> Array:
    """At the `wanted` offsets: a parabola in the logarithms of amplitude and offset."""
    size = np.log(np.abs(traces).mean(axis=1, dtype=float))
    usual = running_median(size, USUAL_TRACES, "edge")

    def terms(at: Array) -> Array:
        return np.vander(np.log(at.clip(offset[0], offset[-1]) / (offset.mean() + 1e-9) + NEAR), 3)

    return np.asarray(np.exp(terms(wanted) @ np.linalg.lstsq(terms(offset), usual, 1e-6)[0]))


def _weighed(kriging: Kriging, record: erratic.Record, band: int) -> tuple[Array, Array]:
    """Each trace as the others predict it, and its cells' weights. It leaves `kriging` fitted."""
    cells, live = record.cells, np.ones((len(record.cells), 1, 1), np.float32)
    model, weights = np.zeros_like(cells), erratic.first_shares(record, live)
    for done in range(ROUNDS):
        if done:
            misfit = erratic.misfit_of(cells - model)
            weights = erratic.signal_shares(record, model, misfit, live, weights)
            kriging.learn()
        # Noise that lasts lowers a trace's weight. A burst is replaced by the prediction.
        lasting = np.maximum(weights.mean(axis=1, keepdims=True), LEAST_WEIGHT)
        pseudo_data = (model + np.minimum(weights / lasting, 1) * (cells - model))[..., :band]
        kriging.fit(pseudo_data, lasting[:, 0, :band])
        model[..., :band] = pseudo_data - kriging.misfits()
    return model, weights


def _random_noise(kriging: Kriging, record: erratic.Record, weights: Array) -> Array:
    """Its energy in each trace, from what is unpredicted at the quietest time."""
    bound = np.sum(power(record.cells) * weights**2, axis=0)
    bound /= np.sum(record.coverage * weights**2, axis=0) + 1e-30
    in_band = kriging.noise_bound(record.coverage)
    bound[:, : in_band.shape[1]] = in_band
    covered = record.coverage.mean(axis=0)[:, 0]
    whole = bound[covered >= COVERED * covered.max()]
    return erratic.by_trace(whole[whole.sum(axis=1).argmin()] * record.coverage).ravel()


def _unmuted(traces: Samples, known: Places, wanted: Places, own: Array, missing: Array) -> Array:
    """A missing trace takes its mutes from the traces at its offset."""
    top, bottom = (
        np.where(missing, np.interp(wanted.offset, known.offset, edge).round(), edge[own])
        for edge in mute_edges(traces)
    )
    return between(top, bottom, traces.shape[1])


def _lags(cells: Array, model: Array) -> Array:
    """In samples, at the peak of each trace's correlation with its prediction."""
    length = 2 * FINER * (cells.shape[-1] - 1)
    correlation = np.fft.fftshift(np.fft.irfft(np.sum(cells * model.conj(), axis=1), length), 1)
    return (vertex(correlation, correlation.argmax(axis=1)) - length / 2) / FINER
