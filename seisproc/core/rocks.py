"""How velocity, impedance and reflectivity are related."""

import numpy as np

from seisproc.arrays import Samples

GARDNER = 1.25  # impedance goes as this power of velocity, since density goes as its fourth root


def reflectivity(log_impedance: Samples) -> Samples:
    return np.diff(log_impedance, prepend=log_impedance[..., :1]) / 2
