import numpy as np
import pytest

from seisproc.core.numerics.fourier import fast_length
from seisproc.core.numerics.shifting import delayed
from seisproc.core.numerics.sinc import delay


def by_sinc(samples, lag):
    moved = samples.astype(">f4")
    delay(moved, lag)
    return moved


@pytest.mark.parametrize("move", [delayed, by_sinc])
def test_whole_lags_are_exact_and_nothing_wraps_round(noise, move):
    lag = np.array([-1e9, -50, -49, -20, -1, 0, 3, 20, 49, 50, 77])
    samples = noise((len(lag), 50)).astype("f4")
    place = np.arange(50) - lag[:, None].astype(int)
    expected = np.take_along_axis(samples, place % 50, 1) * ((place >= 0) & (place < 50))
    assert np.array_equal(move(samples, lag), expected)


@pytest.mark.parametrize("move", [delayed, by_sinc])
@pytest.mark.parametrize("share_of_nyquist", [0.1, 0.5, 0.8])
def test_fractions_keep_a_wave_packet(noise, move, share_of_nyquist):
    def packet(lag):
        time = np.arange(-500, 500) - lag[:, None]
        return np.exp(-((time / 60) ** 2)) * np.cos(np.pi * share_of_nyquist * time)

    lag = 30 * noise(200)
    assert np.abs(move(packet(0 * lag).astype("f4"), lag) - packet(lag)).max() < 3e-3


@pytest.mark.parametrize("move", [delayed, by_sinc])
def test_the_ends_of_a_biased_trace_do_not_ring(move):
    moved = move(np.ones((2, 40), "f4"), np.array([2.3, -2.7]))
    assert moved == pytest.approx(np.array([[0] * 2 + [1] * 38, [1] * 37 + [0] * 3]), abs=1e-5)


def test_fast_lengths():
    assert [fast_length(n) for n in (1, 7, 1024, 1025, 1250)] == [2, 8, 1024, 1152, 1280]
