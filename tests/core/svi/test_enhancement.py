from dataclasses import replace

import numpy as np

import seisproc
from lines import FAR, LINE, arguments, likeness
from seisproc.settings import SviSettings
from seisproc.synthetic.refraction import three_layer_line, with_hum


def test_similarity_weighting_beats_plain_svi_on_the_papers_line():
    line = three_layer_line(shots=48)
    noisy, far, scores = with_hum(line, -14, 150, 1), np.abs(line.receiver - line.source) >= 150, {}
    for method in ("plain", "similarity", "adaptive"):
        enhanced = seisproc.svi(*arguments(noisy), settings=SviSettings(method, min_offset=150))
        scores[method] = likeness(line, enhanced, far).mean()
    assert scores["plain"] + 0.02 < scores["similarity"] < scores["adaptive"], scores
    assert scores["adaptive"] > 0.9


def test_svi_then_pick_far_past_the_papers_limit():
    enhanced = seisproc.svi(*arguments(with_hum(LINE, -30, 80, 2)))
    found = seisproc.pick(*arguments(replace(LINE, samples=enhanced)))
    assert np.mean(np.abs(found.time - LINE.onset)[FAR] <= 0.004) > 0.9
    assert np.median(likeness(LINE, enhanced, FAR)) > 0.95
