"""Kriging of cells (trace, frame, frequency), with a covariance learned from the cells themselves.

At each frequency the covariance is a sum of Gaussians of several lengths in midpoint and offset
vector, plus random noise. Their shares follow maximum likelihood. So short lengths gain where
diffractions or steep dips need them, and long ones elsewhere average the noise away.
"""

import numpy as np
import scipy

from seisproc.arrays import Array
from seisproc.methods.reconstruction.prestack.places import Places

MIDPOINT_LENGTHS, OFFSET_LENGTHS = (0.4, 1.2, 3.6), (1.0, 4.0)  # times the tile's radius
FIRST_NOISE, LEAST_NOISE = 0.2, 1e-3  # shares; with less, single precision could not invert it
LEAST_SHARE = 1e-4  # so that a length can come back
HASTE = 2  # power of each update; at 1 it takes twice the steps
FARTHEST = 20  # in the exponent; smaller numbers would only slow the processor


def gaussians(these: Places, known: Places, way: Array) -> Array:
    """(length, this trace, known trace), with offset vectors turned that `way`."""
    points, others = these.points(way), known.points(way)
    radius = np.sqrt(others.var(axis=0).sum()) + 1e-9

    def along(axes: slice, lengths: tuple[float, ...]) -> Array:
        squares = scipy.spatial.distance.cdist(points[:, axes], others[:, axes], "sqeuclidean")
        scales = 0.5 / np.square(radius * np.array(lengths))
        exponent = np.multiply.outer(scales.astype(np.float32), squares.astype(np.float32))
        return np.asarray(np.exp(-np.minimum(exponent, FARTHEST)))

    products = along(np.s_[:2], MIDPOINT_LENGTHS)[:, None] * along(np.s_[2:], OFFSET_LENGTHS)
    return np.concatenate(products)


class Kriging:
    """Each frequency has its own matrices, on the first axis."""

    def __init__(self, among_known: Array, frequencies: int) -> None:
        self._gaussians = among_known.reshape(len(among_known), -1)
        first_share = (1 - FIRST_NOISE) / len(among_known)
        self._shares = np.full((frequencies, len(among_known)), first_share, np.float32)
        self._noise = np.full(frequencies, FIRST_NOISE, np.float32)

    def fit(self, cells: Array, weight: Array) -> None:
        """A trace's noise at a frequency is the usual one over its `weight` (trace, frequency)."""
        self._noisiness = 1 / weight.T
        covariance = self._shares @ self._gaussians
        covariance[:, :: len(cells) + 1] += self._noise[:, None] * self._noisiness
        self._inverse = _inverted(covariance.reshape(-1, len(cells), len(cells)))
        self._diagonal = np.einsum("fii->fi", self._inverse)
        real_pairs = np.ascontiguousarray(cells.transpose(2, 0, 1)).view(np.float32)
        self._solved = self._inverse @ real_pairs

    def learn(self) -> None:
        """Scale each share by the energy that it meets, over the energy that it expects."""
        met = self._solved @ self._solved.swapaxes(1, 2)
        found, expected = (x.reshape(len(x), -1) @ self._gaussians.T for x in (met, self._inverse))
        noise_found = np.vecdot(np.einsum("fii->fi", met), self._noisiness)
        noise_expected = np.vecdot(self._diagonal, self._noisiness)
        ratio = np.c_[found / expected, noise_found / noise_expected].clip(1e-30).astype(float)
        shares = np.c_[self._shares, self._noise] * ratio**HASTE
        shares = (shares / shares.sum(axis=1, keepdims=True)).astype(np.float32)
        self._shares = shares[:, :-1].clip(LEAST_SHARE)
        self._noise = shares[:, -1].clip(LEAST_NOISE)

    def predicted(self, to_known: Array) -> Array:
        """The cells of other traces, from their `gaussians`."""
        return _as_cells(np.tensordot(self._shares, to_known, 1) @ self._solved)

    def misfits(self) -> Array:
        """What the other traces fail to predict of each."""
        return _as_cells(self._solved / self._diagonal[..., None])

    def misfits_without(self, withheld: Array) -> Array:
        """What the other traces fail to predict of those rows."""
        among = self._inverse[:, withheld[:, None], withheld]
        return _as_cells(np.linalg.solve(among, self._solved[:, withheld]))

    def noise_bound(self, coverage: Array) -> Array:
        """(frame, frequency): a sound cell's noise, if all that is unpredicted were noise."""
        met = np.square(np.abs(_as_cells(self._solved))).sum(axis=0)
        response = np.einsum("fij,fij->fj", self._inverse, self._inverse) * self._noisiness
        return np.asarray(met / (response @ coverage[..., 0] + 1e-30).T)


def _inverted(covariances: Array) -> Array:
    """By Cholesky's method, which fills one triangle."""
    for matrix in covariances:
        scipy.linalg.lapack.spotrf(matrix.T, overwrite_a=True)
        scipy.linalg.lapack.spotri(matrix.T, overwrite_c=True)
    inverses = covariances + covariances.swapaxes(1, 2)
    np.einsum("fii->fi", inverses)[:] /= 2
    return np.asarray(inverses)


def _as_cells(real_pairs: Array) -> Array:
    return real_pairs.view(np.complex64).transpose(1, 2, 0)
