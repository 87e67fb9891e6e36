"""Arrays as a file of traces in memory. Values that are likely slips are refused."""

import numpy as np
from numpy.typing import ArrayLike

from seisproc.arrays import Array, Samples, labels, occurrence
from seisproc.errors import InputError
from seisproc.io.seismic.fileheader import FileHeader
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.seismic.records import TraceFile
from seisproc.io.seismic.segy import open_segy
from seisproc.io.seismic.writer import Outlet
from seisproc.io.sources import in_memory
from seisproc.survey.traces import Traces


def checked(samples: ArrayLike, *dimensions: int) -> Samples:
    data = np.asarray(samples, np.float32)
    if data.ndim not in dimensions or not data.size or not np.isfinite(data).all():
        axes = " or ".join(map(str, dimensions))
        raise InputError(f"samples must be finite, with {axes} axes and time last")
    return data


def check_interval(interval: float) -> float:
    if not 0 < interval < 1:
        raise InputError(
            f"the sample interval must be in seconds, between 0 and 1, not {interval!r}"
        )
    return interval


def file_of(
    data: Samples, source: ArrayLike | None, receiver: ArrayLike | None, stated: Overrides
) -> TraceFile:
    assert stated.interval
    flat = data.reshape(-1, data.shape[-1])
    if source is None and receiver is None:
        numbers = np.indices(data.shape[:-1]).reshape(data.ndim - 1, -1) + 1
        words = dict(zip(("iline", "xline") if data.ndim == 3 else ("cdp",), numbers))
    else:
        sources, receivers = _positions(source, len(flat)), _positions(receiver, len(flat))
        shot = labels(*sources[:2])
        words = {"fldr": shot + 1, "tracf": occurrence(shot) + 1}
        words |= dict(zip(("sx", "sy", "selev", "gx", "gy", "gelev"), [*sources, *receivers]))
    header = FileHeader().describing(flat.shape[1], stated.interval)
    outlet = Outlet("the arrays", False, header.revision, header.revision, False)
    records = outlet.encoded(Traces.build(flat, stated.interval, 0.0, **words))
    return open_segy(in_memory(outlet.name, header.raw + records.tobytes()), ">", stated)


def _positions(given: ArrayLike | None, count: int) -> Array:
    """x, y and z."""
    places = np.asarray(given, float)
    if places.shape not in ((count,), (count, 2), (count, 3)) or not np.isfinite(places).all():
        raise InputError("source and receiver must hold x, or x and y, for each trace")
    places = places.reshape(count, -1).T
    return np.pad(places, ((0, 3 - len(places)), (0, 0)))
