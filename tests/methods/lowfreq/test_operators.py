import numpy as np
import pytest

from seisproc.methods.lowfreq import sparse
from seisproc.methods.lowfreq.reflectors import Dips
from seisproc.methods.lowfreq.wavelet import Axis, Wavelet


def test_convolution_passes_the_adjoint_test(noise):
    axis, (x, y) = Axis(201, 0.002), noise((2, 201))
    spectrum = Wavelet.ricker(axis, 30).rotated(0.7).spectrum
    assert axis.filter(x, spectrum) @ y == pytest.approx(
        x @ axis.filter(y, spectrum.conj()), rel=1e-4
    )


def test_sparse_inversion_meets_its_optimality_condition(noise):
    axis = Axis(300, 0.002)
    spectrum = Wavelet.ricker(axis, 30).spectrum
    data = axis.filter(np.pad(noise(100), 100), spectrum)
    found = sparse.invert(axis, spectrum, data, 0.05, tolerance=1e-6)
    gradient = axis.filter(data - axis.filter(found, spectrum), spectrum.conj())
    assert np.abs(gradient).max() < 0.0505
    assert np.allclose(gradient[found != 0], 0.05 * np.sign(found[found != 0]), atol=1e-3)


def test_smoothing_along_flat_reflectors_solves_its_least_squares_problem(noise):
    values, steps = noise((9, 200)).astype("f4"), np.diff(np.eye(9), axis=0)
    found = Dips(np.tile(np.sin(0.5 * np.arange(200)), (9, 1)), 12.0).smooth(values, 3.0)
    assert np.allclose(found, np.linalg.solve(np.eye(9) + 3 * steps.T @ steps, values), atol=1e-3)
