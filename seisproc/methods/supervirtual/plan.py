"""Where each first arrival is, and which traces hold head waves."""

from dataclasses import dataclass

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals import surface
from seisproc.core.arrivals.confidence import OK, confidence
from seisproc.core.arrivals.pipeline import first_arrivals
from seisproc.core.arrivals.records import Shots, Wavelet
from seisproc.core.arrivals.wavelet import survey_wavelet
from seisproc.parallel.tasks import Run
from seisproc.settings import SviSettings
from seisproc.survey.spread import Spread

WINDOW = (1.0, 1.5)  # periods before and after the first arrival
FALLBACK_PARTS = 3  # with no crossover in sight, the nearest third of the offsets is left alone
LOOK_AHEAD, LEAST_AHEAD = 2, 1.2  # times an offset: how far beyond it a slope is measured
MUCH_FASTER = 0.6  # slope beyond an offset over the mean slope up to it, for a refractor
CHORD = 4  # times the first fast offset: the bend lies well within that
PAST_THE_BEND = 1.25  # a head wave has parted from the direct wave by then


@dataclass(frozen=True)
class Plan:
    wavelet: Wavelet
    window: tuple[float, float]
    min_offset: float
    refracted: bool  # whether the arrivals bend from a direct wave to a faster one
    arrival: Array  # the rest is for each trace
    quality: Array  # from 0 to 1
    eligible: Array
    dead: Array
    sign: Array  # makes every first motion upward: it undoes reversed channels and shots

    @property
    def period(self) -> float:
        return self.wavelet.period


def make_plan(
    shots: Shots, settings: SviSettings, guide: Array | None, run: Run, pilot: Plan | None = None
) -> Plan:
    """A `pilot`, of other shots of the same survey, gives the wavelet and the crossover."""
    spread, shots = shots.spread, shots.without_hum()
    wavelet = pilot.wavelet if pilot else survey_wavelet(shots, settings.period, run)
    found = first_arrivals(shots, wavelet, guide, run)
    live, arrival, trust = found.live, found.time, confidence(found.evidence)
    quality = np.where(live, trust, surface.mean_along_shot(trust, live, spread))
    bend = crossover(spread, np.where(quality >= OK, arrival, np.nan))
    min_offset = pilot.min_offset if pilot else settings.min_offset
    if min_offset is None:
        min_offset = bend or spread.offset.max() / FALLBACK_PARTS
    return Plan(
        wavelet=wavelet,
        window=settings.window or (WINDOW[0] * wavelet.period, WINDOW[1] * wavelet.period),
        min_offset=min_offset,
        refracted=bend is not None,
        arrival=arrival,
        quality=np.where(np.isnan(found.support), quality, found.support),
        eligible=(spread.offset >= min_offset) & (spread.offset > 0),
        dead=~live,
        sign=wavelet.polarity * found.shot_sign * found.receiver_sign,
    )


def crossover(spread: Spread, arrival: Array) -> float | None:
    """A little past the first offset beyond which arrivals run much faster than up to it."""
    offset, time = surface.by_offset(arrival, spread)
    if not len(offset):
        return None
    ahead = np.minimum(LOOK_AHEAD * (offset + spread.spacing), offset[-1])
    slope = (np.interp(ahead, offset, time) - time) / np.maximum(ahead - offset, 1e-9)
    faster = (offset > 0) & (ahead > LEAST_AHEAD * offset) & (slope * offset < MUCH_FASTER * time)
    if not faster.any():
        return None
    # That test looks ahead, so the bend itself is where the curve stands farthest above its chord.
    reach = CHORD * (offset[faster.argmax()] + spread.spacing)
    chord = offset * np.interp(reach, offset, time) / min(reach, offset[-1])
    bulge = np.where(offset < reach, time - chord, -np.inf)
    return float(PAST_THE_BEND * offset[bulge.argmax()])
