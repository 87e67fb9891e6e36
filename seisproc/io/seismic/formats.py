"""Tell a trace file's format from its content."""

from seisproc.errors import InputError
from seisproc.io.foreign import foreign
from seisproc.io.seismic import fileheader, seg2, segy, su
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.seismic.records import TraceFile
from seisproc.io.sources import Source


def open_file(source: Source, overrides: Overrides) -> TraceFile:
    if not source.size:
        raise InputError(f"{source.name}: empty")
    head = source.read(0, fileheader.SIZE)
    as_su, other = su.layouts(source, overrides), foreign(head)
    # Samples of an SU file can pass for a format code, so repeating SU headers outweigh one.
    if any(layout.traces > 2 and layout.steady(source) for layout in as_su) and not other:
        return su.open_su(source, as_su, overrides)
    if head[:2] in seg2.ORDERS and head[2:4] in (b"\1\0", b"\0\1", b"\0\0"):  # Geospace: 0
        return seg2.Seg2File(source, overrides)
    if (order := segy.byte_order(head, overrides)) and not other:
        return segy.open_segy(source, order, overrides)
    if any(layout.fits or not other for layout in as_su):
        return su.open_su(source, as_su, overrides)
    cause = f"not SEG-Y but {other}" if other else _why_not(head)
    raise InputError(f"{source.name}: {cause}")


def _why_not(head: bytes) -> str:
    if not fileheader.cards(head)[0].startswith(("C ", "C0", "C1")):
        return "not SEG-Y, SU or SEG-2"
    if len(head) < fileheader.SIZE:
        return "truncated inside the SEG-Y file header"
    code = fileheader.word(head, "format")
    return f"SEG-Y sample format {code} is unknown; give --sample-format or --byte-order"
