import numpy as np
import pytest

import seisproc
from lines import FAR, LINE, arguments
from seisproc.settings import PickSettings
from seisproc.synthetic.reflection import ricker
from seisproc.synthetic.refraction import pulse, rolling_line

LAG = LINE.interval * np.arange(LINE.samples.shape[1]) - LINE.onset[:, None]


@pytest.mark.parametrize(("phase", "sign"), [("peak", 1), ("trough", -1)])
def test_peaks_and_troughs_are_those_of_the_first_cycle(phase, sign):
    fine = np.linspace(0, 1 / 30, 1000)
    delay = fine[np.argmax(sign * pulse(fine))]
    data = LINE.samples * np.where(LINE.receiver == 500, -1, 1)[:, None]
    found = seisproc.pick(data, *arguments(LINE)[1:], settings=PickSettings(phase=phase))
    assert np.mean(np.abs(found.time - LINE.onset - delay)[FAR] < 0.002) > 0.97
    assert not found.two_sided


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    "wavelet",
    [np.sinc(50 * LAG) * np.cos(2 * np.pi * 37 * LAG), ricker(LAG)],
    ids=["sweep", "Ricker"],
)
def test_a_two_sided_wavelet_is_known_and_timed_at_its_centre(noise, wavelet, sign):
    found = seisproc.pick(sign * wavelet + 0.03 * noise(LAG.shape), *arguments(LINE)[1:])
    assert found.two_sided
    assert np.mean(np.abs(found.time - LINE.onset)[FAR] < 0.002) > 0.97


def test_the_user_can_say_what_kind_of_wavelet_it_is():
    line = rolling_line(1, shots=4)
    ends = line.interval, line.source, line.receiver
    for kind in ("causal", "two-sided"):
        found = seisproc.pick(line.samples, *ends, settings=seisproc.PickSettings(wavelet=kind))
        assert found.two_sided == (kind == "two-sided")
