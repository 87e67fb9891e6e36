"""Choose what the picture of an expansion shows."""

import os

import numpy as np
from matplotlib.figure import Figure

from seisproc.arrays import Samples
from seisproc.core.lowfreq import section as lowfreq
from seisproc.core.lowfreq.tie import Tie, synthetic
from seisproc.core.lowfreq.wavelet import LOW_BAND
from seisproc.plots.lowfreq import WellTie, lowfreq_figure
from seisproc.plots.sections import Section
from seisproc.workflows.lowfreq.run import Expanded

MOST_TIES = 4
BESIDE = 4  # traces on either side of a well


def draw(done: Expanded) -> Figure:
    assert done.preview
    before, after, first = done.preview
    wavelet = done.prepared.model.wavelet
    start, numbers = np.full(len(before), done.panel.start), first + 1 + np.arange(len(before))
    edge = np.mean(LOW_BAND) * wavelet.crossover

    def low_band(samples: Samples, when: str) -> Section:
        band, title = wavelet.axis.filter(samples, wavelet.low_band), f"Below {edge:.1f} Hz, {when}"
        return Section(band, wavelet.axis.interval, start, title, numbers)

    bands = [low_band(before, "before"), low_band(after, "after")]
    ties = [_tie(done, tie) for tie in done.prepared.ties[:MOST_TIES]]
    return lowfreq_figure(before, after, wavelet.crossover, bands, ties, done.trust_by_distance)


def _tie(done: Expanded, tie: Tie) -> WellTie:
    panel, wavelet = done.panel, done.prepared.model.wavelet
    axis, section = wavelet.axis, lowfreq.Section(panel.read, panel.grid.shape)
    beside = section.along(tie.well.cells(axis.count, axis.interval), BESIDE)
    middle = len(beside) // 2  # of a cube's, those on the well's inline are shown
    modelled, covered = synthetic(tie.well, wavelet)
    log, _ = tie.well.sampled(axis.count, axis.interval)
    verdict = "tied" if tie.tied else "not tied"
    return WellTie(
        title=f"{os.path.basename(tie.well.name)}: {verdict}, {tie.correlation:.2f}",
        impedance=np.where(covered, np.exp(log), np.nan),
        synthetic=modelled,
        beside=beside[middle - BESIDE : middle + BESIDE + 1],
        window=tie.window & tie.tied,
    )
