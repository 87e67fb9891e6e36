"""Fast routines against adjoint tests and slow, obvious twins."""

import itertools

import numpy as np
import pytest
from scipy import ndimage

from seisproc.core.filters import running_mean, smooth
from seisproc.core.frames import Curvelets, FourierWindows
from seisproc.core.lowfreq import sparse
from seisproc.core.lowfreq.reflectors import Dips
from seisproc.core.lowfreq.wavelet import Axis, Wavelet
from seisproc.core.medians import group_medians, neighbour_medians
from seisproc.core.picking import classic, path
from seisproc.core.resample import windows
from seisproc.core.svi import sums
from seisproc.core.tiles import tiles


@pytest.fixture
def noise():
    return np.random.default_rng(0).standard_normal


@pytest.mark.parametrize("kind", [FourierWindows, Curvelets])
@pytest.mark.parametrize("shape", [(37, 101), (64, 64), (5, 13, 41)])
def test_frames_are_tight_and_pass_the_adjoint_test(noise, kind, shape):
    frame, x = kind(shape), noise(shape)
    forward = frame.forward(x)
    y = noise(forward.shape) + 1j * noise(forward.shape)
    assert np.allclose(frame.adjoint(forward), x, atol=1e-3)
    assert np.vdot(y, forward).real == pytest.approx(np.vdot(frame.adjoint(y), x), rel=1e-2)


def test_convolution_passes_the_adjoint_test(noise):
    axis, (x, y) = Axis(201, 0.002), noise((2, 201))
    spectrum = Wavelet.ricker(axis, 30).rotated(0.7).spectrum
    assert axis.filter(x, spectrum) @ y == pytest.approx(x @ axis.filter(y, spectrum.conj()), rel=1e-4)


def test_sparse_inversion_meets_its_optimality_condition(noise):
    axis = Axis(300, 0.002)
    spectrum = Wavelet.ricker(axis, 30).spectrum
    data = axis.filter(np.pad(noise(100), 100), spectrum)
    found = sparse.invert(axis, spectrum, data, 0.05, tolerance=1e-6)
    gradient = axis.filter(data - axis.filter(found, spectrum), spectrum.conj())
    assert np.abs(gradient).max() < 0.0505
    assert np.allclose(gradient[found != 0], 0.05 * np.sign(found[found != 0]), atol=1e-3)


def test_matrix_svi_equals_a_loop_over_pairs(noise):
    spectra, pairs = noise((3, 4, 5)) + 1j * noise((3, 4, 5)), np.triu(np.ones((5, 5)))
    looped = np.zeros_like(spectra)
    for y, x, a, b in itertools.product(range(4), range(4), range(5), range(5)):
        looped[:, y, b] += pairs[a, b] * spectra[:, x, b] * spectra[:, x, a].conj() * spectra[:, y, a]
    assert np.allclose(sums.supervirtual(spectra, pairs), looped)


def test_deconvolved_svi_restores_a_head_wave_that_it_never_saw(noise):
    spectra = np.exp(1j * noise((3, 6, 1))) * np.exp(1j * noise((3, 1, 7)))
    weights = np.ones((6, 7))
    weights[2, 3] = 0
    rebuilt = sums.from_other_traces(spectra, weights, 1 - np.eye(7), 1 - np.eye(6))
    assert np.allclose(rebuilt, spectra, atol=0.01)


def test_sta_lta_and_aic_equal_their_definitions(noise):
    x = noise(60)
    ratios = [np.mean(x[max(n - 4, 0) : n] ** 2) / np.mean(x[max(n - 20, 0) : n] ** 2) for n in range(1, 61)]
    assert np.allclose(classic.sta_lta(x[None], 4, 20)[0], ratios)
    splits = [k * np.log(x[:k].var()) + (50 - k) * np.log(x[k:50].var()) for k in range(4, 49)]
    assert np.allclose(classic.aic(x[None], np.array([50]))[0, 3:48], splits)


def test_windows_interpolate_between_samples():
    found = windows(np.sin(0.3 * np.arange(100))[None], np.array([20.25]), 0.7, 50)
    assert np.allclose(found[0], np.sin(0.3 * (20.25 + 0.7 * np.arange(50))), atol=0.01)


@pytest.mark.parametrize("shape", [(5,), (49,), (333,), (50, 131)])
def test_tile_weights_add_up_to_one(shape):
    total = np.zeros(shape)
    for tile in tiles(shape, 48, 12):
        total[tile.where] += tile.weight
    assert np.allclose(total, 1)


def test_medians_equal_numpys(noise):
    values, label = noise(300).round(1), np.sort(np.abs(10 * noise(300)).astype(int))
    values[::7] = np.nan

    def median(chosen):
        return np.nanmedian(values[chosen]) if np.isfinite(values[chosen]).any() else np.nan

    assert np.allclose(group_medians(values, label), [median(label == n) for n in range(label[-1] + 1)], equal_nan=True)
    apart = np.abs(np.arange(300) - np.arange(300)[:, None])
    near = [median((label == own) & (steps > 0) & (steps <= 3)) for own, steps in zip(label, apart)]
    assert np.allclose(neighbour_medians(values, label, np.arange(300), 3), near, equal_nan=True)


def test_smoothing_equals_scipys(noise):
    x = noise((40, 3, 7)).astype("f4")
    expected = x
    for axis in range(3):
        expected = ndimage.correlate1d(expected, [0.25, 0.5, 0.25], axis, mode="nearest")
    assert np.allclose(smooth(x, 0, 1, -1), expected, atol=1e-6)
    assert np.allclose(running_mean(x, 5, 0), [x[max(n - 2, 0) : n + 3].mean(axis=0) for n in range(40)], atol=1e-6)


def test_smoothing_along_flat_reflectors_solves_its_least_squares_problem(noise):
    values, steps = noise((9, 200)).astype("f4"), np.diff(np.eye(9), axis=0)
    found = Dips(np.tile(np.sin(0.5 * np.arange(200)), (9, 1)), 12.0).smooth(values, 3.0)
    assert np.allclose(found, np.linalg.solve(np.eye(9) + 3 * steps.T @ steps, values), atol=1e-3)


@pytest.mark.parametrize("ratio", [0.6, 0.97, 1.0, 1.4])
def test_a_paths_reach_equals_a_search_of_every_step(noise, ratio):
    score, found, cell = 5 * noise(50).astype("f4"), np.empty(50, "f4"), np.arange(50)
    other = cell + np.maximum(cell - 3.3, 0) * (ratio - 1)
    low, high = np.minimum(cell, np.rint(other))[:, None], np.maximum(cell, np.rint(other))[:, None]
    expected = np.max(score - 0.25 * np.maximum(np.maximum(low - cell, cell - high), 0), axis=1)
    path._reach(score, found, ratio, 3.3, 0.25, np.ptp(score))
    assert np.allclose(found, expected, atol=1e-5)
