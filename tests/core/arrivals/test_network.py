from pathlib import Path

import numpy as np

from seisproc.core.arrivals import network
from seisproc.core.arrivals.records import Record
from seisproc.core.arrivals.windows import in_whole
from training.field.gathers import field_gather


def test_the_weights_are_small():
    assert sum(path.stat().st_size for path in Path(network.__file__).parent.glob("*.npz")) < 2e6


def test_convolution_equals_a_loop_over_taps(noise):
    x, layers = noise((5, 7, 32)).astype("f4"), network.stored(network.WHOLE.weights)
    taps, padded = layers["enter.weight"].reshape(3, 3, 32, -1), np.pad(x, [(1, 1), (1, 1), (0, 0)])
    looped = sum(padded[i : i + 5, j : j + 7] @ taps[i, j] for i in range(3) for j in range(3))
    found = network._convolved(x, layers, "enter")
    assert np.allclose(found, looped + layers["enter.bias"], atol=1e-4)


def test_its_probability_holds_on_gathers_that_it_has_not_seen():
    errors, probabilities = [], []
    for seed in range(40):
        gather = field_gather(seed, 48, 96, 8)
        columns = np.full(48, gather.start), gather.place, np.zeros(48, int)
        record = Record(gather.samples, gather.interval, *columns)
        time, probability, *_ = in_whole(record, gather.period, np.inf, gather.two_sided).best()
        errors.append(np.abs(time - gather.onset) / gather.period)
        probabilities.append(probability)
    right, sure = np.concatenate(errors) < 0.3, np.concatenate(probabilities) > 0.9
    assert sure.mean() > 0.3
    assert right[sure].mean() > 0.95
