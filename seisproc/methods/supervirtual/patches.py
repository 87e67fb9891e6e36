"""Enhance the head waves of a survey, as a patch for each trace."""

from typing import NamedTuple

from seisproc.arrays import Array, Samples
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
        return Patch(self.rebuilt.take(rows), self.quality[rows], self.first[rows], self.step)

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
    if plan.eligible.any() and settings.method == "adaptive":
        windows = cut_windows(shots, plan, run)
        rebuilt.put(
            plan.eligible, adaptive(windows, not plan.wavelet.two_sided, settings.iterations)
        )
        rebuilt.kept[plan.quality < NO_SUPPORT] = 1
    elif plan.eligible.any():
        rebuilt.put(plan.eligible, by_blocks(cut_windows(shots, plan, run), settings, run))
    rebuilt.windows[:] *= plan.sign[:, None]
    first = plan.arrival - plan.window[0] - shots.start
    return Patch(rebuilt, plan.quality, first, plan.period / CELLS)
