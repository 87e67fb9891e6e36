"""A vibrator's sweep: from the pilot trace of a record, or else from the headers."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.errors import InputError
from seisproc.io.seismic import fileheader
from seisproc.io.seismic.fileheader import FileHeader
from seisproc.io.seismic.reader import Survey
from seisproc.survey import headers
from seisproc.survey.traces import Traces

PILOTS = (6, 21)  # identification codes of the sweep, and of a vibrator's reference
LINEAR, UNCORRELATED = 1, 1  # as the sweep's type, and as the word `corr`
SILENT = 1e-4  # share of a pilot's energy that may come after its sweep
SHORTEST = 0.5  # seconds; a shorter signal is a time break, or a correlated pilot
CORRELATE = "these vibrator records are not correlated; run `seisproc filter --correlate` first"
_WORDS = ("sfs", "sfe", "slen", "styp", "stat", "stae")  # hertz, a code, and milliseconds


def sweep_of(record: Traces, header: FileHeader) -> Samples:
    stated = _stated(record, header)
    if (pilot := _pilot(record)) is not None:
        return pilot[: round(stated["slen"] / 1e3 / record.interval) or len(pilot)]
    if not (stated["slen"] > 0 and stated["sfs"] != stated["sfe"]):
        raise InputError("it has no pilot trace, and its headers state no sweep")
    if stated["styp"] > LINEAR:
        raise InputError(
            "it has no pilot trace, and its headers cannot describe a sweep that is not linear"
        )
    length, first, last = (stated[name] / 1e3 for name in ("slen", "stat", "stae"))
    time = record.interval * np.arange(round(length / record.interval))
    cycles = stated["sfs"] * time + (stated["sfe"] - stated["sfs"]) * time**2 / (2 * length)
    taper = np.minimum(time / max(first, 1e-9), (length - time) / max(last, 1e-9)).clip(max=1)
    return taper * np.sin(2 * np.pi * cycles)


def needs_correlating(survey: Survey) -> bool:
    """Dynamite is flagged as not correlated too, so this goes by the pilot and the sweep."""
    first = survey.read(next(survey.blocks()))
    flag = headers.get(first.headers, "corr")[0]
    if flag == headers.CORRELATED:
        return False
    flagged = UNCORRELATED in (flag, fileheader.word(survey.header.raw, "corr"))
    sweep = _stated(first, survey.header)["slen"] / 1e3
    return _pilot(first) is not None or (flagged and 0 < sweep < survey.count * survey.interval)


def _stated(record: Traces, header: FileHeader) -> dict[str, int]:
    own = {name: int(headers.get(record.headers, name).max()) for name in _WORDS}
    return own if own["slen"] else {name: fileheader.word(header.raw, name) for name in _WORDS}


def _pilot(record: Traces) -> Array | None:
    """The first that holds a sweep, as far as it sounds."""
    for trace in record.samples[np.isin(headers.get(record.headers, "trid"), PILOTS)]:
        energy = np.cumsum(np.square(trace, dtype=float))
        early, late, end = np.searchsorted(energy, energy[-1] * np.array([0.1, 0.9, 1 - SILENT]))
        if (late - early) * record.interval > SHORTEST:
            return trace[: end + 1]
    return None
