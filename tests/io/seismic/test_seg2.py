import numpy as np
import pytest

from builders import RAMP, SEG2_KEYS, read, samples, saved, seg2, word
from seisproc.survey import headers


def test_seg2_scales_places_and_delays(cli):
    content = seg2(
        RAMP,
        [*SEG2_KEYS, "DELAY 0.02", "DESCALING_FACTOR 0.5"],
        ["UNITS FEET", "INSTRUMENT SUMMIT X One"],
    )
    cli("convert", saved(content, "rec_17.dat"), "-o", "out.sgy")
    assert np.array_equal(samples(), RAMP / 2)
    assert (word(9)[0], word(81)[1], word(73)[0], word(109)[0], word(117)[0]) == (
        17,
        3048,
        -1524,
        -20,
        500,
    )


def test_seg2_twenty_bit_samples():
    packed = seg2([[0x3210, 5, -6, 1, 1]], SEG2_KEYS, code=3, kind="<i2", count=4)
    assert read(packed).samples.tolist() == [[5, -10, 4, 8]]


def test_seg2_records_with_their_tables_equal_the_segy_copy(cli, field_data):
    folder, copy = field_data / "refraction/hammer60_seg2", field_data / "refraction/hammer60.sgy"
    tables = "--geometry", folder / "shots.geo", "--geometry", folder / "receivers.geo"
    cli("convert", *sorted(folder.glob("*.seg2")), *tables, "--delay", -200, "-o", "out.sgy")
    assert np.array_equal(samples()[:, 600:1600], samples(copy)[:180])
    assert set(word(109)) == {-200}
    assert all(np.array_equal(word(byte), 10 * word(byte, copy)[:180]) for byte in (73, 81))


def test_a_stack_is_averaged_and_strings_end_as_declared():
    content = bytearray(seg2(RAMP, [f"{key}\3" for key in [*SEG2_KEYS, "STACK 4"]]))
    content[8:10] = b"\1\3"
    assert np.array_equal(read(bytes(content)).samples, RAMP / 4)


@pytest.mark.parametrize(
    ("names", "keys", "numbers"),
    [
        (["L2.101", "L2.102"], [], [101, 102]),
        (["11.dat", "12.dat"], ["SHOT_SEQUENCE_NUMBER 1"], [11, 12]),
        (["west.sg2", "east.sg2"], [], [1, 2]),
    ],
)
def test_each_file_is_a_record_of_its_own(cli, names, keys, numbers):
    cli("convert", *(saved(seg2(RAMP, SEG2_KEYS + keys), name) for name in names), "-o", "out.sgy")
    assert word(9)[::5].tolist() == numbers


@pytest.mark.parametrize(
    ("key", "values", "codes"),
    [
        (
            "RECEIVER",
            ["SH_HORIZONTAL_GEOPHONE 1", "VERTICAL_GEOPHONE", "SV_HORIZONTAL"],
            [13, 12, 14],
        ),
        ("REGISTRATION_DIRECTION", "XYZ", [14, 13, 12]),
        ("TRACE_TYPE", ["UPHOLE", "DEAD", "SEISMIC"], [5, 2, 1]),
    ],
)
def test_what_each_trace_recorded(key, values, codes):
    content = seg2(RAMP[:3], [*SEG2_KEYS, key + " {n}".ljust(30)])
    for n, value in enumerate(values):
        content = content.replace(
            f"{key} {n}".ljust(len(key) + 28).encode(), f"{key} {value:27}".encode()
        )
    assert headers.get(read(content).headers, "trid").tolist() == codes
