import numpy as np
import pytest

from builders import saved
from seisproc.io.matching import TraceKeys, match
from seisproc.io.picks import read_picks
from seisproc.survey.layouts import in_section

SOURCE, RECEIVER = np.array([[0.0, 0, 9]] * 2), np.array([[5.0, 0, 8], [5, 0, 3]])
WANTED = TraceKeys(
    np.ones((2, 2)), np.arange(2), (SOURCE, RECEIVER), (SOURCE[:, ::2], RECEIVER[:, ::2]), 1
)


@pytest.mark.parametrize("place", ["{}\t{}\t0", "{}\t0\t{}"])
def test_an_sgt_as_pygimli_saves_it_tells_a_boreholes_stations_apart(cli, place):
    places = [place.format(*xz) for xz in ((0, 9), (5, 3), (5, 8))]
    rows = ["2\t1\t0.001\t0.02\t1", "3\t1\t0.001\t0.01\t1", "3\t2\t0.001\t0.5\t0"]
    text = "\n".join(["3", "# x y z", *places, "3", "# g s err t valid", *rows, "0"])
    picks = read_picks(saved(text, "a.sgt"))
    assert match(picks, picks.time > 0, WANTED).of(picks.time).tolist() == [0.01, 0.02]


def test_two_holes_on_a_slant_keep_their_distance():
    source = np.array([[100, 200, -5.0]] * 4)
    receiver = np.array([[112, 216, -3.0 * n] for n in range(4)])
    ends = in_section(np.zeros(4, int), source, receiver)
    assert np.linalg.norm(ends[0] - ends[1], axis=1) == pytest.approx(
        np.linalg.norm(source - receiver, axis=1)
    )
