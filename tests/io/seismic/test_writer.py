from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from builders import Collected, read, saved, segy
from seisproc.io.seismic.fileheader import FileHeader
from seisproc.io.seismic.writer import TraceWriter
from seisproc.survey.traces import Traces


@given(
    arrays("f4", array_shapes(min_dims=2, max_dims=2), elements=st.floats(-1e6, 1e6, width=32)),
    st.integers(1, 65535),
    st.integers(-999, 999),
    st.booleans(),
)
def test_write_then_read_is_the_identity(data, micros, delay, su):
    output = Collected()
    TraceWriter(output, FileHeader(), "note", su).write(
        Traces.build(data, micros / 1e6, delay / 1e3)
    )
    back = read(bytes(output))
    assert np.array_equal(back.samples, data)
    assert (back.interval, back.start[0]) == pytest.approx((micros / 1e6, delay / 1e3))


def test_header_bytes_are_kept_and_the_command_is_noted(cli):
    content = segy(binary={3401: ("6s", b"VENDOR")}, trace={181: ("60s", bytes(range(1, 61)))})
    cli("convert", saved(content), "-o", "in.sgy")
    assert Path("in.sgy").read_bytes()[3200:] == content[3200:]
    assert "C 2 seisproc" in Path("in.sgy").read_bytes()[:3200].decode("cp037")
