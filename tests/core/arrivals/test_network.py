from pathlib import Path

import numpy as np

from seisproc.core.arrivals import network
from seisproc.core.arrivals.records import Record, Stand
from seisproc.core.arrivals.sighting import sight
from seisproc.synthetic.field.gathers import field_gather


def test_the_weights_are_small():
    assert Path(network.__file__).with_name(network.WEIGHTS).stat().st_size < 2e6


def test_convolution_equals_a_loop_over_taps(noise):
    x, weights = noise((5, 7, 16)).astype("f4"), network._weights()
    taps, padded = (
        weights["enter.weight"].reshape(3, 3, 16, -1),
        np.pad(x, [(1, 1), (1, 1), (0, 0)]),
    )
    looped = sum(padded[i : i + 5, j : j + 7] @ taps[i, j] for i in range(3) for j in range(3))
    assert np.allclose(network._convolved(x, "enter"), looped + weights["enter.bias"], atol=1e-4)


def test_its_belief_is_earned_on_gathers_that_it_has_not_seen():
    errors, beliefs = [], []
    for seed in range(40):
        gather = field_gather(seed, 48, 96, 8)
        unused = np.zeros(48)
        record = Record(gather.samples, gather.interval, unused + gather.start, unused, unused)
        known = np.isfinite(gather.place).all()
        stand = Stand(gather.place if known else np.arange(48), unused, known)
        time, belief = sight(record, stand, gather.period, 0).likeliest
        errors.append(np.abs(time - gather.onset) / gather.period)
        beliefs.append(belief)
    right, sure = np.concatenate(errors) < 0.3, np.concatenate(beliefs) > 0.9
    assert sure.mean() > 0.4
    assert right[sure].mean() > 0.95
