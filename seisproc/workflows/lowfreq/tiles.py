"""A worker's part: expand a tile, and write its core."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.lowfreq.expand import Expansion
from seisproc.core.lowfreq.model import Known, Model
from seisproc.core.lowfreq.wavelet import Axis
from seisproc.io.seismic.writer import Outlet, offer_all
from seisproc.survey.traces import Traces
from seisproc.workflows.ordering import Rows
from seisproc.workflows.panels import Core


class Wanted(NamedTuple):
    outlets: list[Outlet]
    names: list[str]  # of the `Expansion`'s results that go to them, with the traces first


def expanded(
    data: Samples, model: Model, known: Known, core: Core, traces: Traces, wanted: Wanted
) -> Rows | None:
    """None once it is written; or else the core's rows, and their (trace, outlet, byte)."""
    count, outlets = traces.samples.shape[1], wanted.outlets
    results = [core.taken(result, count) for result in _results(data, model, known, wanted)]
    made = records(traces, results, outlets)
    if offer_all(outlets, core.rows, made):
        return None
    return core.rows, np.stack(made, axis=1)


def _results(data: Samples, model: Model, known: Known, wanted: Wanted) -> list[Samples]:
    axis = Axis(data.shape[-1], model.wavelet.axis.interval)
    if axis != model.wavelet.axis:  # a gather whose delays vary otherwise
        model = replace(
            model, wavelet=model.wavelet.on(axis), scale=model.scale.mean(keepdims=True)
        )
    expansion = Expansion(data, model, known)
    return [getattr(expansion, name) for name in wanted.names]


def records(traces: Traces, results: list[Samples], outlets: list[Outlet]) -> list[Array]:
    """Each outlet's result under the traces' headers. Dead traces keep what they held."""
    samples = traces.where_given(results[0]), *results[1:]
    return [outlet.encoded(replace(traces, samples=own)) for outlet, own in zip(outlets, samples)]
