"""Choose what the picture of an expansion shows."""

import os

import numpy as np
from matplotlib.figure import Figure

from seisproc.arrays import Array, Samples, Where
from seisproc.methods.lowfreq.carriers import held_trend
from seisproc.methods.lowfreq.method import Expanded
from seisproc.methods.lowfreq.prepare import along_well
from seisproc.methods.lowfreq.tie import synthetic
from seisproc.methods.lowfreq.wavelet import LOW_BAND
from seisproc.plots.lowfreq import Spectra, WellPanel, lowfreq_figure
from seisproc.plots.sections import Section

MOST_WELLS = 4
BESIDE = 4  # traces on either side of a well
REACH = 750  # traces on either side of the first well


def draw(done: Expanded) -> Figure:
    """It shows a stretch of the line, or of one inline, through the first well."""
    volume, prepared, wavelet = done.volume, done.prepared, done.prepared.model.wavelet
    cell = prepared.ties[0].well.cell if prepared.ties else tuple(n // 2 for n in volume.shape)
    where = (*volume.around(cell, 1)[:-1], volume.around(cell, REACH)[-1])
    tile = prepared.expanded(volume, where)
    line = tuple(at - part.start for at, part in zip(cell[:-1], where))

    def shown(samples: Samples, title: str) -> Section:
        numbers = where[-1].start + 1 + np.arange(samples.shape[-2])
        start = np.full(len(numbers), done.panel.start)
        return Section(samples[line], wavelet.axis.interval, start, title, numbers)

    edge = np.mean(LOW_BAND) * wavelet.crossover
    low_band = shown(wavelet.axis.filter(tile.samples, wavelet.low_band), f"Under {edge:.1f} Hz")
    impedance = shown(tile.impedance, "Impedance" if tile.logs else "Relative impedance")
    wells = [_well(done, n, where) for n in range(min(len(prepared.ties), MOST_WELLS))]
    logged = tile.logs.covered if tile.logs else 1
    spectra = Spectra(
        (logged * tile.recorded)[line], (logged * tile.samples)[line], wavelet.crossover
    )
    return lowfreq_figure(spectra, done.trust_by_distance, low_band, impedance, wells)


def _well(done: Expanded, index: int, where: Where) -> WellPanel:
    tie, wavelet = done.prepared.ties[index], done.prepared.wavelet
    cells = tie.well.cells(wavelet.axis.count, wavelet.axis.interval)
    beside = done.volume.along(cells, BESIDE)
    middle = len(beside) // 2  # of a cube's, those on the well's inline are shown
    used = index in done.prepared.carriers
    laid = used and all(part.start <= at < part.stop for at, part in zip(tie.well.cell, where))
    verdict = "tied" if tie.tied else "not tied"
    return WellPanel(
        title=f"{os.path.basename(tie.well.name)}: {verdict}, {tie.correlation:.2f}",
        places=cells[:, -1] + (1 if laid else np.nan),
        impedance=_impedances(done, index),
        synthetic=synthetic(tie.well, wavelet)[0],
        beside=beside[middle - BESIDE : middle + BESIDE + 1],
        window=tie.window & tie.tied,
    )


def _impedances(done: Expanded, index: int) -> dict[str, Array]:
    """A well's log, and the inversion there. With no other well, the log lends its trend."""
    prepared, axis = done.prepared, done.prepared.wavelet.axis
    log, covered = prepared.ties[index].well.sampled(axis.count, axis.interval)
    curves = {"Log": np.exp(log)}
    for label, leave_out in ("Inversion", False), ("Well left out", True):
        tile, passed = along_well(done.volume, prepared, index, leave_out)
        if tile.logs and (leave_out or index in prepared.carriers):
            curves[label] = tile.impedance[passed]
        elif index in prepared.carriers:
            slow = held_trend(log, covered, axis.interval)
            curves[f"{label}, but for its trend"] = np.exp(slow + tile.impedance[passed])
    return {name: np.where(covered & (one > 0), one, np.nan) for name, one in curves.items()}
