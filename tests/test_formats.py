"""What real files do, and the right answer to each."""

import json
from pathlib import Path

import numpy as np
import pytest
import segyio
from builders import RAMP, samples, saved, seg2, segy, word
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from seisproc import InputError
from seisproc.io.fileheader import FileHeader
from seisproc.io.formats import open_file
from seisproc.io.overrides import Overrides
from seisproc.io.sources import in_memory
from seisproc.io.survey import Survey
from seisproc.io.writer import TraceWriter
from seisproc.traces import Traces

REVISION_1, REVISION_2, ZERO = {3501: ("B", 1)}, {3501: ("B", 2)}, ("H", 0)
KINDS = {2: "i4", 3: "i2", 5: "f4", 6: "f8", 8: "i1", 9: "i8", 10: "u4", 11: "u2", 12: "u8", 16: "u1"}
SEG2_KEYS = ["SAMPLE_INTERVAL 0.0005", "RECEIVER_LOCATION {n}0", "SOURCE_LOCATION -5 0 2"]


def read(content, **overrides):
    survey = Survey([open_file(in_memory("test", content), Overrides(**overrides))], Overrides(**overrides))
    return survey.read(np.arange(len(survey)))


READABLE = {
    **{f"format {c}{order}": segy(order=order, code=c, kind=k) for c, k in KINDS.items() for order in "<>"},
    "count only in the binary header": segy(trace={115: ZERO, 117: ZERO}),
    "count only in the trace headers": segy(binary={3217: ZERO, 3221: ZERO}),
    "wrong count in the trace headers": segy(trace={115: ("H", 462)}),
    "wrong count that fits the size": segy(binary={3221: ("H", 290)}),
    "ASCII text with NULs": segy(text=b"C 1 SITE\0".ljust(3200, b"\0")),
    "extended text": segy(binary={3505: ("h", 2)}, extended=b"@" * 6400),
    "extended text until EndText": segy(binary={3505: ("h", -1)}, extended=b"((SEG: EndText))".ljust(3200)),
    "junk in the extended count": segy(binary={3505: ("h", 7)}),
    "extra trace headers": segy(binary=REVISION_2 | {3507: ("I", 1)}, extra=bytes(240)),
    "trailer": segy(binary=REVISION_2 | {3529: ("i", 1)}) + b" " * 3200,
    "SU, little-endian": segy(order="<")[3600:],
    "SU, big-endian": segy()[3600:],
}


@pytest.mark.parametrize("name", READABLE)
def test_converts_to_the_same_traces(cli, name):
    cli("convert", saved(READABLE[name]), "-o", "out.sgy")
    assert np.array_equal(samples(), RAMP)
    assert word(13).tolist() == [1, 2, 3, 4, 5]
    assert set(word(117)) == {2000}


REFUSED = {
    "empty": b"",
    "not SEG-Y": b"shot,channel\n" * 900,
    "gzip": b"\x1f\x8b" + b"\x99" * 5000,
    "truncated after 4 whole traces": segy()[:-7],
    "truncated inside": segy()[:2000],
    "truncated after 3 whole": segy()[3600:-300],
    "truncated after 2 whole": seg2(RAMP[:3], SEG2_KEYS)[:-5],
    "truncated after 5": segy(binary=REVISION_2 | {3513: ("Q", 6)}),
    "vary in length": segy([RAMP[0], RAMP[1, :7], RAMP[2]]),
    "vary in sample interval": segy(np.ones((3, 40)), trace={117: ("H", [2000, 2000, 1000])}),
    "fixed point with gain": segy(code=4),
    "format 77 is unknown": segy(code=77),
    "past the limit": segy(binary=REVISION_2 | {3221: ZERO, 3269: ("I", 2**31)}, trace={115: ZERO}),
    "--interval": segy(binary={3217: ZERO}, trace={117: ZERO}),
}


@pytest.mark.parametrize("command", ["pick", "svi", "reconstruct", "lowfreq-expand", "plot"])
@pytest.mark.parametrize("cause", REFUSED)
def test_refusal_names_file_and_cause_and_keeps_the_old_output(cli, command, cause):
    messages = cli(command, saved(REFUSED[cause]), "-o", saved("old", "out"), status=1)
    assert cause in messages
    assert "in.sgy" in messages
    assert Path("out").read_text() == "old"
    assert sorted(path.name for path in Path().iterdir()) == ["in.sgy", "out"]


def test_salvage(cli):
    cli("convert", saved(segy()[:-7]), "--salvage", "-o", "out.sgy")
    assert np.array_equal(samples(), RAMP[:4])
    cli("convert", saved(REFUSED["vary in length"]), "--salvage", "-o", "out.sgy")
    assert samples()[1].tolist() == [*RAMP[1, :7], 0, 0, 0]


@pytest.mark.parametrize(("order", "raw"), [(">", [255, 255, 254, 0, 1, 0]), ("<", [254, 255, 255, 0, 1, 0])])
def test_three_byte_samples(order, raw):
    counts = {"binary": {3221: ("H", 2)}, "trace": {115: ("H", 2)}}
    assert read(segy([raw], order, 7, "u1", **counts)).samples.tolist() == [[-2, 256]]
    assert read(segy([raw], order, 15, "u1", **counts)).samples.tolist() == [[2**24 - 2, 256]]


def test_ibm_words_decode_exactly_and_unnormalised_ones_warn(caplog):
    assert read(segy([[0x42010000, 0x41100000, 0xC276A000, 0]], code=1, kind="u4")).samples.tolist() == [
        [1, 1, -118.625, 0]
    ]
    assert "--sample-format 5" in caplog.text
    assert np.array_equal(read(segy(code=1), sample_format=5).samples, RAMP)


def test_count_and_interval_are_unsigned():
    traces = read(segy(np.ones((2, 40000)), binary={3217: ("H", 50000)}, trace={117: ("H", 50000)}))
    assert (traces.samples.shape, traces.interval) == ((2, 40000), 0.05)


def test_fractional_interval_and_delay_survive_conversion(cli):
    cli("convert", saved(segy()), "--interval", 0.03125, "--delay", -2.5, "-o", "out.sgy")
    traces = read(Path("out.sgy").read_bytes())
    assert (traces.interval, traces.start[0]) == (31.25e-6, -0.0025)
    assert np.array_equal(samples(), RAMP)


def test_delay_varies_by_trace_and_its_scalar_counts_from_revision_1():
    words = {109: ("h", [-20, 0, 10, 20, 30]), 215: ("h", -10)}
    assert read(segy(trace=words)).start.tolist() == [-0.02, 0, 0.01, 0.02, 0.03]
    assert read(segy(trace=words, binary=REVISION_1)).start.tolist() == [-0.002, 0, 0.001, 0.002, 0.003]


def test_header_bytes_are_kept_and_the_command_is_noted(cli):
    content = segy(binary={3401: ("6s", b"VENDOR")}, trace={181: ("60s", bytes(range(1, 61)))})
    cli("convert", saved(content), "-o", "in.sgy")
    assert Path("in.sgy").read_bytes()[3200:] == content[3200:]
    assert "C 2 seisproc" in Path("in.sgy").read_bytes()[:3200].decode("cp037")


def test_words_elsewhere_move_to_their_places(cli):
    content = segy(order="<", trace={233: ("i", 1234), 221: ("f", 10.25)})
    cli("convert", saved(content), "--header", "inline=233", "--header", "gx=221:f4", "-o", "out.sgy")
    assert (word(189)[0], word(81)[0], word(71)[0]) == (1234, 10250, -1000)


def test_su_out_opens_in_segyio_and_comes_back(cli):
    cli("convert", saved(segy()), "-o", "out.su")
    with segyio.su.open("out.su", ignore_geometry=True, endian="little") as file:
        assert np.array_equal(file.trace.raw[:], RAMP)
    cli("convert", "out.su", "-o", "out.sgy")
    assert Path("out.sgy").read_bytes()[3600:] == segy()[3600:]


def test_su_whose_count_reads_alike_in_both_orders():
    data = np.random.default_rng(0).standard_normal((3, 1028)).astype("f4")
    assert all(np.array_equal(read(segy(data, order)[3600:]).samples, data) for order in "<>")


def test_seg2_scales_places_and_delays(cli):
    content = seg2(RAMP, [*SEG2_KEYS, "DELAY 0.02", "DESCALING_FACTOR 0.5"], ["UNITS FEET", "INSTRUMENT SUMMIT X One"])
    cli("convert", saved(content, "rec_17.dat"), "-o", "out.sgy")
    assert np.array_equal(samples(), RAMP / 2)
    assert (word(9)[0], word(81)[1], word(73)[0], word(109)[0], word(117)[0]) == (17, 3048, -1524, -20, 500)


def test_seg2_twenty_bit_samples():
    packed = seg2([[0x3210, 5, -6, 1, 1]], SEG2_KEYS, code=3, kind="<i2", count=4)
    assert read(packed).samples.tolist() == [[5, -10, 4, 8]]


def test_nan_kills_only_its_trace(cli):
    data = RAMP.copy()
    data[2, 3] = np.nan
    assert "NaN" in cli("convert", saved(segy(data)), "-o", "out.sgy")
    assert word(29).tolist() == [0, 0, 2, 0, 0]
    assert np.array_equal(samples(), np.nan_to_num(data))


def test_info_lists_problems_and_keeps_text_as_text(cli):
    content = segy(binary={3217: ("H", 4000)}, text=b"C 1 \x1b[31m[bold]RED".ljust(3200))
    assert "\x1b" not in cli("info", saved(content, "a\x1b[2J.sgy"), "-o", "info.txt")
    assert "\\x1b[31m[bold]RED" in Path("info.txt").read_text()
    cli("info", saved(content), "--json", "-o", "info.json")
    assert "4000 us in the binary header" in json.loads(Path("info.json").read_text())["problems"][0]


class Collected(bytearray):
    name = "test"

    def write(self, content):
        self.extend(bytes(content))


@given(
    arrays("f4", array_shapes(min_dims=2, max_dims=2), elements=st.floats(-1e6, 1e6, width=32)),
    st.integers(1, 65535),
    st.integers(-999, 999),
    st.booleans(),
)
def test_write_then_read_is_the_identity(data, micros, delay, su):
    output = Collected()
    TraceWriter(output, FileHeader(), "note", su).write(Traces.build(data, micros / 1e6, delay / 1e3))
    back = read(bytes(output))
    assert np.array_equal(back.samples, data)
    assert (back.interval, back.start[0]) == pytest.approx((micros / 1e6, delay / 1e3))


@pytest.mark.parametrize(
    ("content", "first"),
    [(segy(binary=REVISION_2), 3200), (segy()[3600:], 0), (seg2(RAMP, SEG2_KEYS), 0)],
    ids=["SEG-Y", "SU", "SEG-2"],
)
@given(damage=st.dictionaries(st.integers(0, 640), st.integers(0, 255), min_size=1, max_size=40))
def test_damaged_headers_give_finite_data_or_a_clear_error(content, first, damage):
    raw = bytearray(content)
    for place, value in damage.items():
        raw[first + place] = value
    try:
        traces = read(bytes(raw))
    except InputError:
        return
    assert np.isfinite(traces.samples).all()


@pytest.mark.parametrize("value", [np.nan, -np.inf, 3e38])
def test_convert_copies_finite_ieee_samples_only(cli, value):
    data = RAMP.copy()
    data[4, 9] = value
    cli("convert", saved(segy(data)), "-o", "out.sgy")
    assert np.array_equal(samples(), np.where(np.isfinite(data), data, 0).astype("f4"))
    assert (word(29)[4] == 2) == (not np.isfinite(value))
