import numpy as np

from builders import RAMP, SEG2_KEYS, read, samples, saved, seg2, word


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
