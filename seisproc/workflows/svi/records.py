"""Make the output's records from the input's and their patches, in a worker if it can write."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.core.svi.survey import Patch
from seisproc.io.seismic.excerpt import Excerpt
from seisproc.io.seismic.writer import Outlet
from seisproc.survey import marks
from seisproc.tasks import Unreachable


class Target(NamedTuple):
    """A shot's traces in the input and the output."""

    rows: Array  # of the survey, in order
    traces: Excerpt
    eligible: Array  # places among the rows, in the patch's order


class Made(NamedTuple):
    records: Array | None  # None once they are written
    dead: Array  # which of the eligible traces were


def patched(target: Target, patch: Patch, outlet: Outlet) -> Made:
    traces, result = target.traces.read(), patch.result
    dead = ~traces.live[target.eligible]
    samples = np.zeros_like(traces.samples)
    samples[target.eligible] = patch.applied(traces.samples[target.eligible] * ~dead[:, None])
    traces = traces.replaced(traces.where_given(samples))
    changed, quality = np.zeros(len(traces), bool), np.zeros(len(traces), np.float32)
    changed[target.eligible], quality[target.eligible] = result.kept < 1, result.quality
    marks.mark_rebuilt(traces.headers, changed, quality * changed)
    return Made(outlet.offer(target.rows, outlet.encoded(traces)), dead)


def written(target: Target, patch: Patch, outlet: Outlet) -> Made | None:
    """None if that is left to the coordinator: a patch is far less to send it than records."""
    try:
        made = patched(target, patch, outlet) if outlet.room else None
    except Unreachable:
        return None
    return made if made and made.records is None else None
