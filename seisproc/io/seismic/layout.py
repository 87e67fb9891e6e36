"""How a file divides into trace records, and what to do when it does not."""

from dataclasses import dataclass
from typing import TypeAlias

from seisproc.arrays import spaced
from seisproc.errors import InputError
from seisproc.io import limits
from seisproc.io.seismic import fileheader, samples
from seisproc.io.seismic.damage import survivors
from seisproc.io.sources import Source
from seisproc.messages import log
from seisproc.survey import headers

COUNT_AT = headers.WORDS["ns"].byte - 1
HEADERS_TRIED = 16  # spread over the file; so many do not agree by chance
Uneven: TypeAlias = tuple[list[int], list[int]]  # offsets and counts of traces of varying length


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
        """The sample count in the trace header at `offset`."""
        stored = source.read(offset + COUNT_AT, 2)
        return int.from_bytes(stored, "big" if self.order == ">" else "little")

    def stated_counts(self, source: Source) -> list[int]:
        """The count word of some trace headers."""
        begun = max(self.end - self.first - headers.SIZE + self.record, 0) // self.record
        offsets = [self.first + int(n) * self.record for n in spaced(begun, HEADERS_TRIED)]
        return [self.count_at(source, offset) for offset in offsets]

    def steady(self, source: Source) -> bool:
        """Whether those counts are all alike, as they are if this layout is the true one."""
        return len(set(self.stated_counts(source))) == 1

    def proven(self, source: Source) -> bool:
        """Whether several trace headers turn up where they should."""
        counts = self.stated_counts(source)
        blanks = (0, 0x2020, 0x4040)  # what extended text would give, taken for trace headers
        repeated = len(counts) > 1 and len(set(counts)) == 1
        return repeated and (counts[0] not in blanks or counts[0] == self.count)

    def walk(self, source: Source) -> Uneven | None:
        """The traces, if their own count words lead exactly to the end of the file."""
        offsets, counts, offset = [], [], self.first
        while offset < self.end and (count := self.count_at(source, offset)):
            offsets.append(offset)
            counts.append(count)
            offset += self.lead + count * samples.width(self.code)
        return (offsets, counts) if offset == self.end and len(set(counts)) > 1 else None

    def check_limits(self, name: str) -> None:
        texts = max(self.first - fileheader.SIZE, 0) // fileheader.TEXT
        limits.check(name, "extended text headers", texts, limits.EXTENDED_TEXT_HEADERS)
        limits.check(name, "extra trace headers", self.extra, limits.EXTRA_TRACE_HEADERS)
        limits.check(name, "samples a trace", self.count, limits.SAMPLES_PER_TRACE)


def truncated(name: str, whole: int, salvage: bool) -> None:
    """Refuse a cut-off file, or only warn if its whole traces are to be rescued."""
    message = f"{name}: truncated after {whole} whole traces"
    if not (salvage and whole):
        raise InputError(message + ("; `seisproc convert --salvage` rescues them" if whole else ""))
    log.warning(message + ", which are kept")


def uneven(name: str, counts: list[int], salvage: bool) -> None:
    """Refuse traces of varying length, or only warn if they are to be padded."""
    lengths = f"from {min(counts)} to {max(counts)} samples"
    message = f"{name}: its {len(counts)} whole traces vary in length, {lengths}"
    if not salvage:
        raise InputError(message + "; `seisproc convert --salvage` pads them with zeros")
    log.warning(message + "; the shorter ones are padded with zeros")


def settle(source: Source, layouts: list[Layout], salvage: bool) -> tuple[Layout, Uneven | None]:
    """The layout that fits the file, of several in order of preference."""
    layout, walked = _likeliest(source, layouts)
    layout.check_limits(source.name)
    if walked:
        uneven(source.name, walked[1], salvage)
    elif source.complete and not (layout.fits and layout.steady(source)):
        walked = _mended(source, layout, salvage)
    return layout, walked


def _mended(source: Source, layout: Layout, salvage: bool) -> Uneven | None:
    """The whole traces, if the file is more than merely cut off."""
    marked = layout.count_at(source, layout.first) == layout.count
    found = survivors(source, layout.first, layout.end, layout.record) if marked else None
    usual = range(layout.first, layout.end, layout.record)
    in_step = found and found.offsets == list(usual[: len(found.offsets)])
    if not found or not found.offsets or (in_step and len(found.offsets) >= layout.traces):
        if not layout.fits:
            truncated(source.name, layout.traces, salvage)
        return None
    if found.joints:
        log.warning(
            f"{source.name}: {found.joints + 1} files are joined in it, and are read as one"
        )
    if found.damaged:
        more = f" and at {len(found.damaged) - 1} more place(s)" if found.damaged[1:] else ""
        message = f"{source.name}: damaged at trace {found.damaged[0] + 1}{more}"
        if not salvage:
            raise InputError(
                f"{message}; `seisproc convert --salvage` rescues {len(found.offsets)} traces"
            )
        log.warning(f"{message}; {len(found.offsets)} whole traces are kept")
    return found.offsets, [layout.count] * len(found.offsets)


def _likeliest(source: Source, layouts: list[Layout]) -> tuple[Layout, Uneven | None]:
    """Size can agree by chance, so trace headers that turn up where they should count for more."""
    steady = [layout for layout in layouts if layout.steady(source)]
    proven = [layout for layout in steady if layout.proven(source)]
    if whole := [layout for layout in proven or steady if layout.fits]:
        return whole[0], None
    if not source.complete:
        return (proven + steady + layouts)[0], None
    for layout in layouts:
        if walked := layout.walk(source):
            return layout, walked
    fitting = [layout for layout in layouts if layout.fits]
    return (proven + fitting + steady + layouts)[0], None
