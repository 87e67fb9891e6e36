import numpy as np
import pytest

from builders import saved
from seisproc.errors import InputError
from seisproc.io.wells.given import GivenWell
from seisproc.io.wells.las import read_las


def las(unit="US/F"):
    """Depth runs upward; 100 us/ft over 50 us/ft, with a spike and an undeclared null."""
    sonic = {depth: 100 if depth < 1100 else 50 for depth in range(1200, 999, -1)}
    rows = [f"{depth} {value}" for depth, value in (sonic | {1020: -9999, 1050: 250}).items()]
    return "\n".join(
        [
            "~V",
            "VERS. 2.0 :",
            "WRAP. NO :",
            "~W",
            "NULL. -999.25 :",
            "~C",
            "DEPT.FT :",
            f"DT.{unit} :",
            "~A",
            *rows,
        ]
    )


def test_las_becomes_impedance_in_time(cli):
    times, log, *_ = read_las(las(), GivenWell("a.las", start=0.5))
    assert (times[0], times[-1]) == pytest.approx((0.5, 0.53), abs=1e-4)
    assert np.exp(log[times < 0.519]) == pytest.approx(3048 * 310 * 3048**0.25)
    shots = saved("depth_ft,time_ms\n1000,400\n1200,440", "shots.csv")
    times, *_ = read_las(las(), GivenWell("a.las", checkshots=shots))
    assert times[[0, -1]] == pytest.approx([0.4, 0.44])
    with pytest.raises(InputError, match="sonic-unit="):
        read_las(las("FURLONG"), GivenWell("a.las", start=0.5))
    with pytest.raises(InputError, match="start=MS"):
        read_las(las(), GivenWell("a.las"))
