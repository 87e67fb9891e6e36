from pathlib import Path

import numpy as np
import segyio

from builders import RAMP, read, saved, segy


def test_su_out_opens_in_segyio_and_comes_back(cli):
    cli("convert", saved(segy()), "-o", "out.su")
    with segyio.su.open("out.su", ignore_geometry=True, endian="little") as file:
        assert np.array_equal(file.trace.raw[:], RAMP)
    cli("convert", "out.su", "-o", "out.sgy")
    assert Path("out.sgy").read_bytes()[3600:] == segy()[3600:]


def test_su_whose_count_reads_alike_in_both_orders():
    data = np.random.default_rng(0).standard_normal((3, 1028)).astype("f4")
    assert all(np.array_equal(read(segy(data, order)[3600:]).samples, data) for order in "<>")
