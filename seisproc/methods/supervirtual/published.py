"""Plain and similarity-weighted supervirtual interferometry (Lü, An, Hu and Cui)."""

import math
from collections.abc import Iterator

import numpy as np

from seisproc.arrays import Array, groups, labels, occurrence, put_rows, rows_of
from seisproc.methods.supervirtual import sums
from seisproc.methods.supervirtual.amplitudes import amplitudes, without_spreading
from seisproc.methods.supervirtual.panel import Panel
from seisproc.methods.supervirtual.windows import BAND, Rebuilt, Windows
from seisproc.parallel.tasks import Run
from seisproc.settings import SviSettings
from seisproc.survey.spread import Spread

BLOCK, HALO = 48, 12  # shots enhanced at a time, and those on either side that help
IN_LINE, CROOKED = np.cos(np.radians(12)), np.cos(np.radians(50))  # in 3-D, and along one line


def by_blocks(windows: Windows, settings: SviSettings, run: Run) -> Rebuilt:
    """The sums hold only where the shot and both receivers are in line."""
    result, blocks = Rebuilt.nothing(*windows.samples.shape), list(_blocks(windows.spread))
    options = settings.method == "similarity", settings.iterations
    tasks = ((_panel(windows, rows, place), *options) for rows, place, _ in blocks)
    for (rows, _, own), part in zip(blocks, run("Enhancing", published, tasks, len(blocks))):
        put_rows(result, rows[own], rows_of(part, own))
    return result


def _in_line(spread: Spread) -> Array:
    """Traces on the receiver line nearest their shot, and nearly along it."""
    apart = spread.receiver - spread.source
    along = np.abs(apart @ spread.direction)
    if not spread.line.any():
        return along >= CROOKED * spread.offset
    across = np.abs(apart @ spread.sideways)
    nearest = np.array([spread.line[rows[across[rows].argmin()]] for rows in spread.records])
    return (spread.line == nearest[spread.shot]) & (along >= IN_LINE * spread.offset)


def _blocks(spread: Spread) -> Iterator[tuple[Array, Array, Array]]:
    """One side of some neighbouring shots, with one trace a station.

    Each is its rows, their shots' places along the line, and which rows are more than helpers.
    """
    used = np.flatnonzero(_in_line(spread) & (occurrence(labels(spread.shot, spread.station)) == 0))
    for side in groups(labels(spread.line[used], spread.forward[used])):
        rows = used[side]
        along = spread.source[[own[0] for own in spread.records]] @ spread.direction
        place = labels(along[spread.shot[rows]], spread.shot[rows])
        for own in np.array_split(np.arange(place.max() + 1), math.ceil((place.max() + 1) / BLOCK)):
            near = (place >= own[0] - HALO) & (place <= own[-1] + HALO)
            yield rows[near], place[near], np.isin(place[near], own)


def _panel(windows: Windows, rows: Array, place: Array) -> Panel:
    spread, arrival = windows.spread, windows.arrival[rows]
    offset, outward = spread.offset[rows], 1 if spread.forward[rows[0]] else -1
    # With moveout taken out along true offsets, stations off the straight line still add in phase.
    slowness = np.sum((offset - offset.mean()) * arrival) / (len(offset) * offset.var() + 1e-30)
    axis = windows.step, windows.period, arrival - slowness * offset
    station = spread.station[rows] * outward
    return Panel(windows.samples[rows], windows.taper, *axis, place, station, offset)


def published(panel: Panel, weighted: bool, iterations: int) -> Rebuilt:
    """As in the paper: receiver A lies between the shot and receiver B."""
    windows = panel.windows
    size = panel.size(windows)
    live = 1.0 * (size > 0)
    recorded = panel.matrix(live.astype(np.float32))
    pairs = np.triu(np.ones((recorded.shape[1],) * 2, np.float32), 1)
    shared_a_shot = recorded.T @ recorded > 0
    fold = (recorded @ (pairs * shared_a_shot))[panel.cell]
    amplitude = amplitudes(panel, size, live)[:, None].astype(np.float32)
    for _ in range(iterations):
        spectra = panel.spectra(without_spreading(panel, windows))
        if weighted:
            up_to_dominant = np.arange(len(spectra)) <= len(spectra) / BAND
            stack = sums.similarity_weighted(spectra, pairs, up_to_dominant)
        else:
            stack = sums.supervirtual(spectra, pairs)
        windows = panel.normalised(panel.traces(stack)) * amplitude
    likeness, unknown = panel.likeness(windows, panel.windows), np.full(len(fold), np.nan)
    return Rebuilt(windows * panel.taper, 1.0 * (fold == 0), fold, likeness, unknown, unknown)
