"""A worker's part: expand a tile, and write its core."""

from dataclasses import replace

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.io.seismic.writer import Outlet, offer_all
from seisproc.methods.lowfreq.expand import Expansion
from seisproc.methods.lowfreq.model import Known, Model
from seisproc.methods.lowfreq.wavelet import Axis
from seisproc.methods.shared.ordering import Rows
from seisproc.methods.shared.panels import Core
from seisproc.survey.traces import Traces


def expanded(
    data: Samples,
    model: Model,
    known: Known,
    core: Core,
    traces: Traces,
    outlets: dict[str, Outlet],
) -> Rows | None:
    """None once it is written; or else the core's rows, and their (trace, outlet, byte).

    The outlets are named for the results of an `Expansion`.
    """
    axis = Axis(data.shape[-1], model.wavelet.axis.interval)
    if axis != model.wavelet.axis:  # a gather whose delays vary otherwise
        model = replace(
            model, wavelet=model.wavelet.on(axis), scale=model.scale.mean(keepdims=True)
        )
    expansion, count = Expansion(data, model, known), traces.samples.shape[1]
    made = records(
        traces, [core.taken(getattr(expansion, name), count) for name in outlets], outlets
    )
    if offer_all(list(outlets.values()), core.rows, made):
        return None
    return core.rows, np.stack(made, axis=1)


def records(traces: Traces, results: list[Samples], outlets: dict[str, Outlet]) -> list[Array]:
    """Each outlet's result under the traces' headers. Dead traces keep what they held."""
    samples = traces.where_given(results[0]), *results[1:]
    return [
        one.encoded(replace(traces, samples=own)) for one, own in zip(outlets.values(), samples)
    ]
