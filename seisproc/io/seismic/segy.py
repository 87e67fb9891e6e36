"""Read SEG-Y revisions 0 to 2, believing a header word only where the file bears it out."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import replace

from seisproc.arrays import spaced
from seisproc.errors import InputError
from seisproc.io import limits
from seisproc.io.seismic import fileheader, samples
from seisproc.io.seismic.fileheader import BYTE_ORDER_MARK, SIZE, TEXT, FileHeader, word
from seisproc.io.seismic.layout import Layout, settle, truncated
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.seismic.records import RecordFile
from seisproc.io.sources import Source
from seisproc.messages import log
from seisproc.survey import headers

PLAUSIBLE_MICROS = (1e-3, 1e9)  # sample intervals, from radar to tides
IBM_TRACES_TRIED, UNNORMALISED = 8, 0.03  # half the share that IEEE floats would give
_END_TEXT = re.compile(r"(?i)\(\(\s*seg\s*:\s*endtext\s*\)\)")

UNTIL_END_TEXT = 0xFFFF  # -1 extended text headers
MOST_TRACES = 1 << 40  # a larger count is junk, and not the sign of a cut-off file


def byte_order(raw: bytes, overrides: Overrides) -> str | None:
    """The order in which `raw` is a SEG-Y file header, if there is one."""
    if len(raw) < SIZE:
        return None
    marked = [order for order in "><" if word(raw, "byte_order", order) == BYTE_ORDER_MARK]
    orders = [overrides.byte_order] if overrides.byte_order else [*marked, ">", "<"]
    known = [order for order in orders if word(raw, "format", order) in samples.KINDS]
    return known[0] if known else orders[0] if overrides.sample_format else None


def open_segy(source: Source, order: str, overrides: Overrides) -> RecordFile:
    raw = source.read(0, SIZE)
    if word(raw, "byte_order") in fileheader.PAIRS_SWAPPED:
        cure = "swap them back with `dd conv=swab`, and keep the text header as it is"
        raise InputError(f"{source.name}: its bytes are swapped in pairs; {cure}")
    layout, uneven = settle(source, _layouts(source, raw, order, overrides), overrides.salvage)
    extended = source.read(SIZE, (layout.first - SIZE) // TEXT * TEXT)
    header = FileHeader.parse(raw, order, extended)
    description = f"SEG-Y revision {header.revision}, {samples.describe(layout.code)}"
    file = RecordFile(source, header, description, layout, 0.0, uneven)
    file.interval = overrides.interval or _interval(file, raw)
    if not uneven and set(layout.stated_counts(source)) == {layout.count}:
        file.constant["ns"] = layout.count
    if not overrides.interval and file.first_word("dt"):
        file.constant["dt"] = file.first_word("dt")
    promised = word(raw, "traces", order) if header.revision == 2 and source.complete else 0
    if file.traces < promised < MOST_TRACES:
        truncated(source.name, file.traces, overrides.salvage)
    _warn_of_doubts(file, raw)
    return file


def _layouts(source: Source, raw: bytes, order: str, overrides: Overrides) -> list[Layout]:
    """Every reading of the headers, the most literal first."""
    code = overrides.sample_format or word(raw, "format", order)
    if code == samples.FIXED_WITH_GAIN:
        raise InputError(
            f"{source.name}: sample format 4 (fixed point with gain) is obsolete and not read;"
            " if the samples are really IEEE floats, give --sample-format 5"
        )
    if source.size == SIZE:
        raise InputError(f"{source.name}: empty: a SEG-Y header with no traces")
    counts = [word(raw, "long_count", order)] if fileheader.revision(raw) == 2 else []
    counts.append(word(raw, "count", order))
    layouts = []
    for first, extra, end in _extents(source, raw, order):
        if first + headers.SIZE * extra < end:
            layout = Layout(order, code, 0, first, end, extra)
            stated = [*counts, layout.count_at(source, first)]
            layouts += [replace(layout, count=count) for count in stated if count]
    if not layouts:
        raise InputError(
            f"{source.name}: neither the binary nor the trace header gives a sample count"
        )
    return list(dict.fromkeys(layouts))


def _extents(source: Source, raw: bytes, order: str) -> Iterator[tuple[int, int, int]]:
    """Where the traces may begin, how many extra headers each may have, and where they may end."""
    firsts, extras, ends = [*_after_text(source, raw, order), SIZE], [0], [source.size]
    if fileheader.revision(raw) == 2:
        if (stated := word(raw, "first_trace", order)) >= SIZE:
            firsts.insert(0, stated)
        extras = [word(raw, "extra", order), word(raw, "short_extra", order), 0]
        ends.insert(0, source.size - TEXT * max(word(raw, "trailers", order), 0))
    return itertools.product(firsts, extras, ends)


def _after_text(source: Source, raw: bytes, order: str) -> list[int]:
    """Where the extended text headers end, if the binary header claims any."""
    if (claimed := word(raw, "extended", order)) != UNTIL_END_TEXT:
        return [SIZE + TEXT * claimed]
    for offset in range(SIZE, min(source.size, SIZE + TEXT * UNTIL_END_TEXT), TEXT):
        text = source.read(offset, TEXT)
        if any(_END_TEXT.search(text.decode(name)) for name in fileheader.ENCODINGS):
            return [offset + TEXT]
        if offset > SIZE + TEXT * limits.EXTENDED_TEXT_HEADERS and 0 in text:  # no text, after all
            break
    return []


def _interval(file: RecordFile, raw: bytes) -> float:
    """Revision 2's finer word rules, then the binary header's, then the first trace's."""
    binary, trace = word(raw, "interval", file.order), file.first_word("dt")
    micros, fine = binary or trace, word(raw, "fine_interval", file.order)
    stated = {"the binary header": binary, "the trace header": trace}
    plausible = PLAUSIBLE_MICROS[0] < fine < PLAUSIBLE_MICROS[1]
    if plausible and (file.header.revision == 2 or abs(fine - micros) < 1):
        micros, stated = fine, {"bytes 3273-3280": fine} | stated
    stated = {place: value for place, value in stated.items() if value}
    if any(abs(value - micros) >= 1 for value in stated.values()):
        listed = " and ".join(f"{value:g} us in {place}" for place, value in stated.items())
        choice = f"using {micros:g} (--interval overrides it)"
        log.warning(f"{file.source.name}: the sample interval is {listed}; {choice}")
    return micros / 1e6


def _warn_of_doubts(file: RecordFile, raw: bytes) -> None:
    name, layout = file.source.name, file.layout
    binary, trace = word(raw, "count", file.order), file.first_word("ns")
    if binary and trace and binary != trace and not file.uneven:
        log.warning(
            f"{name}: the sample count is {binary} in the binary header and {trace} in the trace"
            f" header; {layout.count} fits the file"
        )
    if file.header.revision < fileheader.stated_revision(raw):
        log.warning(f"{name}: revision 2's words hold junk, so it is read as revision 1")
    if word(raw, "units", file.order) not in (0, fileheader.METRES, fileheader.FEET):
        log.warning(f"{name}: bytes 3255-3256 name neither metres nor feet; metres are assumed")
    if layout.extra:
        log.warning(f"{name}: {layout.extra} extra header(s) on each trace are dropped")
    if layout.end < file.source.size:
        log.warning(f"{name}: the trailer after the last trace is dropped")
    if layout.code == samples.IBM:
        some = file.records(spaced(file.traces, IBM_TRACES_TRIED))[:, layout.lead :]
        if (share := samples.unnormalised_share(some, file.order)) > UNNORMALISED:
            log.warning(
                f"{name}: {share:.0%} of the IBM floats are unnormalised;"
                " if they are IEEE, give --sample-format 5"
            )
