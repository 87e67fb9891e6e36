import numpy as np
import pytest

from builders import RAMP, read, samples, saved, segy, word


@pytest.mark.parametrize(
    ("order", "raw"), [(">", [255, 255, 254, 0, 1, 0]), ("<", [254, 255, 255, 0, 1, 0])]
)
def test_three_byte_samples(order, raw):
    counts = {"binary": {3221: ("H", 2)}, "trace": {115: ("H", 2)}}
    assert read(segy([raw], order, 7, "u1", **counts)).samples.tolist() == [[-2, 256]]
    assert read(segy([raw], order, 15, "u1", **counts)).samples.tolist() == [[2**24 - 2, 256]]


def test_ibm_words_decode_exactly_and_unnormalised_ones_warn(caplog):
    assert read(
        segy([[0x42010000, 0x41100000, 0xC276A000, 0]], code=1, kind="u4")
    ).samples.tolist() == [[1, 1, -118.625, 0]]
    assert "--sample-format 5" in caplog.text
    assert np.array_equal(read(segy(code=1), sample_format=5).samples, RAMP)


def test_nan_kills_only_its_trace(cli):
    data = RAMP.copy()
    data[2, 3] = np.nan
    assert "NaN" in cli("convert", saved(segy(data)), "-o", "out.sgy")
    assert word(29).tolist() == [0, 0, 2, 0, 0]
    assert np.array_equal(samples(), np.nan_to_num(data))


@pytest.mark.parametrize("value", [np.nan, -np.inf, 3e38])
def test_convert_copies_finite_ieee_samples_only(cli, value):
    data = RAMP.copy()
    data[4, 9] = value
    cli("convert", saved(segy(data)), "-o", "out.sgy")
    assert np.array_equal(samples(), np.where(np.isfinite(data), data, 0).astype("f4"))
    assert (word(29)[4] == 2) == (not np.isfinite(value))
