"""Files of equal trace records, which SEG-Y and SU both are."""

import logging
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from seisproc import headers
from seisproc.arrays import Array, Samples, runs, spaced
from seisproc.errors import InputError
from seisproc.io import samples
from seisproc.io.fileheader import FileHeader
from seisproc.io.sources import Source

log = logging.getLogger(__name__)


class TraceFile(Protocol):
    """What every format's reader offers."""

    source: Source
    header: FileHeader
    description: str
    order: str
    traces: int
    count: int
    interval: float
    stations: Array | None  # receiver station numbers, where the format has them

    def raw_headers(self, rows: Array) -> Array: ...

    def read(self, rows: Array) -> tuple[Array, Samples]:
        """Headers in the file's byte order, and samples."""


@dataclass(frozen=True)
class Layout:
    """One way to divide a file into trace records."""

    order: str
    code: int
    count: int
    first: int  # offset of the first record
    end: int
    extra: int = 0  # extra 240-byte headers in each record

    @property
    def lead(self) -> int:
        return headers.SIZE * (1 + self.extra)

    @property
    def record(self) -> int:
        return self.lead + self.count * samples.width(self.code)

    @property
    def traces(self) -> int:
        return max(self.end - self.first, 0) // self.record

    @property
    def fits(self) -> bool:
        return self.traces > 0 and (self.end - self.first) % self.record == 0

    def count_at(self, source: Source, offset: int) -> int:
        return int.from_bytes(source.read(offset + 114, 2), "big" if self.order == ">" else "little")

    def stated_counts(self, source: Source) -> list[int]:
        """The count word of some trace headers: the same in all of them if this layout is the true one."""
        begun = max(self.end - self.first - headers.SIZE + self.record, 0) // self.record
        return [self.count_at(source, self.first + int(n) * self.record) for n in spaced(begun, 16)]

    def walk(self, source: Source) -> tuple[list[int], list[int]] | None:
        """Offsets and counts of the traces, if their own count words lead exactly to the end of the file."""
        offsets, counts, offset = [], [], self.first
        while offset < self.end and (count := self.count_at(source, offset)):
            offsets.append(offset)
            counts.append(count)
            offset += self.lead + count * samples.width(self.code)
        return (offsets, counts) if offset == self.end and len(set(counts)) > 1 else None


def truncated(name: str, whole: int, salvage: bool) -> None:
    """Refuse a cut-off file, or only warn if its whole traces are to be rescued."""
    message = f"{name}: truncated after {whole} whole traces"
    if not (salvage and whole):
        raise InputError(message + ("; `seisproc convert --salvage` rescues them" if whole else ""))
    log.warning(message + ", which are kept")


def uneven(name: str, counts: list[int], salvage: bool) -> None:
    message = f"{name}: its {len(counts)} whole traces vary in length, from {min(counts)} to {max(counts)} samples"
    if not salvage:
        raise InputError(message + "; `seisproc convert --salvage` pads them with zeros")
    log.warning(message + "; the shorter ones are padded with zeros")


@dataclass
class RecordFile:
    source: Source
    header: FileHeader
    description: str
    layout: Layout
    interval: float
    uneven: tuple[list[int], list[int]] | None = None  # offsets and counts, where lengths vary
    constant: dict[str, int] = field(default_factory=dict)  # words that every trace must repeat or leave at 0
    stations: Array | None = None

    def __post_init__(self) -> None:
        self.order = self.layout.order
        self.traces = len(self.uneven[0]) if self.uneven else self.layout.traces
        self.count = max(self.uneven[1]) if self.uneven else self.layout.count

    def records(self, rows: Array) -> Array:
        layout = replace(self.layout, count=self.count)
        if self.uneven:
            (offsets, counts), raw = self.uneven, np.zeros((len(rows), layout.record), np.uint8)
            pieces = [(offsets[n], raw[i, : replace(layout, count=counts[n]).record]) for i, n in enumerate(rows)]
        else:
            raw = np.empty((len(rows), layout.record), np.uint8)
            pieces = [(layout.first + int(rows[a]) * layout.record, raw[a:b]) for a, b in runs(rows)]
        self.source.fill(pieces)
        self._check(raw)
        return raw

    def _check(self, raw: Array) -> None:
        for name, expected in self.constant.items():
            found = headers.get(raw, name, self.order)
            if len(other := found[(found != expected) & (found != 0)]):
                what = "length, or a header is damaged" if name == "ns" else "sample interval; give --interval"
                raise InputError(f"{self.source.name}: traces with {name} {expected} and {other[0]} vary in {what}")

    def raw_headers(self, rows: Array) -> Array:
        return self.records(rows)[:, : headers.SIZE]

    def read(self, rows: Array) -> tuple[Array, Samples]:
        raw = self.records(rows)
        return raw[:, : headers.SIZE], samples.decode(raw[:, self.layout.lead :], self.layout.code, self.order)

    def standard_records(self, rows: Array) -> Array | None:
        if (self.order, self.layout.code, self.layout.extra) != (">", samples.IEEE, 0):
            return None
        raw = self.records(rows)
        return raw if samples.all_finite(raw[:, headers.SIZE :]) else None

    def continued(self, source: Source) -> "RecordFile":
        """A later stretch of the same pipe, which holds trace records alone."""
        return replace(self, source=source, layout=replace(self.layout, first=0, end=source.size))

    def first_word(self, name: str) -> int:
        raw = np.frombuffer(self.source.read(self.layout.first, headers.SIZE), np.uint8)
        return int(headers.get(raw[None], name, self.order)[0])


def settle(source: Source, layouts: list[Layout], salvage: bool) -> tuple[Layout, tuple[list[int], list[int]] | None]:
    """The layout that the file bears out, of several in order of preference, and any varying lengths.

    Size alone can agree by chance, so trace headers that turn up where they should count for more.
    """
    stated = {layout: layout.stated_counts(source) for layout in layouts}
    steady = [layout for layout in layouts if len(set(stated[layout])) == 1]
    proven = [layout for layout in steady if len(stated[layout]) > 1 and stated[layout][0]]
    if whole := [layout for layout in proven + steady if layout.fits and (layout in proven or not proven)]:
        return whole[0], None
    if not source.complete:
        return (proven + steady + layouts)[0], None
    for layout in layouts:
        if walked := layout.walk(source):
            uneven(source.name, walked[1], salvage)
            return layout, walked
    layout = (proven + [layout for layout in layouts if layout.fits] + steady + layouts)[0]
    if not layout.fits:
        truncated(source.name, layout.traces, salvage)
    return layout, None
