"""Enhance the head waves of a survey, as a patch for each trace."""

from typing import NamedTuple

from seisproc.arrays import Array, Samples, put_rows, rows_of
from seisproc.core.arrivals.records import Shots
from seisproc.core.numerics.resample import windows as resampled
from seisproc.methods.supervirtual.adaptive import adaptive
from seisproc.methods.supervirtual.plan import Plan
from seisproc.methods.supervirtual.published import by_blocks
from seisproc.methods.supervirtual.windows import CELLS, Rebuilt, cell_count, cut_windows
from seisproc.parallel.tasks import Run
from seisproc.settings import SviSettings

NO_SUPPORT = 0.2  # quality under which a rebuilt arrival is not worth passing on


class Patch(NamedTuple):
    """The change to some traces."""

    rebuilt: Rebuilt  # with the recorded polarity
    quality: Array
    first: Array  # seconds from each trace's first sample to its window's
    step: float  # seconds between a window's cells

    def take(self, rows: Array) -> "Patch":
        return Patch(rows_of(self.rebuilt, rows), self.quality[rows], self.first[rows], self.step)

    def applied(self, recorded: Samples, interval: float) -> Samples:
        """`recorded` holds those traces, with zeros for dead ones."""
        changed, samples = self.rebuilt.kept < 1, recorded.copy()
        kept, windows = self.rebuilt.kept[changed, None], self.rebuilt.windows[changed]
        axis = -self.first[changed] / self.step, interval / self.step, recorded.shape[1]
        samples[changed] = kept * recorded[changed] + (1 - kept) * resampled(windows, *axis)
        return samples


def enhance(shots: Shots, plan: Plan, settings: SviSettings, run: Run) -> Patch:
    """For all the traces."""
    rebuilt = Rebuilt.nothing(len(shots.start), cell_count(plan))
    if plan.eligible.any():
        windows, causal = cut_windows(shots, plan, run), not plan.wavelet.two_sided
        if settings.method == "adaptive":
            put_rows(rebuilt, plan.eligible, adaptive(windows, causal, settings.iterations))
            rebuilt.kept[plan.quality < NO_SUPPORT] = 1
        else:
            put_rows(rebuilt, plan.eligible, by_blocks(windows, settings, run))
    rebuilt.windows[:] *= plan.sign[:, None]
    first = plan.arrival - plan.window[0] - shots.start
    return Patch(rebuilt, plan.quality, first, plan.period / CELLS)
