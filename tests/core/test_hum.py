import numpy as np
import pytest

from lines import FAR, LINE
from seisproc.core.hum import mains_frequency, without_hum

TIME = LINE.interval * np.arange(LINE.samples.shape[1])


@pytest.mark.parametrize("hertz", [50, 60])
def test_hum_and_its_harmonic_are_subtracted(hertz):
    phase = 6 * np.random.default_rng(0).random((len(FAR), 1))
    hum = 0.1 * np.sin(2 * np.pi * hertz * TIME + phase) + 0.03 * np.cos(4 * np.pi * hertz * TIME)
    noisy = (LINE.samples + hum).astype("f4")
    assert mains_frequency(noisy, LINE.interval) == hertz
    left = without_hum(noisy, LINE.interval, hertz) - LINE.samples
    assert left.std() < 0.03 * hum.std()


def test_a_quiet_line_has_no_hum():
    assert mains_frequency(LINE.samples, LINE.interval) is None
