"""Picks that cannot be trusted are not `ok`."""

from dataclasses import replace

import numpy as np

import seisproc
from lines import LINE, arguments
from seisproc.synthetic.refraction import pulse

TIME = LINE.interval * np.arange(LINE.samples.shape[1])


def test_an_event_without_moveout_is_never_ok(noise):
    data = pulse(TIME - 0.2) + 0.01 * noise(LINE.samples.shape)
    assert set(seisproc.pick(*arguments(replace(LINE, samples=data))).status) == {"weak"}


def test_a_time_that_needs_an_impossible_velocity_is_never_ok():
    found = seisproc.pick(LINE.samples, LINE.interval, 30 * LINE.source, 30 * LINE.receiver)
    assert "ok" not in found.status


def test_noise_alone_is_not_ok(noise):
    found = seisproc.pick(*arguments(replace(LINE, samples=noise(LINE.samples.shape))))
    assert np.mean(found.status == "ok") < 0.01


def test_dead_traces_alone_are_all_dead():
    found = seisproc.pick(*arguments(replace(LINE, samples=0 * LINE.samples)))
    assert set(found.status) == {"dead"}


def test_the_air_wave_is_not_taken_for_a_slower_ground_arrival(noise):
    shot, station = np.divmod(np.arange(6 * 24), 24)
    source, receiver, time = 4.6 * shot + 0.3, 1.0 * station, 0.00025 * np.arange(500)
    offset = np.abs(receiver - source)[:, None]
    onset = np.minimum(offset / 170, offset / 900 + 0.03)
    data = pulse(time - onset, 50) + 0.3 * pulse(time - offset / 340, 250)
    found = seisproc.pick(data + 0.005 * noise(data.shape), 0.00025, source, receiver)
    air_first = (offset / 340 < onset - 0.005)[:, 0]
    assert np.mean(np.abs(found.time - onset[:, 0])[air_first] < 0.002) > 0.95
