"""What real files do, and the right answer to each."""

from pathlib import Path

import numpy as np
import pytest

from builders import RAMP, REVISION_1, REVISION_2, ZERO, read, samples, saved, segy, word

KINDS = {
    2: "i4",
    3: "i2",
    5: "f4",
    6: "f8",
    8: "i1",
    9: "i8",
    10: "u4",
    11: "u2",
    12: "u8",
    16: "u1",
}


READABLE = {
    **{
        f"format {c}{order}": segy(order=order, code=c, kind=k)
        for c, k in KINDS.items()
        for order in "<>"
    },
    "count only in the binary header": segy(trace={115: ZERO, 117: ZERO}),
    "count only in the trace headers": segy(binary={3217: ZERO, 3221: ZERO}),
    "wrong count in the trace headers": segy(trace={115: ("H", 462)}),
    "wrong count that fits the size": segy(binary={3221: ("H", 290)}),
    "ASCII text with NULs": segy(text=b"C 1 SITE\0".ljust(3200, b"\0")),
    "extended text": segy(binary={3505: ("h", 2)}, extended=b"@" * 6400),
    "extended text until EndText": segy(
        binary={3505: ("h", -1)}, extended=b"((SEG: EndText))".ljust(3200)
    ),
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
    assert read(segy(trace=words, binary=REVISION_1)).start.tolist() == [
        -0.002,
        0,
        0.001,
        0.002,
        0.003,
    ]


def test_words_elsewhere_move_to_their_places(cli):
    content = segy(order="<", trace={233: ("i", 1234), 221: ("f", 10.25)})
    cli(
        "convert",
        saved(content),
        "--header",
        "inline=233",
        "--header",
        "gx=221:f4",
        "-o",
        "out.sgy",
    )
    assert (word(189)[0], word(81)[0], word(71)[0]) == (1234, 10250, -1000)
