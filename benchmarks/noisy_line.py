"""Print the field table of docs/svi.md. The argument is the folder of public field data."""

import sys
from pathlib import Path

import numpy as np
import segyio
from scipy.signal import butter, sosfilt

import seisproc
from lines import table
from seisproc.core.numerics.robust import correlation
from seisproc.synthetic.refraction import RefractionLine
from tables import heading, row

CROSSOVER, BAND = 12, (15, 200)  # metres; the hertz of the line's first arrivals
NOISY, PERIOD = 0.6, 0.02  # the share of far traces; seconds


def hammer60(folder):
    """With Hermann Zeyen's picks as its onsets, in seconds after the first sample."""
    words = segyio.su.fldr, segyio.su.tracf, segyio.su.sx, segyio.su.gx, segyio.su.scalco
    with segyio.open(str(folder / "refraction/hammer60.sgy"), ignore_geometry=True) as file:
        shot, channel, source, receiver, scalar = (file.attributes(word)[:] for word in words)
        samples, (first, second) = file.trace.raw[:], file.samples[:2] / 1e3
    picks = table((folder / "refraction/hammer60_picks.csv").read_text())
    times = {(int(one["shot"]), int(one["channel"])): float(one["time_ms"]) for one in picks}
    onset = np.array([times.get(key, np.nan) for key in zip(shot, channel)]) / 1e3
    places = source / -scalar, receiver / -scalar
    return RefractionLine(samples, second - first, shot, channel, *places, onset - first), first


def about_onsets(line, before, after):
    time = line.interval * np.arange(line.samples.shape[1]) - line.onset[:, None]
    return (time >= -before) & (time < after)


def with_noise(line, far, snr_db):
    """In the arrivals' own band, where no filter helps, and against each one's first period."""
    rng, (traces, count) = np.random.default_rng(1), line.samples.shape
    band = butter(4, BAND, "band", fs=1 / line.interval, output="sos")
    noise = sosfilt(band, rng.standard_normal((traces, 2 * count)))[:, count:]
    power = np.sum(line.samples**2, axis=1, where=about_onsets(line, 0, PERIOD))
    size = np.sqrt(power * line.interval / PERIOD) * 10 ** (-snr_db / 20) / noise.std(axis=1)
    return line.samples + noise * (size * far * (rng.random(traces) < NOISY))[:, None]


def main(folder):
    line, start = hammer60(folder)
    far = (np.abs(line.receiver - line.source) >= CROSSOVER) & np.isfinite(line.onset)
    survey = line.interval, line.source, line.receiver
    window = about_onsets(line, PERIOD / 2, PERIOD)

    def score(samples):
        time = seisproc.pick(samples, *survey, start=start).time - start
        right = np.abs(time - line.onset)[far] <= 0.002
        likeness = correlation(samples * window, line.samples * window, axis=1)[far]
        return f"{likeness.mean():.2f}, {right.mean():.0%}"

    methods = "plain", "similarity", "adaptive"
    heading("Signal over noise (dB)", "No `svi`", *(f"`{name}`" for name in methods))
    for level in (np.inf, 0, -10, -20):
        noisy = with_noise(line, far, level)
        all_settings = (seisproc.SviSettings(name, min_offset=CROSSOVER) for name in methods)
        lifted = (seisproc.svi(noisy, *survey, start=start, settings=one) for one in all_settings)
        row(level if level < np.inf else "No noise", score(noisy), *map(score, lifted))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
