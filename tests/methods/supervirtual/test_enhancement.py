from dataclasses import replace

import numpy as np

import seisproc
from lines import FAR, LINE, arguments, likeness
from seisproc.settings import SviSettings
from seisproc.synthetic.refraction import arrival_level, three_layer_line, with_hum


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


def test_noise_that_lines_up_ahead_of_the_arrival_is_not_its_onset():
    noise = np.random.default_rng(2).standard_normal(LINE.samples.shape)
    noisy = LINE.samples + noise * (10**0.5 * arrival_level(LINE) * FAR)[:, None]
    enhanced = seisproc.svi(*arguments(replace(LINE, samples=noisy)))
    found = seisproc.pick(*arguments(replace(LINE, samples=enhanced)))
    assert abs(np.nanmedian((found.time - LINE.onset)[FAR])) < 0.004
