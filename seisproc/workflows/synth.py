"""Write each paper's kind of test data with its known answer."""

import logging
import os

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.lowfreq.wells import reflectivity
from seisproc.io.fileheader import FileHeader
from seisproc.io.report import Report
from seisproc.synthetic import reflection, refraction
from seisproc.traces import Traces
from seisproc.workflows.job import Job

log = logging.getLogger(__name__)

WELL_TRACE = 61


def synth(job: Job, folder: str, kinds: tuple[str, ...], seed: int) -> Report:
    os.makedirs(folder, exist_ok=True)
    for kind in kinds:
        for name, content in _MODELS[kind](seed).items():
            path = os.path.join(folder, name)
            if isinstance(content, Traces):
                job.writer(FileHeader().with_words(units=1), path).write(content)
            else:
                rows = (",".join(f"{value:.7g}" for value in row) for row in zip(*content.values()))
                job.outputs.open(path, binary=False).write("\n".join([",".join(content), *rows, ""]).encode())
            log.info(path)
    return {}


Files = dict[str, Traces | dict[str, Array]]


def line_traces(line: refraction.RefractionLine) -> Traces:
    words = {"fldr": line.shot, "tracf": line.channel, "sx": line.source, "gx": line.receiver}
    return Traces.build(line.samples, line.interval, 0.0, offset=line.receiver - line.source, **words)


def section_traces(samples: Samples, interval: float) -> Traces:
    number = np.arange(1, len(samples) + 1)
    return Traces.build(samples, interval, cdp=number, cdpx=12.5 * number)


def _refraction(seed: int) -> Files:
    line = refraction.three_layer_line()
    return {
        "refraction.sgy": line_traces(refraction.with_hum(line, -14, 150, seed)),
        "refraction_truth.csv": {"shot": line.shot, "channel": line.channel, "time_ms": 1e3 * line.onset},
    }


def _gather(seed: int) -> Files:
    clean = reflection.shot_gather(seed)
    channel = np.arange(1, len(clean) + 1)
    panels = {"gather.sgy": reflection.damaged(clean, seed), "gather_truth.sgy": clean}
    words = {"fldr": 1, "tracf": channel, "sx": 5.0 * len(clean), "gx": 10.0 * (channel - 1)}
    return {name: Traces.build(samples, 0.004, 0.0, **words) for name, samples in panels.items()}  # type: ignore[arg-type]


def _section(seed: int) -> Files:
    earth = reflection.folded_earth(seed)
    return {
        "section.sgy": section_traces(reflection.recorded(reflectivity(earth), 0.002, 10, seed), 0.002),
        "section_truth.sgy": section_traces(reflectivity(earth), 0.002),
        "well.csv": {"time_ms": 2.0 * np.arange(earth.shape[1]), "impedance": np.exp(earth[WELL_TRACE - 1])},
    }


def _spikes(seed: int) -> Files:
    series = reflection.paper_spikes()
    traces = np.array([reflection.recorded(series, 0.001, snr_db, seed) for snr_db in (14.72, 9.41, 5.10, 3.14)])
    return {
        "spikes.sgy": section_traces(traces, 0.001),
        "spikes_truth.csv": {"time_ms": np.arange(500), "reflectivity": series},
    }


_MODELS = {"refraction": _refraction, "gather": _gather, "section": _section, "spikes": _spikes}
