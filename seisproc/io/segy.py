"""Read SEG-Y revisions 0 to 2, believing a header word only where the file bears it out."""

import itertools
import logging
import re
from dataclasses import replace

from seisproc.arrays import spaced
from seisproc.errors import InputError
from seisproc.io import fileheader, limits, records, samples
from seisproc.io.fileheader import SIZE, TEXT, FileHeader, word
from seisproc.io.overrides import Overrides
from seisproc.io.records import Layout, RecordFile
from seisproc.io.sources import Source

log = logging.getLogger(__name__)


def byte_order(raw: bytes, overrides: Overrides) -> str | None:
    """The order in which `raw` is a SEG-Y file header, if there is one."""
    if len(raw) < SIZE:
        return None
    marked = [order for order in "><" if word(raw, "byte_order", order) == fileheader.BYTE_ORDER_MARK]
    orders = [overrides.byte_order] if overrides.byte_order else [*marked, ">", "<"]
    known = [order for order in orders if word(raw, "format", order) in samples.KINDS]
    return known[0] if known else orders[0] if overrides.sample_format else None


def open_segy(source: Source, order: str, overrides: Overrides) -> RecordFile:
    raw = source.read(0, SIZE)
    layout, uneven = records.settle(source, _layouts(source, raw, order, overrides), overrides.salvage)
    extended = source.read(SIZE, (layout.first - SIZE) // TEXT * TEXT)
    header = FileHeader.parse(raw, order, extended)
    description = f"SEG-Y revision {header.revision}, {samples.describe(layout.code)}"
    file = RecordFile(source, header, description, layout, 0.0, uneven)
    file.interval = overrides.interval or _interval(file, raw)
    if not uneven and set(layout.stated_counts(source)) == {layout.count}:
        file.constant["ns"] = layout.count
    if not overrides.interval and file.first_word("dt"):
        file.constant["dt"] = file.first_word("dt")
    if header.revision == 2 and source.complete and file.traces < word(raw, "traces", order):
        records.truncated(source.name, file.traces, overrides.salvage)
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
    firsts, extras, ends, counts = [*_after_text(source, raw, order), SIZE], [0], [source.size], []
    if fileheader.revision(raw) == 2:
        stated = word(raw, "first_trace", order)
        firsts = [stated] * (SIZE <= stated <= SIZE + TEXT * limits.EXTENDED_TEXT_HEADERS) + firsts
        extras = [word(raw, "extra", order), word(raw, "short_extra", order), 0]
        ends = [source.size - TEXT * max(word(raw, "trailers", order), 0), source.size]
        counts = [word(raw, "long_count", order)]
    layouts = []
    for first, extra, end in itertools.product(firsts, extras, ends):
        layout = Layout(order, code, 0, first, end, extra)
        if extra <= limits.EXTRA_TRACE_HEADERS and first < end:
            stated_counts = [*counts, word(raw, "count", order), layout.count_at(source, first)]
            layouts += [replace(layout, count=count) for count in stated_counts if count]
    if not layouts:
        raise InputError(f"{source.name}: neither the binary nor the trace header gives a sample count")
    limits.check(source.name, "samples a trace", min(layout.count for layout in layouts), limits.SAMPLES_PER_TRACE)
    return [layout for layout in dict.fromkeys(layouts) if layout.count <= limits.SAMPLES_PER_TRACE]


def _after_text(source: Source, raw: bytes, order: str) -> list[int]:
    """Where the extended text headers end, if the binary header claims any."""
    claimed = word(raw, "extended", order)
    if 0 < claimed <= limits.EXTENDED_TEXT_HEADERS:
        return [SIZE + TEXT * claimed]
    for n in range(limits.EXTENDED_TEXT_HEADERS if claimed == -1 else 0):
        text = source.read(SIZE + TEXT * n, TEXT)
        if any(re.search(r"(?i)\(\(\s*seg\s*:\s*endtext\s*\)\)", text.decode(name)) for name in ("cp037", "latin-1")):
            return [SIZE + TEXT * (n + 1)]
    return []


def _interval(file: RecordFile, raw: bytes) -> float:
    binary, trace, fine = (
        word(raw, "interval", file.order),
        file.first_word("dt"),
        word(raw, "fine_interval", file.order),
    )
    micros = binary or trace
    if 1e-3 < fine < 1e9 and (file.header.revision == 2 or abs(fine - micros) < 1):
        return float(fine / 1e6)
    if binary and trace and binary != trace:
        log.warning(
            f"{file.source.name}: the sample interval is {binary} us in the binary header and {trace} us in the"
            f" trace header; using {binary} (--interval overrides it)"
        )
    return float(micros / 1e6)


def _warn_of_doubts(file: RecordFile, raw: bytes) -> None:
    name, layout = file.source.name, file.layout
    binary, trace = word(raw, "count", file.order), file.first_word("ns")
    if binary and trace and binary != trace and not file.uneven:
        log.warning(
            f"{name}: the sample count is {binary} in the binary header and {trace} in the trace header;"
            f" {layout.count} fits the file"
        )
    if layout.extra:
        log.warning(f"{name}: {layout.extra} extra header(s) on each trace are dropped")
    if layout.end < file.source.size:
        log.warning(f"{name}: the trailer after the last trace is dropped")
    if layout.code == samples.IBM:
        share = samples.unnormalised_share(file.records(spaced(file.traces, 8))[:, layout.lead :], file.order)
        if share > 0.03:
            log.warning(
                f"{name}: {share:.0%} of the IBM floats are unnormalised; if they are IEEE, give --sample-format 5"
            )
