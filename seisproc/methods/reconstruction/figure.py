"""The evidence for `reconstruct`."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import ndimage

from seisproc.arrays import Array, Samples, rows_of
from seisproc.errors import InputError
from seisproc.methods.reconstruction.leakage import similarity
from seisproc.methods.reconstruction.panel import reconstruct_panel
from seisproc.methods.reconstruction.prestack.across_shots import places_of
from seisproc.methods.reconstruction.report import Findings, PrestackReport
from seisproc.parallel.tasks import Later
from seisproc.plots.sections import Section, clip_level, draw_image, new_figure

LEVEL_TRACES, UNEVEN = 5, 10  # a raw shot whose levels differ tenfold would show its nearest alone
MOST_ENERGY, BAND_SHOWN = 0.95, 3  # spectra run to three times the band that holds most energy
BIN_FOLD, MOST_BINS = 16, 150  # in a map: the usual fold of a bin, and bins along a side
GAIN_WINDOWS, MOST_GAIN = 12, 1000  # in a trace; beyond that gain there is only the recorder's hiss


def draw(found: Findings) -> Figure:
    if found.prestack:
        return _across_shots(found.prestack)
    if (shown := found.worst) is None:
        raise InputError("the input has no live trace for --qc to draw")
    task = Later(reconstruct_panel, *shown.arguments).with_values()
    before, after = np.asarray(task.arguments[0]), task.now().result.samples
    first, last = shown.traces.min(), shown.traces.max()
    title = f"The worst gather or tile, within input traces {first} to {last}"
    if before.ndim == 3:
        title += ": its middle inline"
        before, after = before[len(before) // 2], after[len(after) // 2]
    start = np.full(len(before), shown.panel.start)
    return _one_gather(Section(before, shown.panel.survey.interval, start, title), after)


def _one_gather(before: Section, after: Samples) -> Figure:
    leakage = similarity(before.samples, after)
    level = ndimage.median_filter(np.abs(after).mean(axis=1), LEVEL_TRACES, mode="nearest")[:, None]
    recorded, title = before.samples, before.title
    if level.max() > UNEVEN * level.min() > 0:
        recorded, after, title = recorded / level, after / level, title + ", balanced by offset"
    if (gain := _time_gain(after)).max() > UNEVEN * gain.min():
        recorded, after, title = recorded * gain, after * gain, title + ", with a gain in time"
    figure = new_figure(15, 9)
    figure.suptitle(title)
    top, bottom = figure.subplots(2, 3, height_ratios=(3, 2))
    removed = (recorded - after) * recorded.any(axis=1, keepdims=True)
    panels = {"Before": recorded, "After": after, "Removed": removed}
    for axes, (name, samples) in zip(top, panels.items()):
        draw_image(axes, replace(before, samples=samples, title=name), clip_level(after))
    _draw_spectra(bottom[:2], recorded, after, before.interval)
    times = 1e3 * (before.start.min() + before.interval * np.array([after.shape[1], 0]))
    extent = 0.5, len(after) + 0.5, *times
    image = bottom[2].imshow(leakage.T, "Reds", vmin=0, vmax=1, aspect="auto", extent=extent)
    bottom[2].set(title="Leakage: removed part like the output", xlabel="Trace", ylabel="Time (ms)")
    figure.colorbar(image, label="Similarity")
    return figure


def _across_shots(found: PrestackReport) -> Figure:
    """Maps of the fold, over the shot that lacked the most: before and after."""
    wanted, places = found.wanted, np.array(list(found.picture))
    places = places[np.argsort(wanted.channel[places], kind="stable")]
    start, before, after = map(np.array, zip(*(found.picture[place] for place in places)))
    recorded = found.recorded.midpoint
    made = places_of(rows_of(wanted, ~found.missing | found.filled)).midpoint
    figure = new_figure(14, 11)
    maps, shots = figure.subplots(2, 2)
    every = np.r_[recorded, made]
    size = max(np.ptp(every, axis=0).max() / min(np.sqrt(len(made) / BIN_FOLD), MOST_BINS), 1e-3)
    edges = [np.arange(axis.min() - size / 2, axis.max() + size, size) for axis in every.T]
    folds = [np.histogramdd(midpoints, edges)[0].T for midpoints in (recorded, made)]
    for axes, fold, when in zip(maps, folds, ("before", "after")):
        image = axes.pcolormesh(*edges, np.where(fold, fold, np.nan), vmin=0, vmax=np.max(folds))
        axes.set(title=f"Fold in bins of {size:.3g} m, {when}", xlabel="x (m)", ylabel="y (m)")
        axes.set_aspect("equal")
        axes.ticklabel_format(useOffset=False, style="plain")
    figure.colorbar(image, ax=maps, label="Traces")
    gain = np.sqrt(_time_gain(after))
    for axes, samples, when in zip(shots, (before, after), ("before", "after")):
        title = f"Shot {wanted.shot[places[0]]}, {when}"
        section = Section(gain * samples, found.interval, start, title)
        draw_image(axes, section, clip_level(gain * after))
    return figure


def _fk(samples: Samples) -> Array:
    return np.abs(np.fft.fftshift(np.fft.rfft2(samples.astype(float)), axes=0)) + 1e-30


def _draw_spectra(pair: Iterable[Axes], before: Samples, after: Samples, interval: float) -> None:
    spectra, nyquist = (_fk(before), _fk(after)), 0.5 / interval
    energy = np.cumsum(np.sum(spectra[1] ** 2, axis=0))
    band = 1 + np.searchsorted(energy, MOST_ENERGY * energy[-1])
    highest = nyquist * min(BAND_SHOWN * band / len(energy), 1)
    extent = -0.5, 0.5, nyquist, 0
    for axes, spectrum, title in zip(pair, spectra, ("f-k before", "f-k after")):
        decibels = 20 * np.log10(spectrum.T / spectra[1].max())
        image = axes.imshow(decibels, "magma", vmin=-50, vmax=0, aspect="auto", extent=extent)
        axes.set(title=title, xlabel="Wavenumber (cycles a trace)", ylabel="Frequency (Hz)")
        axes.set_ylim(highest, 0)
    axes.figure.colorbar(image, label="Amplitude (dB)")


def _time_gain(samples: Samples) -> Array:
    """One over the level at each time. It is held until the loudest time, to keep the onsets."""
    level = np.abs(samples).mean(axis=0, dtype=float)
    level = ndimage.gaussian_filter1d(level, len(level) / GAIN_WINDOWS / 4) + 1e-300
    level[: level.argmax()] = level.max()
    return np.minimum(level.max() / level, MOST_GAIN)
