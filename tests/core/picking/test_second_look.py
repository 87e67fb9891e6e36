from dataclasses import replace

import numpy as np
import pytest

import seisproc
from lines import LINE, arguments
from seisproc.core.picking import survey


def test_timing_only_the_doubtful_again_is_as_good_as_timing_all(monkeypatch):
    turned = np.where(LINE.receiver == LINE.receiver[40], -1, 1)[:, None]
    line, shares, in_doubt = replace(LINE, samples=turned * LINE.samples), [], survey.in_doubt

    def watched(*given):
        shares.append(in_doubt(*given).mean())
        return in_doubt(*given)

    monkeypatch.setattr(survey, "in_doubt", watched)
    some = seisproc.pick(*arguments(line))
    monkeypatch.setattr(survey, "in_doubt", lambda first, *_: np.ones(len(first.time), bool))
    every = seisproc.pick(*arguments(line))
    assert 0 < shares[0] < 0.5
    assert some.time == pytest.approx(every.time, abs=1e-3)
    assert (some.reversed == every.reversed).all()
