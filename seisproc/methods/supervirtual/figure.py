"""Choose what the picture of an enhancement shows."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from seisproc.methods.supervirtual.report import Enhancement, Shown
from seisproc.methods.supervirtual.summary import FINE_BANDS, offset_bands, trusted_offset
from seisproc.plots.first_breaks import EnhancedShot, svi_figure
from seisproc.plots.sections import Section


def draw(done: Enhancement) -> Figure:
    shots = [_shot(done, shown, remark) for remark, shown in done.shown.items()]
    bands = offset_bands(done, FINE_BANDS)
    near, far, *curves = np.reshape(bands, (-1, 5)).T
    return svi_figure(shots, done.plan.window, (near + far) / 2, curves, trusted_offset(bands))


def _shot(done: Enhancement, shown: Shown, remark: str) -> EnhancedShot:
    survey, rows = done.line.survey, shown.rows
    recorded = survey.live_samples(rows)
    title = f"Shot {survey.table['fldr'][rows[0]]}{remark}"
    before = Section(recorded, survey.interval, survey.table["start"][rows], f"{title}: before")
    enhanced = shown.patch.applied(recorded, survey.interval)
    return EnhancedShot(
        before, replace(before, samples=enhanced, title=f"{title}: after"), shown.arrival
    )
