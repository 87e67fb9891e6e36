"""Find the whole traces of a file in which bytes were lost, spoiled or put in."""

from typing import NamedTuple

from seisproc.io.seismic import fileheader
from seisproc.io.sources import Source
from seisproc.survey import headers

MARK = slice(headers.WORDS["ns"].byte - 1, headers.WORDS["dt"].span.stop)  # count and interval
SEARCHED = 1 << 20  # bytes at a time
MOST_TEXTS = 8  # extended text headers of a joined file that are stepped over


class Survivors(NamedTuple):
    offsets: list[int]  # of the whole traces
    damaged: list[int]  # how many of those come before each damaged place
    joints: int  # file headers in mid-file, as `cat` leaves them


def survivors(source: Source, first: int, end: int, record: int) -> Survivors:
    """A trace is known by the first one's count and interval. It is whole if the next follows."""
    mark = source.read(first, headers.SIZE)[MARK]
    opening = source.read(0, fileheader.SIZE).ljust(fileheader.SIZE)

    def begins(offset: int) -> bool:
        return offset + headers.SIZE <= end and source.read(offset + MARK.start, len(mark)) == mark

    def after_file_header(offset: int) -> int | None:
        other = source.read(offset, fileheader.SIZE).ljust(fileheader.SIZE)
        words = "format", "units"
        if any(fileheader.word(other, one) != fileheader.word(opening, one) for one in words):
            return None
        places = (offset + fileheader.SIZE + n * fileheader.TEXT for n in range(MOST_TEXTS + 1))
        return next(filter(begins, places), None)

    def next_trace(offset: int) -> int | None:
        for begin in range(offset + MARK.start, end, SEARCHED):
            chunk, at = source.read(begin, SEARCHED + len(mark)), -1
            while (at := chunk.find(mark, at + 1)) >= 0:
                after = (found := begin + at - MARK.start) + record
                if after == end or begins(after) or after_file_header(after):
                    return found
        return None

    offsets, damaged, joints, offset = list[int](), list[int](), 0, first
    while offset + record <= end:
        after = offset + record
        if after + headers.SIZE > end or begins(after):
            offsets.append(offset)
        elif joined := after_file_header(after):
            offsets, after, joints = [*offsets, offset], joined, joints + 1
        else:
            resumed = next_trace(offset + 1)
            if (end if resumed is None else resumed) % record == offset % record:
                offsets.append(offset)  # only the next one's header is spoiled
            damaged.append(len(offsets))
            after = resumed or end
        offset = after
    return Survivors(offsets, damaged + [len(offsets)] * (offset < end), joints)
