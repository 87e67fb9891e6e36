"""Tell a trace file's format from its content."""

from seisproc.errors import InputError
from seisproc.io.seismic import fileheader, seg2, segy, su
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.seismic.records import TraceFile
from seisproc.io.sources import Source

_ARCHIVES = {b"\x1f\x8b": "gzip", b"PK\x03\x04": "zip", b"BZh": "bzip2", b"\xfd7zXZ": "xz"}


def open_file(source: Source, overrides: Overrides) -> TraceFile:
    if not source.size:
        raise InputError(f"{source.name}: empty")
    head = source.read(0, fileheader.SIZE)
    order, as_su = segy.byte_order(head, overrides), su.layouts(source, overrides)
    # Samples of an SU file can pass for a format code, so repeating SU headers outweigh one.
    proven_su = any(layout.traces > 2 and layout.steady(source) for layout in as_su)
    if head[:2] in seg2.ORDERS and head[2:4] in (b"\1\0", b"\0\1") and not proven_su:
        return seg2.Seg2File(source, overrides)
    if order and not proven_su:
        return segy.open_segy(source, order, overrides)
    if as_su:
        return su.open_su(source, as_su, overrides)
    raise InputError(f"{source.name}: {_why_not(head)}")


def _why_not(head: bytes) -> str:
    for magic, name in _ARCHIVES.items():
        if head.startswith(magic):
            return f"not SEG-Y but a {name} archive; unpack it first"
    if not fileheader.cards(head)[0].startswith(("C ", "C0", "C1")):
        return "not SEG-Y, SU or SEG-2"
    if len(head) < fileheader.SIZE:
        return "truncated inside the SEG-Y file header"
    code = fileheader.word(head, "format")
    return f"SEG-Y sample format {code} is unknown; give --sample-format or --byte-order"
