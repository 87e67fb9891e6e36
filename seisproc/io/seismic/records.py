"""Files of equal trace records, which SEG-Y and SU both are."""

from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from seisproc.arrays import Array, Samples, runs
from seisproc.errors import InputError
from seisproc.io.seismic import samples
from seisproc.io.seismic.fileheader import FileHeader
from seisproc.io.seismic.layout import Layout, Uneven
from seisproc.io.sources import Source
from seisproc.messages import log
from seisproc.survey import headers, health

_VARYING = {"ns": "length, or a header is damaged", "dt": "sample interval; give --interval"}

WORTH_SKIPPING = 1 << 13  # bytes of a trace; fewer are read faster than they are stepped over
LARGEST_WEIGHTING = 64  # no recorder has a wider range, in powers of two


class TraceFile(Protocol):
    """What every format's reader offers."""

    source: Source
    header: FileHeader
    description: str
    order: str
    traces: int
    count: int
    interval: float
    stations: Array | float  # receiver station numbers; 0 where the format has none

    def raw_headers(self, rows: Array) -> Array: ...

    def read(self, rows: Array) -> tuple[Array, Samples]:
        """Headers in the file's byte order, and samples."""


@dataclass
class RecordFile:
    source: Source
    header: FileHeader
    description: str
    layout: Layout
    interval: float
    uneven: Uneven | None = None
    constant: dict[str, int] = field(default_factory=dict)  # words each trace repeats or leaves 0
    stations: Array | float = 0.0

    def __post_init__(self) -> None:
        self.order = self.layout.order
        self.traces = len(self.uneven[0]) if self.uneven else self.layout.traces
        self.count = max(self.uneven[1]) if self.uneven else self.layout.count

    def records(self, rows: Array, count: int | None = None) -> Array:
        """Those traces' bytes as stored, (trace, byte), as far as `count` samples if given."""
        layout = replace(self.layout, count=self.count) if self.uneven else self.layout
        wanted = layout.record if count is None else replace(layout, count=count).record
        starts = layout.first + rows.astype(np.int64) * layout.record
        if self.uneven:
            offsets, counts = self.uneven
            raw = np.zeros((len(rows), layout.record), np.uint8)
            sizes = [replace(layout, count=counts[row]).record for row in rows]
            pieces = [(offsets[row], own[:size]) for row, own, size in zip(rows, raw, sizes)]
        elif layout.record - wanted >= WORTH_SKIPPING:
            raw = np.empty((len(rows), wanted), np.uint8)
            pieces = list(zip(starts.tolist(), raw))
        else:
            raw = np.empty((len(rows), layout.record), np.uint8)
            pieces = [(int(starts[begin]), raw[begin:end]) for begin, end in runs(rows)]
        self.source.fill(pieces)
        self._check(raw)
        return raw[:, :wanted]

    def _check(self, raw: Array) -> None:
        for name, expected in self.constant.items():
            found = headers.get(raw, name, self.order)
            if len(other := found[(found != expected) & (found != 0)]):
                traces = f"traces with {name} {expected} and {other[0]}"
                raise InputError(f"{self.source.name}: {traces} vary in {_VARYING[name]}")

    def raw_headers(self, rows: Array) -> Array:
        raw = self.records(rows, 0)[:, : headers.SIZE]
        self._take_weighting(raw)
        return raw

    def read(self, rows: Array) -> tuple[Array, Samples]:
        raw = self.records(rows)
        data = samples.decode(raw[:, self.layout.lead :], self.layout.code, self.order)
        if (power := self._take_weighting(raw)).any():
            data = np.ldexp(data, -power[:, None].astype(np.int32))
        return raw[:, : headers.SIZE], data

    def _take_weighting(self, raw: Array) -> Array:
        """N, where integer samples count in steps of 2 to the minus N. The word is then cleared."""
        if not samples.is_integer(self.layout.code):
            return np.zeros(len(raw), int)
        power = headers.get(raw, "trwf", self.order)
        if (junk := np.abs(power) > LARGEST_WEIGHTING).any():
            cause = f"the weighting factor at bytes 169-170 is beyond {LARGEST_WEIGHTING}"
            log.warning(f"{self.source.name}: {cause}, and is not applied")
            power[junk] = 0
        raw[power != 0, headers.WORDS["trwf"].span] = 0
        return power

    def standard_records(self, rows: Array) -> Array | None:
        """The stored records, if their samples are finite big-endian IEEE floats."""
        if (self.order, self.layout.code, self.layout.extra) != (">", samples.IEEE, 0):
            return None
        raw = self.records(rows)
        return None if health.spoiled(raw[:, headers.SIZE :].view(">f4")).any() else raw

    def continued(self, source: Source) -> "RecordFile":
        """A later stretch of the same pipe, which holds trace records alone."""
        return replace(self, source=source, layout=replace(self.layout, first=0, end=source.size))

    def first_word(self, name: str) -> int:
        raw = np.frombuffer(self.source.read(self.layout.first, headers.SIZE), np.uint8)
        return int(headers.get(raw[None], name, self.order)[0])
