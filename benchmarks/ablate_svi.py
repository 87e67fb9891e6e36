"""Turn off each stage of `svi`'s rebuilding in turn. The argument is the folder of public data."""

import sys
from contextlib import nullcontext
from pathlib import Path
from unittest.mock import patch

import numpy as np

import seisproc
from noisy_line import CROSSOVER, PERIOD, about_onsets, hammer60, with_noise
from seisproc.methods.supervirtual import adaptive, patches
from seisproc.synthetic.refraction import arrival_level, rolling_line
from tables import heading, row

rebuilt = adaptive.adaptive

WITHOUT = {
    "Full method": nullcontext(),
    "Neighbours": patch.object(adaptive, "REGIONAL_VARIETY", 1e-6),
    "The stack at that offset": patch.object(adaptive, "sums_by", lambda bins, x: 0 * x),
    "Weights by signal over noise": patch.object(adaptive, "VARIETY", 1e3),
    "Bursts counted as noise": patch.object(adaptive, "TOO_LOUD", np.inf),
    "The neighbours' amplitudes": patch.object(adaptive, "_amplitudes", lambda own, *_: abs(own)),
    "The mute": patch.object(patches, "adaptive", lambda one, _, n: rebuilt(one, False, n)),
    "Keeping clean traces": patch.multiple(adaptive, BURIED=1e12, CLEAN=1e13),
}


def scorer(line, far, samples, start=0.0):
    """A function that gives the far arrivals' signal over error in dB, each at unit size."""
    window = about_onsets(line, PERIOD / 2, PERIOD)[far]
    true, survey = line.samples[far] * window, (line.interval, line.source, line.receiver)

    def score():
        found = seisproc.svi(samples, *survey, start=start)[far] * window
        error = np.sum((found - true) ** 2, axis=1) / np.sum(true**2, axis=1)
        return f"{-10 * np.log10(error.mean()):.1f}"

    return score


def picked_by_sta_lta(line, far, samples):
    survey, settings = (line.interval, line.source, line.receiver), seisproc.PickSettings("sta-lta")

    def share():
        time = seisproc.pick(seisproc.svi(samples, *survey), *survey, settings=settings).time
        return f"{np.mean(np.abs(time - line.onset)[far] <= 0.004):.0%}"

    return share


def with_bursts(line, far):
    """20 dB over the arrival, and right on it, in an eighth of the far traces."""
    rng = np.random.default_rng(1)
    hit = about_onsets(line, 0, PERIOD) & (far & (rng.random(len(far)) < 0.2))[:, None]
    return np.where(hit, with_noise(line, far, -20), line.samples)


def data_sets(folder):
    line, start = hammer60(folder)
    far = (np.abs(line.receiver - line.source) >= CROSSOVER) & np.isfinite(line.onset)
    far &= line.samples.any(axis=1)
    sets = {"hammer60": scorer(line, far, line.samples, start)}
    for level in (0, -10):
        sets[f"hammer60, {level} dB"] = scorer(line, far, with_noise(line, far, level), start)
    sets["hammer60, bursts"] = scorer(line, far, with_bursts(line, far), start)
    line, rng = rolling_line(1), np.random.default_rng(1)
    far = np.abs(line.receiver - line.source) >= 80
    noise = rng.standard_normal(line.samples.shape) * (arrival_level(line) * far)[:, None]
    sets["White noise"] = scorer(line, far, line.samples + 2 * noise)
    sets["Bursts"] = scorer(line, far, with_bursts(line, far))
    sets["White noise, STA/LTA"] = picked_by_sta_lta(line, far, line.samples + 2 * noise)
    return sets


if __name__ == "__main__":
    sets = data_sets(Path(sys.argv[1]))
    heading("Without", *sets)
    for stage, turned_off in WITHOUT.items():
        with turned_off:
            row(stage, *(score() for score in sets.values()))
