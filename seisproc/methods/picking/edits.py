"""Keep a person's edits, and carry what they show to the traces and shots round them.

The waveform under an edit is followed from trace to trace, for as long as it is recognised and
the automatic picks lie on some other cycle.
"""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisproc.arrays import Array, Samples, groups
from seisproc.core.arrivals import surface
from seisproc.core.arrivals.records import FINE, Shots
from seisproc.core.numerics.filters import vertex
from seisproc.core.numerics.robust import correlation
from seisproc.methods.picking.picks import Picks

BEFORE, AFTER = FINE // 2, 5 * FINE // 4  # the waveform that is followed, about the onset
LAGS = FINE // 3  # less than half a period, so that no cycle is skipped
SAME_CYCLE, ANOTHER_EVENT = 0.3, 0.5  # periods
RECOGNISED, PLAIN = 0.6, 0.8  # correlations from which a trace is moved, and is then `ok`
PATIENCE = 3  # traces in a row that need no mending, or are not recognised, end a run
MEMORY = 0.8  # share of the waveform that is kept at each trace, so that it hardly drifts
SLOPE_TRACES = 7
EDITED, FOLLOWED = 0.1, 0.2  # uncertainties in periods


class Edits(NamedTuple):
    """For each trace."""

    time: Array  # NaN where none was set
    rejected: Array

    @property
    def edited(self) -> Array:
        return np.isfinite(self.time) | self.rejected


def with_edits(picks: Picks, edits: Edits, shots: Shots) -> Picks:
    """An edited time is kept exactly, even on a shot that is corrected for its trigger."""
    sign = np.where(picks.reversed, -1, 1)
    follower = _Follower(shots, picks.time + picks.corrected_by, edits, sign, picks.period)
    follower.run()
    moved, given = follower.likeness > 0, np.isfinite(edits.time)
    time = np.where(moved, follower.time - picks.corrected_by, picks.time)
    followed = np.where(follower.likeness > PLAIN, follower.likeness, follower.likeness / 2)
    status = np.where(moved & (picks.status != "trigger"), "ok", picks.status)
    mended = replace(picks, status=status, confidence=np.where(moved, 1.0, picks.confidence))
    refused = edits.rejected | follower.on_another_event()
    mended = mended.at_most(np.where(moved, followed * (status == "ok"), 1) * ~refused)
    cases = [given, edits.rejected & (picks.status != "dead")]
    return replace(
        mended,
        time=np.where(given, edits.time, time),
        uncertainty=np.select(
            [given, moved], [EDITED * picks.period, FOLLOWED * picks.period], picks.uncertainty
        ),
        confidence=np.where(given, 1.0, mended.confidence),
        status=np.select(cases, ["ok", "weak"], mended.status),
    )


class _Follower:
    def __init__(self, shots: Shots, auto: Array, edits: Edits, sign: Array, period: float) -> None:
        self.shots, self.spread, self.period = shots, shots.spread, period
        self.auto, self.edits, self.sign = auto, edits, sign
        self.given = np.isfinite(edits.time)
        # A pick that was accepted as it stood says nothing against its neighbours.
        self.corrected = self.given & ~(np.abs(edits.time - auto) < EDITED * period)
        self.time = np.where(self.given, edits.time, auto)
        self.likeness = np.zeros(len(auto))  # of the traces that were moved
        order = self.spread.shot_order
        self.branches = [order[rows] for rows in groups(self.spread.branch[order])]

    def run(self) -> None:
        edited = [rows for rows in self.branches if self.corrected[rows].any()]
        for rows in edited:
            self._along(rows)
        while edited and not surface.stands_alone(self.spread):
            rows = edited.pop()
            edited += [other for other in self._beside(rows) if self._across(rows, other)]

    def on_another_event(self) -> Array:
        """Picks between two edits that lie off the line through them.

        Arrivals may bend above that line. That is allowed for where both edits confirm their picks.
        """
        offset, time, off = self.spread.offset, self.time, np.zeros(len(self.time), bool)
        confirms = np.abs(self.time - self.auto) < SAME_CYCLE * self.period
        for rows in (own for own in self.branches if self.given[own].any()):
            for begin, end in pairwise(np.flatnonzero(self.given[rows])):
                ends, between = rows[[begin, end]], rows[begin + 1 : end]
                if not self.corrected[ends].any():
                    continue
                line = np.interp(offset[between], offset[ends], time[ends])
                slowness = time[ends[0]] / max(offset[ends[0]], 1e-9)
                bend = np.minimum(slowness * offset[between], time[ends[1]])
                latest = np.maximum(line, bend) if confirms[ends].all() else line
                away = np.maximum(line - time[between], time[between] - latest)
                off[between] = (away > ANOTHER_EVENT * self.period) & (self.likeness[between] == 0)
        return off

    def _waveforms(self, rows: Array, times: Array, room: int = 0) -> Samples:
        step, count = self.period / FINE, BEFORE + AFTER + 2 * room
        cut = self.shots.record(rows).finely(times - (BEFORE + room) * step, self.period, count)
        cut -= cut[:, : BEFORE // 2].mean(axis=1, keepdims=True)
        return cut * self.sign[rows, None] / (np.abs(cut).max(axis=1, keepdims=True) + 1e-37)

    def _recognise(self, rows: Array, near: Array, pilots: Samples) -> tuple[Array, Array]:
        """The times at which the traces are most like their pilots, and how like."""
        windows = sliding_window_view(self._waveforms(rows, near, LAGS), BEFORE + AFTER, axis=1)
        windows = windows - windows.mean(axis=-1, keepdims=True)
        match = correlation(windows, (pilots - pilots.mean(axis=1, keepdims=True))[:, None], -1)
        best = match.argmax(axis=1)
        inside = (best > 0) & (best < 2 * LAGS)
        return near + (vertex(match, best) - LAGS) * self.period / FINE, match.max(axis=1) * inside

    def _along(self, rows: Array) -> None:
        """From each correction, both ways, as far as halfway to the next edit."""
        at = np.flatnonzero(self.given[rows])
        halfway = np.r_[0, (at[1:] + at[:-1]) // 2 + 1, len(rows)]
        for begin, edit, end in zip(halfway, at, halfway[1:]):
            for run in (rows[edit:end], rows[begin : edit + 1][::-1]):
                if len(run) > 1 and self.corrected[run[0]]:
                    self._follow(run, rows)

    def _follow(self, run: Array, branch: Array) -> None:
        pilot = self._waveforms(run[:1], self.time[run[:1]])
        track, times, idle = [run[0]], [self.time[run[0]]], 0
        for row in run[1:][~self.edits.rejected[run[1:]] & np.isfinite(self.auto[run[1:]])]:
            step = self.spread.offset[row] - self.spread.offset[track[-1]]
            slope = self._slope(np.array(track), np.array(times), branch)
            near = np.array([times[-1] + slope * step])
            (time,), (likeness,) = self._recognise(row[None], near, pilot)
            astray = abs(time - self.auto[row]) > SAME_CYCLE * self.period
            if likeness > RECOGNISED:
                track, times = [*track, row], [*times, time]
                pilot += (1 - MEMORY) * (self._waveforms(row[None], time[None]) - pilot)
            if likeness > RECOGNISED and astray:
                self.time[row], self.likeness[row], idle = time, likeness, 0
            elif (idle := idle + 1) == PATIENCE:
                return

    def _slope(self, track: Array, times: Array, branch: Array) -> float:
        """Of the track so far; at first, of the automatic picks round about."""
        offset = self.spread.offset
        steepest = times[-1] / max(offset[track[-1]], 1e-9)  # a first arrival only gets faster
        if len(track) <= PATIENCE:
            track = np.sort(np.argsort(np.abs(offset[branch] - offset[track[-1]]))[:SLOPE_TRACES])
            track, times = branch[track], self.auto[branch[track]]
        rise, run = np.diff(times), np.diff(offset[track])
        slopes = (rise / np.where(run, run, np.nan))[-SLOPE_TRACES:]
        slopes = slopes[np.isfinite(slopes)]
        return float(np.clip(np.median(slopes), 0, max(steepest, 0))) if len(slopes) else 0.0

    def _beside(self, rows: Array) -> list[Array]:
        """The same side of the two nearest shots, on the same receiver line."""
        spread, first = self.spread, np.array([other[0] for other in self.branches])
        alike = (spread.forward[first] == spread.forward[rows[0]]) & (first != rows[0])
        alike = np.flatnonzero(alike & (spread.line[first] == spread.line[rows[0]]))
        away = np.hypot(*(spread.source[first[alike]] - spread.source[rows[0]]).T)
        return [self.branches[n] for n in alike[np.argsort(away, kind="stable")[:2]]]

    def _across(self, rows: Array, other: Array) -> bool:
        """Mend the other shot's picks that made the same slip at the same stations."""
        offset, station = self.spread.offset, self.spread.station
        slip = self.auto - self.time
        mended = rows[np.abs(slip[rows]) > SAME_CYCLE * self.period]
        free = other[~(self.given | self.edits.rejected)[other] & (self.likeness[other] == 0)]
        _, ours, theirs = np.intersect1d(station[mended], station[free], return_indices=True)
        ours, theirs, known = mended[ours], free[theirs], rows[np.isfinite(self.time[rows])]
        curve = offset[known], self.time[known]
        near = self.time[ours] + np.interp(offset[theirs], *curve) - np.interp(offset[ours], *curve)
        same_slip = np.abs(self.auto[theirs] - near - slip[ours]) < SAME_CYCLE * np.abs(slip[ours])
        if same_slip.sum() < PATIENCE:
            return False
        ours, theirs = ours[same_slip], theirs[same_slip]
        pilots = self._waveforms(ours, self.time[ours])
        time, likeness = self._recognise(theirs, self.auto[theirs] - slip[ours], pilots)
        plain = likeness > PLAIN
        self.time[theirs[plain]], self.likeness[theirs[plain]] = time[plain], likeness[plain]
        if plain.any():
            self._beyond(other)
        return bool(plain.any())

    def _beyond(self, rows: Array) -> None:
        """On from the farthest mended trace, to stations that the edited shot did not record."""
        run = rows[np.flatnonzero(self.likeness[rows])[-1] :]
        if len(run) > 1 and not self.given[run].any():
            self._follow(run, rows)
