import numpy as np
import pytest

import seisproc
from lines import FAR, LINE, arguments
from seisproc.settings import PickSettings
from seisproc.synthetic.refraction import pulse

LAG = LINE.interval * np.arange(LINE.samples.shape[1]) - LINE.onset[:, None]


@pytest.mark.parametrize(("phase", "sign"), [("peak", 1), ("trough", -1)])
def test_peaks_and_troughs_are_those_of_the_first_cycle(phase, sign):
    fine = np.linspace(0, 1 / 30, 1000)
    delay = fine[np.argmax(sign * pulse(fine))]
    data = LINE.samples * np.where(LINE.receiver == 500, -1, 1)[:, None]
    found = seisproc.pick(data, *arguments(LINE)[1:], settings=PickSettings(phase=phase))
    assert np.mean(np.abs(found.time - LINE.onset - delay)[FAR] < 0.002) > 0.97
    assert not found.two_sided


def test_a_correlated_sweep_is_known_and_timed_at_its_middle(noise):
    data = np.sinc(50 * LAG) * np.cos(2 * np.pi * 37 * LAG) + 0.03 * noise(LAG.shape)
    found = seisproc.pick(data, *arguments(LINE)[1:], settings=PickSettings(phase="peak"))
    assert found.two_sided
    assert np.mean(np.abs(found.time - LINE.onset)[FAR] < 0.002) > 0.97
