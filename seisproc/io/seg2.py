"""Read SEG-2, the one-file-a-shot format of engineering seismographs."""

import logging
import os
import re
import struct
from typing import NamedTuple

import numpy as np

from seisproc import headers
from seisproc.arrays import Array, Samples
from seisproc.errors import InputError
from seisproc.io import limits, records, samples
from seisproc.io.fileheader import FileHeader
from seisproc.io.overrides import Overrides
from seisproc.io.sources import Source
from seisproc.traces import Traces

log = logging.getLogger(__name__)

ORDERS = {b"\x55\x3a": "<", b"\x3a\x55": ">"}
_TRACE_BLOCK, _PACKED = 0x4422, 3
_SEGY_CODES = {1: 3, 2: 2, 4: 5, 5: 6}
_METRES = {"METER": 1.0, "METRE": 1.0, "FEET": 0.3048, "INCHE": 0.0254, "CENTIMETER": 0.01, "NONE": 1.0, "": 1.0}
_AUXILIARY = 9


class _Block(NamedTuple):
    offset: int
    size: int
    length: int
    code: int
    keys: dict[str, str]


class Seg2File:
    description, order = "SEG-2", ">"  # the order of the headers made here

    def __init__(self, source: Source, overrides: Overrides) -> None:
        self.source, self._order = source, ORDERS[source.read(0, 2)]
        self._keys, self._blocks = self._parse(overrides.salvage)
        counts = [block.length for block in self._blocks]
        if len(set(counts)) > 1:
            records.uneven(source.name, counts, overrides.salvage)
        self.traces, self.count = len(counts), max(counts)
        self.interval = overrides.interval or self._interval()
        self.header = FileHeader().with_words(units=1)
        stations = self._numbers("RECEIVER_STATION_NUMBER")[:, 0]
        self.stations: Array | None = stations if stations.all() else None
        self._gain = self._numbers("DESCALING_FACTOR")[:, 0]
        self._headers = self._trace_headers(overrides)

    def _unpack(self, kinds: str, offset: int) -> tuple[int, ...]:
        return struct.unpack(self._order + kinds, self.source.read(offset, struct.calcsize(self._order + kinds)))

    def _parse(self, salvage: bool) -> tuple[dict[str, str], list[_Block]]:
        blocks: list[_Block] = []
        keys: dict[str, str] = {}
        try:
            room, traces = self._unpack("HH", 4)
            pointers = self._unpack(f"{traces}I", 32)
            if not pointers:
                raise InputError(f"{self.source.name}: empty: a SEG-2 header with no traces")
            keys = self._strings(32 + room, pointers[0])
            blocks.extend(self._block(pointer) for pointer in pointers)
        except (struct.error, EOFError):
            records.truncated(self.source.name, len(blocks), salvage)
        return keys, blocks

    def _block(self, pointer: int) -> _Block:
        mark, lead, _, count, code = self._unpack("HHIIB", pointer)
        if mark != _TRACE_BLOCK or code not in (*_SEGY_CODES, _PACKED) or not count:
            raise InputError(f"{self.source.name}: the SEG-2 trace descriptor at byte {pointer} is damaged")
        limits.check(self.source.name, "samples a trace", count, limits.SAMPLES_PER_TRACE)
        size = -(-count // 4) * 10 if code == _PACKED else count * samples.width(_SEGY_CODES[code])
        if pointer + lead + size > self.source.size:
            raise EOFError
        return _Block(pointer + lead, size, count, code, self._strings(pointer + 32, pointer + lead))

    def _strings(self, begin: int, end: int) -> dict[str, str]:
        raw, keys, at = self.source.read(begin, min(max(end - begin, 0), 1 << 16)), {}, 0
        while at + 2 < len(raw) and (size := struct.unpack_from(self._order + "H", raw, at)[0]) > 2:
            key, *value = raw[at + 2 : at + size].split(b"\0")[0].decode("latin-1").split(None, 1) or [""]
            keys[key.upper()] = "".join(value).strip()
            at += size
        return keys

    def _numbers(self, key: str) -> Array:
        """Up to three numbers a trace, with 0 for those not given."""
        table = np.zeros((len(self._blocks), 3))
        for row, block in zip(table, self._blocks):
            text = block.keys.get(key, self._keys.get(key, ""))
            try:
                values = np.asarray_chkfinite([float(part) for part in text.replace(",", ".").split()[:3]])
            except ValueError:
                raise InputError(f"{self.source.name}: {key} is {text!r}, which is not a number") from None
            row[: len(values)] = values
        return table

    def _interval(self) -> float:
        intervals = np.unique(self._numbers("SAMPLE_INTERVAL")[:, 0])
        if len(intervals) > 1 or not 0 <= intervals[0] < 1e3:
            raise InputError(f"{self.source.name}: its traces have no one valid sample interval; give --interval")
        return float(intervals[0])

    def _delays(self) -> Array:
        delay = self._numbers("DELAY")[:, 0]
        if "SUMMIT" in self._keys.get("INSTRUMENT", "").upper() and (delay > 0).any():
            log.warning(f"a Summit's DELAY is taken as a pre-trigger of {1e3 * delay[0]:g} ms (--delay overrides it)")
            return -np.abs(delay)
        return delay

    def _positions(self, overrides: Overrides) -> tuple[Array, Array]:
        unit = self._keys.get("UNITS", "").upper().removesuffix("S")
        source, receiver = self._numbers("SOURCE_LOCATION"), self._numbers("RECEIVER_LOCATION")
        if not (overrides.geometry or overrides.receiver_spacing):
            if unit not in _METRES:
                raise InputError(f"{self.source.name}: unknown UNITS {unit!r}; give positions with --geometry")
            if self.traces > 2 and (np.abs(np.diff(receiver[:, 0])) == 1).all():
                log.warning("SEG-2 locations step by exactly 1 and may count stations; if so, give --geometry")
        return source * _METRES.get(unit, 1.0), receiver * _METRES.get(unit, 1.0)

    def _trace_headers(self, overrides: Overrides) -> Array:
        source, receiver = self._positions(overrides)
        shot, channel = self._numbers("SHOT_SEQUENCE_NUMBER")[:, 0], self._numbers("CHANNEL_NUMBER")[:, 0]
        in_name = re.findall(r"\d{1,9}", os.path.splitext(os.path.basename(self.source.name))[0])
        kinds = [block.keys.get("TRACE_TYPE", "SEISMIC_DATA").upper() for block in self._blocks]
        raw = Traces.build(
            np.zeros((self.traces, 0)), self.interval, 0.0,
            fldr=shot if shot.all() else int(in_name[-1]) if in_name else 1,
            tracf=channel if channel.all() else np.arange(1, self.traces + 1),
            ep=self._numbers("SOURCE_STATION_NUMBER")[:, 0],
            trid=np.array([{"SEISMIC_DATA": headers.LIVE, "DEAD": headers.DEAD}.get(k, _AUXILIARY) for k in kinds]),
            sx=source[:, 0], sy=source[:, 1], selev=source[:, 2],
            gx=receiver[:, 0], gy=receiver[:, 1], gelev=receiver[:, 2],
            offset=np.hypot(*(receiver - source)[:, :2].T),
        ).headers  # fmt: skip
        if overrides.delay is None:
            headers.put_delays(raw, self._delays(), revision=1)
        return raw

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
                trace[: block.length] = values[: block.length] * (self._gain[row] or 1.0)
        return self._headers[rows], data


def _unpack_20_bits(raw: Array, order: str) -> Samples:
    """Each ten bytes hold four 4-bit exponents, then four one's-complement mantissas."""
    words = raw.view(order + "i2").reshape(-1, 5).astype(np.int32)
    exponents = words[:, :1] >> np.arange(0, 16, 4, dtype=np.int32) & 0xF
    return np.ldexp((words[:, 1:] + (words[:, 1:] < 0)).astype(np.float32), exponents).ravel()
