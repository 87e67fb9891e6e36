"""Choose what the picture of a reconstruction shows."""

import numpy as np
from matplotlib.figure import Figure

from seisproc.errors import InputError
from seisproc.methods.reconstruction.leakage import similarity
from seisproc.methods.reconstruction.prestack.across_shots import places_of
from seisproc.methods.reconstruction.report import GatherReport, PrestackReport
from seisproc.plots.reconstruct import fold_figure, reconstruct_figure
from seisproc.plots.sections import Section


def draw(found: GatherReport) -> Figure:
    if found.prestack:
        return _draw_prestack(found.prestack)
    if (shown := found.worst) is None:
        raise InputError("the input has no live trace for --qc to draw")
    first, last = shown.traces.min(), shown.traces.max()
    data, outcome = shown.again.now()
    title = f"The worst gather or tile, within input traces {first} to {last}"
    before, after = data, outcome.result.samples
    if before.ndim == 3:
        title += ": its middle inline"
        before, after = before[len(before) // 2], after[len(after) // 2]
    section = Section(before, shown.interval, np.full(len(before), shown.start), title)
    return reconstruct_figure(section, after, similarity(before, after))


def _draw_prestack(found: PrestackReport) -> Figure:
    wanted, places = found.wanted, np.array(list(found.picture))
    places = places[np.argsort(wanted.channel[places], kind="stable")]
    start, before, after = map(np.array, zip(*(found.picture[place] for place in places)))
    title = f"Shot {wanted.shot[places[0]]}"
    shot = Section(before, found.interval, start, title)
    live = places_of(wanted.take(~found.missing | found.filled))
    return fold_figure(found.recorded.midpoint, live.midpoint, shot, after)
