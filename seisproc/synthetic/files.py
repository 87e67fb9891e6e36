"""Write each paper's kind of test data with its known answer."""

import os
from collections.abc import Callable, Iterator

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.rocks import reflectivity
from seisproc.io.output import Outputs
from seisproc.io.seismic import fileheader
from seisproc.io.seismic.fileheader import FileHeader
from seisproc.io.seismic.writer import TraceWriter
from seisproc.survey.traces import Traces
from seisproc.synthetic import land, prestack, reflection, refraction

WELL_TRACE = 61

CDP_SPACING = 12.5  # metres
HUM_DB, CROSSOVER = -14, 150  # the paper's noise, from this offset in metres
SECTION_DB, SPIKES_DB = 10, (14.72, 9.41, 5.10, 3.14)  # signal over noise; the paper's four levels


def synth(
    outputs: Outputs, folder: str, kinds: tuple[str, ...], seed: int, note: str
) -> Iterator[str]:
    """The path of each file, as it is written."""
    os.makedirs(folder, exist_ok=True)
    header = FileHeader().with_words(units=fileheader.METRES)
    for kind in kinds:
        for name, content in _MODELS[kind](seed).items():
            output = outputs.open(path := os.path.join(folder, name), binary=False)
            if isinstance(content, Traces):
                TraceWriter(output, header, note).write(content)
            else:
                output.write(_csv(content).encode())
            yield path


def _csv(columns: dict[str, Array]) -> str:
    rows = (",".join(f"{value:.7g}" for value in row) for row in zip(*columns.values()))
    return "\n".join([",".join(columns), *rows, ""])


Files = dict[str, Traces | dict[str, Array]]


def line_traces(line: refraction.RefractionLine) -> Traces:
    numbers = {"fldr": line.shot, "tracf": line.channel}
    places = {"sx": line.source, "gx": line.receiver, "offset": line.receiver - line.source}
    return Traces.build(line.samples, line.interval, 0.0, **numbers, **places)


def section_traces(samples: Samples, interval: float) -> Traces:
    number = np.arange(1, len(samples) + 1)
    return Traces.build(samples, interval, cdp=number, cdpx=CDP_SPACING * number)


def land_traces(survey: land.LandSurvey) -> Traces:
    (sx, sy, sz), (gx, gy, gelev) = survey.source.T, survey.receiver.T
    correlated = np.full(len(sx), 1 + survey.vibrator)
    numbers = {"fldr": survey.shot, "tracf": survey.channel, "corr": correlated}
    plan = {"sx": sx, "sy": sy, "gx": gx, "gy": gy, "offset": survey.offset}
    heights = {"selev": sz + survey.depth, "sdepth": survey.depth, "gelev": gelev}
    return Traces.build(survey.samples, land.INTERVAL, 0.0, **numbers, **plan, **heights)


def _land(name: str, survey: land.LandSurvey) -> Files:
    truth = {"shot": survey.shot, "channel": survey.channel, "time_ms": 1e3 * survey.onset}
    return {f"{name}.sgy": land_traces(survey), f"{name}_truth.csv": truth}


def _refraction(seed: int) -> Files:
    line = refraction.three_layer_line()
    truth = {"shot": line.shot, "channel": line.channel, "time_ms": 1e3 * line.onset}
    noisy = refraction.with_hum(line, HUM_DB, CROSSOVER, seed)
    return {"refraction.sgy": line_traces(noisy), "refraction_truth.csv": truth}


def _gather(seed: int) -> Files:
    interval = 0.004
    clean = reflection.shot_gather(seed, interval=interval)
    place, middle = np.arange(len(clean)), reflection.SPACING * len(clean) / 2

    def shot(samples: Samples) -> Traces:
        receiver = reflection.SPACING * place
        return Traces.build(samples, interval, fldr=1, tracf=place + 1, sx=middle, gx=receiver)

    return {"gather.sgy": shot(reflection.damaged(clean, seed)), "gather_truth.sgy": shot(clean)}


def _section(seed: int) -> Files:
    interval, earth = 0.002, reflection.folded_earth(seed)
    truth = reflectivity(earth)
    recorded = reflection.recorded(truth, interval, SECTION_DB, seed)
    time_ms = 1e3 * interval * np.arange(earth.shape[1])
    return {
        "section.sgy": section_traces(recorded, interval),
        "section_truth.sgy": section_traces(truth, interval),
        "well.csv": {"time_ms": time_ms, "impedance": np.exp(earth[WELL_TRACE - 1])},
    }


def _spikes(seed: int) -> Files:
    interval, series = 0.001, reflection.paper_spikes()
    traces = [reflection.recorded(series, interval, snr_db, seed) for snr_db in SPIKES_DB]
    return {
        "spikes.sgy": section_traces(np.array(traces), interval),
        "spikes_truth.csv": {"time_ms": np.arange(len(series)), "reflectivity": series},
    }


def _prestack(seed: int) -> Files:
    whole = prestack.orthogonal_survey(seed)
    time = np.linspace(0, prestack.INTERVAL * prestack.SAMPLES, 9)
    return {
        "prestack.sgy": prestack_traces(prestack.damaged(whole, seed)),
        "prestack_truth.sgy": prestack_traces(whole),
        "prestack_velocity.csv": {"time_ms": 1e3 * time, "vrms": prestack.stacking_velocity(time)},
    }


def prestack_traces(survey: prestack.PrestackSurvey) -> Traces:
    (sx, sy), (gx, gy) = survey.source.T, survey.receiver.T
    numbers = {"fldr": survey.shot + 1, "tracf": survey.station + 1}
    lengths = {"sx": sx, "sy": sy, "gx": gx, "gy": gy, "offset": np.hypot(gx - sx, gy - sy)}
    return Traces.build(survey.samples, prestack.INTERVAL, 0.0, **numbers, **lengths)


_MODELS: dict[str, Callable[[int], Files]] = {
    "refraction": _refraction,
    "gather": _gather,
    "section": _section,
    "spikes": _spikes,
    "prestack": _prestack,
    "land": lambda seed: _land("land", land.land_line(seed)),
    "land3d": lambda seed: _land("land3d", land.land_patch(seed)),
    "nodes": lambda seed: _land("nodes", land.land_nodes(seed)),
    "vibrator": lambda seed: _land("vibrator", land.land_line(seed, vibrator=True)),
    "vibrator3d": lambda seed: _land("vibrator3d", land.land_patch(seed, vibrator=True)),
}
