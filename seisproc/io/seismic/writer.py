"""Write traces as big-endian IEEE SEG-Y, or as SU in this machine's byte order."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from seisproc.arrays import Array, runs
from seisproc.errors import InputError
from seisproc.io.output import Output, Room
from seisproc.io.seismic.fileheader import LARGEST_SHORT, FileHeader, short
from seisproc.messages import log
from seisproc.parallel.tasks import Unreachable
from seisproc.survey import headers, positions
from seisproc.survey.times import put_times
from seisproc.survey.traces import Traces


@dataclass(frozen=True)
class Outlet:
    """What a worker needs to make an output's records, and to write them if it has `room`."""

    name: str
    su: bool
    was: int  # the revision of the traces' headers
    becomes: int
    in_feet: bool
    room: Room | None = None

    def encoded(self, traces: Traces, stored: Array | None = None) -> Array:
        """The records, made in `stored` if that holds the samples already."""
        if stored is None or self.su:
            stored = np.empty((len(traces), headers.SIZE + 4 * traces.samples.shape[1]), np.uint8)
            stored[:, headers.SIZE :].view("=f4" if self.su else ">f4")[:] = traces.samples
        stored[:, : headers.SIZE] = self._trace_headers(traces)
        return stored

    def write(self, rows: Array, records: Array) -> None:
        """Each record in its row. It is `Unreachable` for a pipe, or from another machine."""
        if not self.room:
            raise Unreachable
        self.room.write(
            (int(rows[begin]) * records.shape[1], records[begin:end].reshape(-1).data)
            for begin, end in runs(rows)
        )

    def _trace_headers(self, traces: Traces) -> Array:
        count, micros = traces.samples.shape[1], traces.interval * 1e6
        if self.su and (count > LARGEST_SHORT or abs(short(micros) - micros) > 1e-6):
            shape = f"{count} samples at {micros:g} us"
            raise InputError(f"{self.name}: SU cannot hold {shape}; use SEG-Y")
        raw = traces.headers.copy()
        put_times(raw, {"delrt": 1e3 * traces.start}, self.was, self.becomes)
        if self.su and self.in_feet:
            log.info("SU has no word for feet, so lengths are written in metres")
            positions.feet_to_metres(raw, self.was)
        headers.put(raw, "ns", short(count))
        headers.put(raw, "dt", short(micros))
        return headers.swapped(raw) if self.su and sys.byteorder == "little" else raw


Outlets: TypeAlias = Sequence[Outlet]
Unwritten: TypeAlias = tuple[Array, Array] | None  # rows, and their (trace, outlet, byte)


def deliver(
    outlets: Outlets, rows: Array, *traces: Traces, stored: Array | None = None
) -> Unwritten:
    """Write each outlet's traces in those rows, or else hand back their records."""
    records = [outlet.encoded(own, stored) for outlet, own in zip(outlets, traces)]
    try:
        for outlet, own in zip(outlets, records):
            outlet.write(rows, own)
    except Unreachable:
        return rows, np.stack(records, axis=1) if records[1:] else records[0][:, None]
    return None


class TraceWriter:
    def __init__(self, output: Output, header: FileHeader, note: str, su: bool = False) -> None:
        self._output, self._su = output, su
        self._header = header if su else header.noting(note)
        self._opening: bytes | None = None  # the file's header, until it is written

    def write(self, traces: Traces) -> None:
        """Traces that follow all those before."""
        outlet = self.outlet(len(traces), traces.samples.shape[1], traces.interval)
        self.put(outlet, np.arange(len(traces)), outlet.encoded(traces))

    def outlet(self, traces: int, count: int, interval: float, was: int | None = None) -> Outlet:
        """For the next so many traces, whose rows count from 0. `was` is their own revision."""
        header = self._header.describing(count, interval)
        if self._opening is None:
            self._opening = b"" if self._su else header.raw + header.extended
            if not (self._su or headers.is_whole(micros := interval * 1e6)):
                log.warning(
                    f"{self._output.name}: the interval of {micros:g} microseconds is exact only in"
                    f" bytes 3273-3280; many programs will read {short(micros)}."
                    " See `filter --resample`"
                )
        if self._output.is_file:
            self._begin()
        room = self._output.reserve(traces * (headers.SIZE + 4 * count))
        was = self._header.revision if was is None else was
        becomes = 0 if self._su else header.revision
        return Outlet(self._output.name, self._su, was, becomes, header.in_feet, room)

    def put(self, outlet: Outlet, rows: Array, records: Array) -> None:
        """They must come in order if the outlet has no room."""
        if not outlet.room:
            self._begin()
            return self._output.write(records.reshape(-1).data)
        try:
            outlet.write(rows, records)
        except Unreachable:
            raise InputError(f"{outlet.name}: its unfinished copy has been removed") from None

    def _begin(self) -> None:
        self._output.write(self._opening or b"")
        self._opening = b""
