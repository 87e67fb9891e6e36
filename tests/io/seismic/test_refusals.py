from pathlib import Path

import numpy as np
import pytest

from builders import RAMP, REVISION_2, SEG2_KEYS, ZERO, samples, saved, seg2, segy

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
