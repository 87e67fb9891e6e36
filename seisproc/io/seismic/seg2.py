"""Read SEG-2, the one-file-a-shot format of engineering seismographs."""

import math
import struct
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.errors import InputError
from seisproc.io import limits
from seisproc.io.seismic import fileheader, samples
from seisproc.io.seismic.fileheader import FileHeader
from seisproc.io.seismic.layout import truncated, uneven
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.seismic.seg2keys import Keys
from seisproc.io.sources import Source

ORDERS = {b"\x55\x3a": "<", b"\x3a\x55": ">"}
_TRACE_MARK = 0x4422
_FIXED_BYTES = 32  # of a descriptor, before its pointers or strings
_LONGEST_STRINGS = 1 << 16
_PACKED = 3  # four 20-bit samples in ten bytes
_SEGY_CODES = {1: 3, 2: 2, 4: 5, 5: 6}


class _Block(NamedTuple):
    offset: int
    size: int  # bytes
    length: int  # samples
    code: int
    keys: dict[str, str]


class Seg2File:
    description, order = "SEG-2", ">"  # the order of the headers made here

    def __init__(self, source: Source, overrides: Overrides) -> None:
        self.source, self._order = source, ORDERS[source.read(0, 2)]
        self._terminator = self._string_terminator()
        shared, self._blocks = self._parse(overrides.salvage)
        counts = [block.length for block in self._blocks]
        if len(set(counts)) > 1:
            uneven(source.name, counts, overrides.salvage)
        self.traces, self.count = len(counts), max(counts)
        keys = Keys(source.name, shared, [block.keys for block in self._blocks])
        self.interval = overrides.interval or keys.interval()
        self.header = FileHeader().with_words(units=fileheader.METRES)
        self.stations: Array | float = keys.receiver_stations()
        self._gain = keys.gains()
        self._headers = keys.trace_headers(overrides)

    def _string_terminator(self) -> bytes:
        """Byte 9 gives its length, and bytes 10 and 11 its characters."""
        declared = self.source.read(8, 3).ljust(3, b"\0")
        return declared[1 : 1 + declared[0]] if declared[0] in (1, 2) else b"\0"

    def _unpack(self, kinds: str, offset: int) -> tuple[int, ...]:
        layout = struct.Struct(self._order + kinds)
        return layout.unpack(self.source.read(offset, layout.size))

    def _parse(self, salvage: bool) -> tuple[dict[str, str], list[_Block]]:
        blocks: list[_Block] = []
        keys: dict[str, str] = {}
        try:
            _, _, room, traces = self._unpack("4H", 0)
            pointers = self._unpack(f"{traces}I", _FIXED_BYTES)
            if not pointers:
                raise InputError(f"{self.source.name}: empty: a SEG-2 header with no traces")
            keys = self._strings(_FIXED_BYTES + room, pointers[0])
            blocks.extend(self._block(pointer) for pointer in pointers)
        except (struct.error, EOFError):
            truncated(self.source.name, len(blocks), salvage)
        return keys, blocks

    def _block(self, pointer: int) -> _Block:
        name = self.source.name
        mark, lead, _, count, code = self._unpack("HHIIB", pointer)
        if mark != _TRACE_MARK or code not in (*_SEGY_CODES, _PACKED) or not count:
            raise InputError(f"{name}: the SEG-2 trace descriptor at byte {pointer} is damaged")
        limits.check(name, "samples a trace", count, limits.SAMPLES_PER_TRACE)
        size = _size(count, code)
        if pointer + lead + size > self.source.size:
            raise EOFError
        keys = self._strings(pointer + _FIXED_BYTES, pointer + lead)
        return _Block(pointer + lead, size, count, code, keys)

    def _strings(self, begin: int, end: int) -> dict[str, str]:
        """Each string is its length in two bytes, a key, a space and a value."""
        raw = self.source.read(begin, min(max(end - begin, 0), _LONGEST_STRINGS))
        keys, at = {}, 0
        while at + 2 < len(raw) and (size := struct.unpack_from(self._order + "H", raw, at)[0]) > 2:
            string = raw[at + 2 : at + size].split(b"\0")[0]
            text = string.removesuffix(self._terminator.rstrip(b"\0")).decode("latin-1")
            key, *value = text.split(None, 1) or [""]
            keys[key.upper()] = "".join(value).strip()
            at += size
        return keys

    def raw_headers(self, rows: Array) -> Array:
        return self._headers[rows]

    def read(self, rows: Array) -> tuple[Array, Samples]:
        data = np.zeros((len(rows), self.count), np.float32)
        for trace, row in zip(data, rows):
            block = self._blocks[row]
            raw = np.frombuffer(self.source.read(block.offset, block.size), np.uint8)
            if block.code == _PACKED:
                values = _unpack_20_bits(raw, self._order)
            else:
                values = samples.decode(raw[None], _SEGY_CODES[block.code], self._order)[0]
            with np.errstate(over="ignore", invalid="ignore"):
                trace[: block.length] = values[: block.length] * self._gain[row]
        return self._headers[rows], data


def _size(count: int, code: int) -> int:
    if code == _PACKED:
        return math.ceil(count / 4) * 10
    return count * samples.width(_SEGY_CODES[code])


def _unpack_20_bits(raw: Array, order: str) -> Samples:
    """Each ten bytes hold four 4-bit exponents, then four one's-complement mantissas."""
    words = raw.view(order + "i2").reshape(-1, 5).astype(np.int32)
    exponents = words[:, :1] >> np.arange(0, 16, 4, dtype=np.int32) & 0xF
    mantissas = words[:, 1:] + (words[:, 1:] < 0)
    return np.ldexp(mantissas.astype(np.float32), exponents).ravel()
