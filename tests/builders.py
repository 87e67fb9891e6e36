"""Small files built byte by byte, and segyio as the independent reader."""

import csv
import struct
import sys
from pathlib import Path

import numpy as np
import segyio

from seisproc.io.output import Outputs
from seisproc.io.seismic.fileheader import FileHeader
from seisproc.io.seismic.formats import open_file
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.seismic.reader import Survey, open_survey
from seisproc.io.seismic.writer import TraceWriter
from seisproc.io.sources import in_memory
from seisproc.survey import gathers, positions

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "sample_data"
SEISPROC = str(Path(sys.executable).with_name("seisproc"))
RAMP = np.arange(1, 6)[:, None] * 20.0 + np.arange(10)  # each sample tells its trace and place


def packed(size, order, words, first=1):
    raw = bytearray(size)
    for byte, (kind, value) in words.items():
        struct.pack_into(order + kind, raw, byte - first, value)
    return bytes(raw)


def segy(
    data=RAMP,
    order=">",
    code=5,
    kind="f4",
    binary=None,
    trace=None,
    text=None,
    extended=b"",
    extra=b"",
):
    """`trace` maps bytes to (type, value); a value may be a list with one item a trace."""
    head = {3217: ("H", 2000), 3221: ("H", len(data[0])), 3225: ("h", code)} | (binary or {})
    raw = [text or "C 1 TEST".ljust(3200).encode("cp037"), packed(400, order, head, 3201), extended]
    for n, samples in enumerate(data):
        own = {
            byte: (k, v[n] if isinstance(v, list) else v) for byte, (k, v) in (trace or {}).items()
        }
        words = {9: ("i", 1), 13: ("i", n + 1), 115: ("H", len(samples)), 117: ("H", 2000)} | own
        raw += [
            packed(240, order, words),
            extra,
            np.asarray(samples).astype(order + kind).tobytes(),
        ]
    return b"".join(raw)


def seg2(data, keys, file_keys=("UNITS METERS",), code=4, kind="<f4", count=None):
    def strings(lines):
        return (
            b"".join(struct.pack("<H", len(line) + 3) + line.encode() + b"\0" for line in lines)
            + b"\0\0"
        )

    blocks = []
    for n, samples in enumerate(data):
        text, body = strings([key.format(n=n) for key in keys]), np.asarray(samples, kind).tobytes()
        lead = struct.pack("<HHIIB", 0x4422, 32 + len(text), len(body), count or len(samples), code)
        blocks.append(lead.ljust(32, b"\0") + text + body)
    text = strings(file_keys)
    pointers = 32 + 4 * len(data) + len(text) + np.cumsum([0, *map(len, blocks[:-1])])
    lead = struct.pack("<4H", 0x3A55, 1, 4 * len(data), len(data)).ljust(32, b"\0")
    return lead + pointers.astype("<u4").tobytes() + text + b"".join(blocks)


def saved(content, name="in.sgy"):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def written(traces, name="in.sgy"):
    with Outputs() as outputs:
        TraceWriter(outputs.open(name), FileHeader(), "test").write(traces)
    return name


def samples(path="out.sgy"):
    with segyio.open(str(path), ignore_geometry=True) as file:
        return file.trace.raw[:]


def word(byte, path="out.sgy"):
    with segyio.open(str(path), ignore_geometry=True) as file:
        return file.attributes(byte)[:]


def picks(path="picks.csv"):
    rows = list(csv.DictReader(Path(path).read_text().splitlines()))
    return {
        name: np.array(
            [
                row[name] if name in ("status", "edited") else float(row[name] or "nan")
                for row in rows
            ]
        )
        for name in rows[0]
    }


REVISION_1, REVISION_2, ZERO = {3501: ("B", 1)}, {3501: ("B", 2)}, ("H", 0)
SEG2_KEYS = ["SAMPLE_INTERVAL 0.0005", "RECEIVER_LOCATION {n}0", "SOURCE_LOCATION -5 0 2"]


def read(content, **overrides):
    survey = survey_of(content, **overrides)
    return survey.read(np.arange(len(survey)))


def header_table(count, **columns):
    return {name: np.broadcast_to(columns.get(name, 0), count) for name in gathers.WORDS}


def converted(cli, *args):
    """The messages of a conversion, and its sources and receivers in metres."""
    messages = cli("convert", *args, "-q", "-o", "out.sgy")
    return messages, *positions.ends(open_survey(["out.sgy"], Overrides()).table, in_feet=False)


class Collected(bytearray):
    name, is_file = "test", False

    def write(self, content):
        self.extend(bytes(content))

    def reserve(self, size):
        return None


def survey_of(content, **overrides):
    given = Overrides(**overrides)
    return Survey([open_file(in_memory("test", content), given)], given)
