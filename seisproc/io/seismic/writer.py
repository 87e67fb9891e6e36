"""Write traces as big-endian IEEE SEG-Y, or as SU in this machine's byte order."""

import logging
import sys

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.output import Output
from seisproc.io.seismic.fileheader import LARGEST_SHORT, FileHeader, short
from seisproc.survey import headers, positions
from seisproc.survey.times import put_times
from seisproc.survey.traces import Traces

log = logging.getLogger(__name__)


class TraceWriter:
    def __init__(self, output: Output, header: FileHeader, note: str, su: bool = False) -> None:
        self._output, self._su = output, su
        self._header = header if su else header.noting(note)
        self._begun = False

    def write(self, traces: Traces) -> None:
        self.put(self.encoded(traces), traces.interval)

    def put(self, records: Array, interval: float) -> None:
        if not (self._begun or self._su):
            header = self._header.describing((records.shape[1] - headers.SIZE) // 4, interval)
            self._output.write(header.raw + header.extended)
        self._begun = True
        self._output.write(records.reshape(-1).data)

    def encoded(self, traces: Traces, stored: Array | None = None) -> Array:
        """The records for `put`, made in `stored` if that holds the samples already."""
        if stored is None or self._su:
            stored = np.empty((len(traces), headers.SIZE + 4 * traces.samples.shape[1]), np.uint8)
            stored[:, headers.SIZE :].view("=f4" if self._su else ">f4")[:] = traces.samples
        stored[:, : headers.SIZE] = self._trace_headers(traces)
        return stored

    def _trace_headers(self, traces: Traces) -> Array:
        count, micros = traces.samples.shape[1], traces.interval * 1e6
        if self._su and (count > LARGEST_SHORT or abs(short(micros) - micros) > 1e-6):
            shape = f"{count} samples at {micros:g} us"
            raise InputError(f"{self._output.name}: SU cannot hold {shape}; use SEG-Y")
        raw = traces.headers.copy()
        revision = 0 if self._su else self._header.describing(count, traces.interval).revision
        put_times(raw, {"delrt": 1e3 * traces.start}, self._header.revision, revision)
        if self._su and self._header.in_feet:
            log.info("SU has no word for feet, so lengths are written in metres")
            positions.feet_to_metres(raw, self._header.revision)
        headers.put(raw, "ns", short(count))
        headers.put(raw, "dt", short(micros))
        return headers.swapped(raw) if self._su and sys.byteorder == "little" else raw
