"""Time the onsets again, where the rest of the survey has moved a window or turned a trace over."""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals.first_look import FirstLook, is_clear
from seisproc.core.arrivals.learned import PLAIN, SAME_PICK
from seisproc.core.arrivals.onsets import Onsets, Wavelet, refine
from seisproc.core.arrivals.records import Record, Shots
from seisproc.core.arrivals.twosided import matched
from seisproc.survey.spread import Spread
from seisproc.tasks import Run

REACH = 3  # periods after an onset that its window and its filter draw on


def in_doubt(first: FirstLook, centre: Array, spread: Spread, period: float) -> list[Array]:
    """All records but the plain ones whose every onset the survey has borne out where it was."""
    onsets = first.onsets
    stays = (centre == first.time) & (np.abs(centre - first.rough) < SAME_PICK * period)
    settled = (stays & (first.sign > 0) & (onsets.likeness > 0)) | (onsets.snr == 0)
    clear = is_clear(onsets)
    return [
        rows for rows in spread.records if not settled[rows].all() or clear[rows].mean() < PLAIN
    ]


def look_again(
    shots: Shots, records: list[Array], first: FirstLook, centre: Array, period: float, run: Run
) -> None:
    """Replace `first.onsets` on those records with onsets near `centre`."""
    wavelet = first.wavelet

    def task(rows: Array) -> tuple[object, ...]:
        # Only a whole trace shows whether it is dead.
        whole = wavelet.two_sided or not first.onsets.snr[rows].all()
        record = shots.later(rows, None if whole else float(centre[rows].max()) + REACH * period)
        return record, centre[rows], period, wavelet, first.sign[rows] * first.shot_sign[rows]

    results = run("Timing onsets", _onsets, map(task, records), len(records))
    for rows, onsets in zip(records, results, strict=True):
        for column, values in zip(first.onsets, onsets):
            column[rows] = values


def _onsets(record: Record, centre: Array, period: float, wavelet: Wavelet, sign: Array) -> Onsets:
    if wavelet.two_sided:
        return matched(record, centre, period, wavelet)
    return refine(record, centre, period, wavelet, sign)
