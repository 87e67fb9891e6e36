"""Make the output's records from the input's and their patches, in a worker if it can write."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.io.seismic.excerpt import Excerpt
from seisproc.io.seismic.writer import Outlet
from seisproc.methods.supervirtual.patches import Patch
from seisproc.parallel.tasks import Unreachable
from seisproc.survey import marks


class Shot(NamedTuple):
    """A shot's traces in the input and the output."""

    rows: Array  # of the survey, in order
    traces: Excerpt
    patch: Patch


def patched(target: Shot, outlet: Outlet) -> Array | None:
    """The records; None once they are written."""
    traces, patch = target.traces.read(), target.patch
    changed = patch.rebuilt.kept < 1
    samples = patch.applied(np.where(traces.live[:, None], traces.samples, 0), traces.interval)
    traces = traces.replaced(traces.where_given(samples))
    marks.mark_rebuilt(traces.headers, changed, patch.quality * changed)
    return outlet.offer(target.rows, outlet.encoded(traces))


def written(target: Shot, outlet: Outlet) -> bool:
    """False if that is left to the coordinator."""
    try:
        return patched(target, outlet) is None
    except Unreachable:
        return False
