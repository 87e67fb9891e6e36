"""Read Seismic Unix files: SEG-Y trace records of native floats, with no file header."""

from dataclasses import replace

import numpy as np

from seisproc.io.seismic import samples
from seisproc.io.seismic.fileheader import FileHeader
from seisproc.io.seismic.layout import Layout, settle
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.seismic.records import RecordFile
from seisproc.io.sources import Source
from seisproc.survey import headers

FEWEST_ZEROS = 8  # bytes in any trace header; with fewer it is text, as a SEG-Y file begins


def layouts(source: Source, overrides: Overrides) -> list[Layout]:
    """The byte orders in which the file looks like SU, the likelier first."""
    if source.read(0, headers.SIZE).count(0) < FEWEST_ZEROS:
        return []
    found = []
    for order in overrides.byte_order or "<>":
        layout = Layout(order, samples.IEEE, 0, 0, source.size)
        layout = replace(layout, count=layout.count_at(source, 0))
        repeats = layout.count_at(source, layout.record) == layout.count
        if layout.count and (repeats or source.size == layout.record or layout.walk(source)):
            found.append(layout)
    return sorted(found, key=lambda layout: _exponent_spread(source, layout))


def _exponent_spread(source: Source, layout: Layout) -> float:
    """Counts such as 1028 read alike both ways, but swapped floats have wild exponents."""
    raw = source.read(headers.SIZE, 4 * layout.count)
    words = np.frombuffer(raw, layout.order + "u4", len(raw) // 4)
    exponents = (words[words > 0] >> 23 & 0xFF) - 127.0
    return float(np.abs(exponents).mean()) if words.any() else 0.0


def open_su(source: Source, found: list[Layout], overrides: Overrides) -> RecordFile:
    layout, uneven = settle(source, found, overrides.salvage)
    # Revision 0, because SU keeps words of its own in bytes 181-240.
    file = RecordFile(source, FileHeader(revision=0), "SU, 32-bit IEEE float", layout, 0.0, uneven)
    file.interval = overrides.interval or file.first_word("dt") / 1e6
    if not uneven:
        file.constant["ns"] = layout.count
    if not overrides.interval and file.interval:
        file.constant["dt"] = file.first_word("dt")
    return file
