import numpy as np
import pytest

from seisproc.core.numerics.frames import Curvelets, FourierWindows


@pytest.mark.parametrize("kind", [FourierWindows, Curvelets])
@pytest.mark.parametrize("shape", [(37, 101), (64, 64), (5, 13, 41)])
def test_frames_are_tight_and_pass_the_adjoint_test(noise, kind, shape):
    frame, x = kind(shape), noise(shape)
    forward = frame.forward(x)
    y = noise(forward.shape) + 1j * noise(forward.shape)
    assert np.allclose(frame.adjoint(forward), x, atol=1e-3)
    assert np.vdot(y, forward).real == pytest.approx(np.vdot(frame.adjoint(y), x), rel=1e-2)
