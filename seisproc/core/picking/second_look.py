"""Time the onsets again, where the rest of the survey has moved a window or turned a trace over."""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals.alignment import NEIGHBOURS
from seisproc.core.arrivals.first_look import FirstLook, is_clear
from seisproc.core.arrivals.learned import PLAIN, SAME_PICK
from seisproc.core.arrivals.onsets import Onsets, Wavelet, refine
from seisproc.core.arrivals.records import Record, Shots
from seisproc.core.arrivals.twosided import matched
from seisproc.survey.spread import Spread
from seisproc.tasks import Later, Run

REACH = 3  # periods after an onset that its window and its filter draw on


def in_doubt(first: FirstLook, centre: Array, spread: Spread, period: float) -> Array:
    """All traces but those of plain records whose onsets the survey has borne out."""
    onsets = first.onsets
    stays = (centre == first.time) & (np.abs(centre - first.rough) < SAME_PICK * period)
    settled = (stays & (first.sign > 0) & (onsets.likeness > 0)) | (onsets.snr == 0)
    plain = np.bincount(spread.shot, is_clear(onsets)) >= PLAIN * np.bincount(spread.shot)
    return ~(settled & plain[spread.shot])


def look_again(
    shots: Shots, doubtful: Array, first: FirstLook, centre: Array, period: float, run: Run
) -> None:
    """Replace `first.onsets` on those traces and their neighbours with onsets near `centre`."""
    wavelet = first.wavelet
    records = [rows for rows in shots.spread.records if doubtful[rows].any()]
    renewing = [_widened(doubtful[rows]) for rows in records]
    reading = [_widened(renewed) for renewed in renewing]

    def task(rows: Array, needed: Array) -> tuple[object, ...]:
        own = rows[needed]
        # Only a whole trace shows whether it is dead.
        whole = wavelet.two_sided or not first.onsets.snr[rows].all()
        record = shots.later(rows, None if whole else float(centre[own].max()) + REACH * period)
        sign = first.sign[own] * first.shot_sign[own]
        return Later(Record.take, record, needed), centre[own], period, wavelet, sign

    results = run("Timing onsets", _onsets, map(task, records, reading), len(records))
    for rows, renewed, needed, onsets in zip(records, renewing, reading, results, strict=True):
        for column, values in zip(first.onsets, onsets):
            column[rows[renewed]] = values[renewed[needed]]


def _widened(chosen: Array) -> Array:
    """With the neighbours that a trace is aligned to."""
    return np.convolve(chosen, np.ones(2 * NEIGHBOURS + 1))[NEIGHBOURS:-NEIGHBOURS] > 0


def _onsets(record: Record, centre: Array, period: float, wavelet: Wavelet, sign: Array) -> Onsets:
    if wavelet.two_sided:
        return matched(record, centre, period, wavelet)
    return refine(record, centre, period, wavelet, sign)
