import numpy as np

from seisproc.core.svi import checks
from seisproc.survey.spread import Spread


def test_audible_traces_that_disagree_speak_for_the_noisy_ones_among_them():
    place = np.outer(np.arange(1.0, 41), [1, 0])
    spread = Spread(np.zeros(40, int), 0 * place, place)
    audible = np.arange(40) % 2 == 0
    heard = np.where(audible, 1.0 * (np.arange(40) >= 20), np.nan)
    found = checks.contradiction(np.zeros(40), heard, np.ones(40), 9.0 * audible, spread, period=1)
    assert found[:14].max() == 0
    assert found[20:].min() > checks.OUTVOTED
