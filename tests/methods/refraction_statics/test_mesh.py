import numpy as np
import pytest

from seisproc.methods.refraction_statics.columns import Columns, diving_length
from seisproc.methods.refraction_statics.lattice import Lattice
from seisproc.methods.refraction_statics.mesh import Mesh

X = np.arange(0, 201, 2.0)
ALONG = np.array([3.3, 20, 61.7, 120, 197.1])


def times_from_first(depths, slowness, ground=0 * X, sunk=0 * ALONG):
    depth = np.tile(depths, (len(X), 1))
    others, slowness = np.arange(1, len(ALONG)), slowness(depth)
    return Mesh(X, ground, depth, ALONG, sunk).rays(slowness, 0 * others, others) @ slowness.ravel()


def test_diving_waves_match_the_closed_form():
    sunk = np.array([7.5, 0, 0, 12, 0])
    found = times_from_first(np.arange(80.0), lambda z: 1 / (500 + 20 * z), sunk=sunk)
    distance = np.hypot(ALONG[1:] - ALONG[0], sunk[1:] - sunk[0])
    assert found == pytest.approx(diving_length(distance, (7.5, sunk[1:]), 0.04) / 500, rel=0.015)


def test_head_waves_match_the_closed_form():
    depths = np.r_[np.linspace(0, 10, 9), 10.001, 15]
    found = times_from_first(depths, lambda z: np.where(z > 10, 1 / 2000, 1 / 500))
    offset, delay = ALONG[1:] - ALONG[0], 10 * np.sqrt(500**-2 - 2000**-2)
    assert found == pytest.approx(np.minimum(offset / 500, offset / 2000 + 2 * delay), abs=3e-4)


def test_no_ray_crosses_a_valley_through_the_air():
    found = times_from_first(np.arange(20.0), lambda z: 1 + 0 * z, ground=np.abs(X - 100) / 2)
    assert found[-1] == pytest.approx((ALONG[-1] - ALONG[0]) * np.hypot(1, 0.5))


def test_thickness_gives_back_the_delays():
    slowness, delays = 1 / np.array([[1800.0], [3500.0]]), np.array([[0.02], [0.035]])
    columns = Columns.from_delays(np.array([1 / 400]), 0.05, slowness, delays)
    for top, own, delay in zip(columns.tops, slowness, delays):
        depth = np.linspace(0, top, 100_000, endpoint=False)
        slow = np.sqrt(columns.slowness_at(depth) ** 2 - own**2).mean() * top
        assert slow == pytest.approx(delay, rel=2e-3)


def test_the_mean_of_a_plane_is_its_value_halfway(noise):
    lattice = Lattice.over(100 * noise((30, 2)), 40)
    plane = (np.indices(lattice.shape).T @ [2.0, -3.0]).T.ravel()
    at, a, b = lattice.at_sites(plane), np.arange(15), np.arange(15, 30)
    assert lattice.means(a, b) @ plane == pytest.approx((at[a] + at[b]) / 2)
