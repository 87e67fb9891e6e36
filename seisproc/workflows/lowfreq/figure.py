"""Choose what the picture of an expansion shows."""

import numpy as np
from matplotlib.figure import Figure

from seisproc.arrays import Samples
from seisproc.core.lowfreq.tie import Tie, synthetic
from seisproc.core.lowfreq.wavelet import LOW_BAND
from seisproc.plots.lowfreq import WellTie, lowfreq_figure
from seisproc.plots.sections import Section
from seisproc.workflows.lowfreq.run import Expanded

MOST_TIES = 3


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
    return lowfreq_figure(before, after, wavelet.crossover, bands, ties)


def _tie(done: Expanded, tie: Tie) -> WellTie:
    model = done.prepared.model
    modelled, _ = synthetic(tie.well, model.wavelet)
    scaled = model.unit * tie.scale * modelled
    return WellTie(done.panel.read(tie.well.cell), scaled, tie.correlation)
