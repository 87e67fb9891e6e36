"""Print the docs' sweeps: each published method beside the default, on known answers."""

from dataclasses import replace

import numpy as np

import seisproc
from seisproc.core.numerics.robust import snr_db
from seisproc.core.rocks import reflectivity
from seisproc.synthetic.reflection import damaged, folded_earth, recorded, shot_gather
from seisproc.synthetic.refraction import arrival_level, rolling_line, with_hum
from surveys import arrival_likeness, low_band_match
from tables import heading, row

LINE = rolling_line(1)
FAR = np.abs(LINE.receiver - LINE.source) >= 80


def enhanced(line, method):
    settings = seisproc.SviSettings(method, min_offset=80)
    return replace(
        line,
        samples=seisproc.svi(
            line.samples, line.interval, line.source, line.receiver, settings=settings
        ),
    )


def picked(line, method):
    settings = seisproc.PickSettings(method)
    time = seisproc.pick(
        line.samples, line.interval, line.source, line.receiver, settings=settings
    ).time
    return f"{np.mean(np.abs(time - line.onset)[FAR] <= 0.004):.0%}"


def hum():
    methods = "plain", "similarity", "adaptive"
    heading("Signal over hum (dB)", "No `svi`", *(f"`{name}`" for name in methods))
    for level in (0, -10, -14, -20, -30):
        noisy = with_hum(LINE, level, 80, 1)
        lines = [noisy, *(enhanced(noisy, method) for method in methods)]
        row(
            level,
            *(
                f"{arrival_likeness(LINE, x.samples)[FAR].mean():.2f}, {picked(x, 'sta-lta')}"
                for x in lines
            ),
        )


def noise_everywhere():
    noise = (
        np.random.default_rng(1).standard_normal(LINE.samples.shape)
        * (arrival_level(LINE) * FAR)[:, None]
    )
    heading("Signal over noise (dB)", "`sta-lta`", "`aic`", "`learned`", "`svi`, then `learned`")
    for level in (20, 10, 5, 0, -5, -10):
        noisy = replace(LINE, samples=LINE.samples + noise * 10 ** (-level / 20))
        alone = (picked(noisy, method) for method in ("sta-lta", "aic", "learned"))
        row(level, *alone, picked(enhanced(noisy, "adaptive"), "learned"))


def reconstruction():
    clean, methods = shot_gather(1, 63, 127), ("least-squares", "correntropy", "robust")
    heading("Missing", "Erratic", *(f"`{name}`" for name in methods))
    for missing, erratic in ((0.2, 0.2), (0.4, 0.2), (0.6, 0.2), (0.4, 0), (0.4, 0.1), (0.4, 0.3)):
        data = damaged(clean, 1, missing, erratic)
        found = (
            seisproc.reconstruct(data, settings=seisproc.ReconstructSettings(name)).samples
            for name in methods
        )
        row(
            f"{missing:.0%}",
            f"{erratic:.0%}",
            *(f"{snr_db(clean, samples):.1f}" for samples in found),
        )


def low_frequencies():
    heading("Layers", "`sparse`, one well", "`guided`, no well", "`guided`, one well")
    for layers in (20, 60, 150, 400):
        earth, away = folded_earth(1, 200, 700, layers), np.abs(np.arange(200) - 100) >= 30
        truth, well = reflectivity(earth), seisproc.Well(0.002 * np.arange(700), earth[100], (100,))
        data = recorded(truth, 0.002, 10, 1)
        found = (
            seisproc.lowfreq_expand(
                data, 0.002, wells=wells, settings=seisproc.LowfreqSettings(method)
            )
            for method, wells in (("sparse", [well]), ("guided", []), ("guided", [well]))
        )
        row(
            layers,
            *(
                f"{low_band_match(x.samples[away], truth[away]):.2f} ({x.holdout_correlation:.2f})"
                for x in found
            ),
        )


if __name__ == "__main__":
    hum()
    noise_everywhere()
    reconstruction()
    low_frequencies()
