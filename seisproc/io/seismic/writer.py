"""Write traces as big-endian IEEE SEG-Y, or as SU in this machine's byte order."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass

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

    def offer(self, rows: Array, records: Array) -> Array | None:
        """Write the records in their rows, or hand them back if this process cannot."""
        if not self.room:
            return records
        pieces = (
            (int(rows[begin]) * records.shape[1], records[begin:end].reshape(-1).data)
            for begin, end in runs(rows)
        )
        try:
            self.room.write(pieces)
        except Unreachable:
            return records
        return None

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


def have_room(outlets: Sequence[Outlet]) -> bool:
    return all(outlet.room for outlet in outlets)


def offer_all(outlets: Sequence[Outlet], rows: Array, records: Sequence[Array]) -> bool:
    """Whether this process wrote every outlet's records. It starts only if all have room."""
    handed_back = (outlet.offer(rows, own) for outlet, own in zip(outlets, records))
    return have_room(outlets) and all(left is None for left in handed_back)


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
        revisions = (
            self._header.revision if was is None else was,
            0 if self._su else header.revision,
        )
        return Outlet(self._output.name, self._su, *revisions, header.in_feet, room)

    def put(self, outlet: Outlet, rows: Array, records: Array | None) -> None:
        """Records that no worker has written. They must come in order if the outlet has no room."""
        if records is None:
            return
        if not outlet.room:
            self._begin()
            self._output.write(records.reshape(-1).data)
        elif outlet.offer(rows, records) is not None:
            raise InputError(f"{outlet.name}: its unfinished copy has been removed")

    def _begin(self) -> None:
        self._output.write(self._opening or b"")
        self._opening = b""
