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
        self.put(self.encoded(traces), traces.interval)

    def put(self, records: Array, interval: float) -> None:
        if not (self._begun or self._su):
            header = self._header.describing((records.shape[1] - headers.SIZE) // 4, interval)
            self._output.write(header.raw + header.extended)
        self._begun = True
        self._output.write(records.reshape(-1))

    def encoded(self, traces: Traces, stored: Array | None = None) -> Array:
        """The records for `put`, made from `stored` if those hold the samples already. Workers may call it."""
        count, micros = traces.samples.shape[1], traces.interval * 1e6
        if self._su and (count > 0xFFFF or abs(short(micros) - micros) > 1e-6):
            raise InputError(f"{self._output.name}: SU cannot hold {count} samples at {micros:g} us; use SEG-Y")
        records = np.empty((len(traces), headers.SIZE + 4 * count), np.uint8) if stored is None or self._su else stored
        lead = records[:, : headers.SIZE]
        lead[:] = traces.headers
        headers.put_delays(
            lead, traces.start, 0 if self._su else self._header.describing(count, traces.interval).revision
        )
        headers.put(lead, "ns", short(count))
        headers.put(lead, "dt", short(micros))
        if self._su and sys.byteorder == "little":
            lead[:] = headers.swapped(lead)
        if records is not stored:
            records[:, headers.SIZE :].view("=f4" if self._su else ">f4")[:] = traces.samples
        return records
