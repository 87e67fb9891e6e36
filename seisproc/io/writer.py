"""Write traces as big-endian IEEE SEG-Y, or as SU in this machine's byte order."""

import sys

import numpy as np

from seisproc import headers
from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.fileheader import FileHeader, short
from seisproc.io.output import Output
from seisproc.traces import Traces


class TraceWriter:
    def __init__(self, output: Output, header: FileHeader, note: str, su: bool = False) -> None:
        self._output, self._header, self._su, self._begun = output, header if su else header.noting(note), su, False

    def write(self, traces: Traces) -> None:
        records = self._records(traces)
        if not (self._begun or self._su):
            self._output.write(self._header.raw + self._header.extended)
        self._begun = True
        self._output.write(records.reshape(-1))

    def _records(self, traces: Traces) -> Array:
        count, micros = traces.samples.shape[1], traces.interval * 1e6
        if not self._begun:
            self._header = self._header.describing(count, traces.interval)
        if self._su and (count > 0xFFFF or abs(short(micros) - micros) > 1e-6):
            raise InputError(f"{self._output.name}: SU cannot hold {count} samples at {micros:g} us; use SEG-Y")
        records = np.empty((len(traces), headers.SIZE + 4 * count), np.uint8)
        lead = records[:, : headers.SIZE]
        lead[:] = traces.headers
        headers.put_delays(lead, traces.start, 0 if self._su else self._header.revision)
        headers.put(lead, "ns", short(count))
        headers.put(lead, "dt", short(micros))
        if self._su and sys.byteorder == "little":
            lead[:] = headers.swapped(lead)
        records[:, headers.SIZE :].view("=f4" if self._su else ">f4")[:] = traces.samples
        return records
