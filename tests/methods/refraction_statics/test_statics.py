from dataclasses import replace

import numpy as np
import pytest

import seisproc
from seisproc.synthetic.nearsurface import NearSurface, within_reach

EARTH, DATUM = NearSurface(), 80
X = np.arange(0, 600, 10.0)


def line(earth=EARTH, y=0 * X, reach=250):
    pegs = earth.ground(np.c_[X, y])
    return within_reach((pegs[1::3] + pegs[:-1:3]) / 2, pegs, reach)


def picked(earth, source, receiver):
    rng = np.random.default_rng(0)
    late = 0.03 * (rng.random(len(source)) < 0.05)
    return earth.times(source, receiver) + 3e-4 * rng.standard_normal(len(source)) + late


def solved(time, source, receiver, method="delay-time", earth=EARTH, settings=None, **more):
    chosen = seisproc.StaticsSettings(method, DATUM, earth.velocities[-1], **settings or {})
    return seisproc.statics(time, source, receiver, settings=chosen, **more)


def error_ms(stations, earth=EARTH):
    return 1e3 * np.abs(stations.static - earth.statics(stations.position, DATUM))


@pytest.mark.parametrize("method", ["delay-time", "tomography"])
@pytest.mark.parametrize("y", [0 * X, 30 * np.sin(X / 90)], ids=["straight", "crooked"])
def test_a_line_with_late_picks(method, y):
    ends = line(y=y)
    found = solved(picked(EARTH, *ends), *ends, method)
    for end in found.sources, found.receivers:
        assert error_ms(end).mean() < 0.5
        assert np.mean(error_ms(end) < 1e3 * end.uncertainty) > 0.8
    assert np.median(np.abs(found.fitted - EARTH.times(*ends))) < 3e-4


def test_two_refractors():
    earth = NearSurface((500, 1400, 3200), (8, 25))
    ends = line(earth, reach=350)
    found = solved(picked(earth, *ends), *ends, earth=earth)
    assert error_ms(found.receivers, earth).mean() < 0.8
    assert np.median(found.receivers.thickness) == pytest.approx(33, rel=0.1)


@pytest.mark.parametrize("method", ["delay-time", "tomography"])
def test_a_patch(method):
    receivers, sources = (
        EARTH.ground(grid.reshape(2, -1).T + 5e5)
        for grid in (np.mgrid[0:400:20.0, 0:300:60], np.mgrid[10:400:80.0, 10:260:30])
    )
    ends = within_reach(sources, receivers, 250)
    found = solved(picked(EARTH, *ends), *ends, method)
    assert found.method == method
    assert max(error_ms(found.sources).mean(), error_ms(found.receivers).mean()) < 0.5


@pytest.mark.parametrize("method", ["delay-time", "tomography"])
def test_mistimed_shots_stay_out_of_the_statics(method):
    source, receiver = line()
    shot = np.unique(source[:, 0], return_inverse=True)[1]
    errors = np.random.default_rng(1).choice([0, 0, 0, 0.008, -0.004], shot.max() + 1)
    found = solved(picked(EARTH, source, receiver) + errors[shot], source, receiver, method)
    assert error_ms(found.receivers).mean() < 0.5
    assert error_ms(found.sources).max() < 1.5


@pytest.mark.parametrize("stated", [True, False])
def test_shots_in_holes_start_at_their_depth(stated):
    source, receiver = line()
    source[:, 2] -= 5
    time, depth = picked(EARTH, source, receiver), 5 if stated else np.nan
    found = solved(time, source, receiver, source_depth=depth)
    assert max(error_ms(found.sources).mean(), error_ms(found.receivers).mean()) < 0.5


@pytest.mark.parametrize("depth", [6, 20])
def test_uphole_times_stand_in_for_direct_arrivals(depth):
    source, receiver = line()
    far = np.abs(source - receiver)[:, 0] > 70
    source, receiver = source[far] - [0, 0, depth], receiver[far]
    time, weathered = picked(EARTH, source, receiver), EARTH.under(EARTH.ground(source[:, :2]))[0]
    guessed = solved(time, source, receiver, "auto", source_depth=depth)
    uphole = np.minimum(weathered, depth) / 600 + (depth - weathered).clip(0) / 2400
    for help_given in {"uphole": uphole}, {"settings": {"weathering_velocity": 600}}:
        found = solved(time, source, receiver, source_depth=depth, **help_given)
        assert max(error_ms(found.sources).mean(), error_ms(found.receivers).mean()) < 0.7
        assert np.median(found.receivers.uncertainty) < np.median(guessed.receivers.uncertainty)


@pytest.mark.parametrize("method", ["delay-time", "tomography"])
def test_direction_order_and_one_pick_less_change_little(method):
    source, receiver = line()
    time, rows = picked(EARTH, source, receiver), np.arange(len(source))[:0:-1]
    usual = solved(time, source, receiver, method).receivers.static
    mirrored = (end[rows] * [-1, 1, 1] for end in (source, receiver))
    assert solved(time[rows], *mirrored, method).receivers.static[::-1] == pytest.approx(
        usual, abs=2e-4
    )


def test_thickness_is_vertical_on_a_steep_slope():
    slope, square_to_ground = np.radians(30), 8.0
    pegs = np.c_[X * np.cos(slope), 0 * X, X * np.sin(slope)] / 2
    source, receiver = within_reach(pegs[::3], pegs, 150)
    distance = np.linalg.norm(source - receiver, axis=1)
    delay = 2 * square_to_ground * np.sqrt(1 / 600**2 - 1 / 2400**2)
    time = np.minimum(distance / 600, distance / 2400 + delay)
    thickness = np.median(solved(time, source, receiver).receivers.thickness)
    assert thickness == pytest.approx(square_to_ground / np.cos(slope), rel=0.05)


def test_a_station_without_picks_is_interpolated_and_doubted():
    source, receiver = line()
    time = np.where(receiver[:, 0] == 300, np.nan, picked(EARTH, source, receiver))
    found = solved(time, source, receiver).receivers
    assert (found.fold[30], error_ms(found)[30] < 1) == (0, True)
    assert found.uncertainty[30] > 3 * found.uncertainty[29]


def test_positions_that_wander_are_one_station(noise):
    source, receiver = line()
    time = picked(EARTH, source, receiver)
    assert len(solved(time, source, receiver + 0.05 * noise(receiver.shape)).receivers.fold) == 60


def test_between_boreholes():
    z = -np.arange(0, 40, 2.0)
    a, b = (one.ravel() for one in np.meshgrid(z, z))
    middle, distance = (a + b) / 2, np.hypot(30, a - b)
    time = distance / (1500 + 100 * np.cos(middle / 8))
    found = seisproc.statics(time, np.c_[0 * a, a], np.c_[30 + 0 * b, b])
    assert found.method == "tomography"
    assert found.holdout_misfit < 0.25 * np.abs(time - distance / 1500).mean()


def test_level_ground_needs_only_x():
    earth = replace(EARTH, relief=0)
    source, receiver = line(earth)
    found = seisproc.statics(picked(earth, source, receiver), source[:, 0], receiver[:, 0])
    assert (found.datum, found.replacement_velocity) == (0, 2400)
