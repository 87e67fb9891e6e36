"""Print the sweeps that the docs quote: each published method beside the default, on models with known answers."""

from dataclasses import replace

import numpy as np

import seisproc
from seisproc.core.robust import snr_db
from seisproc.synthetic.reflection import damaged, shot_gather
from seisproc.synthetic.refraction import rolling_line, with_hum


def first_breaks():
    clean = rolling_line(1)
    far = np.abs(clean.receiver - clean.source) >= 80

    def score(line, enhancer, picker):
        geometry = line.interval, line.source, line.receiver
        if enhancer:
            settings = seisproc.SviSettings(enhancer, min_offset=80)
            line = replace(line, samples=seisproc.svi(line.samples, *geometry, settings=settings))
        time = seisproc.pick(line.samples, *geometry, settings=seisproc.PickSettings(picker)).time
        return f"{np.mean(np.abs(time - line.onset)[far] <= 0.004):.0%}"

    chains = [(None, "sta-lta"), (None, "survey"), ("plain", "sta-lta"), ("similarity", "sta-lta")]
    chains += [("adaptive", "sta-lta"), ("adaptive", "survey")]
    print(
        "| Hum (dB) | " + " | ".join(f"`{a}`, `{b}`" if a else f"`{b}`" for a, b in chains) + " |\n" + "|---" * 7 + "|"
    )
    for level in (0, -10, -14, -20, -30):
        print(f"| {level} | " + " | ".join(score(with_hum(clean, level, 80, 1), *chain) for chain in chains) + " |")


def reconstruction():
    clean, methods = shot_gather(1, 63, 127), ("least-squares", "correntropy", "robust")
    print("| Missing | Erratic | " + " | ".join(f"`{name}`" for name in methods) + " |\n" + "|---" * 5 + "|")
    for missing, erratic in ((0.2, 0.2), (0.4, 0.2), (0.6, 0.2), (0.4, 0), (0.4, 0.1), (0.4, 0.3)):
        data = damaged(clean, 1, missing, erratic)
        found = (seisproc.reconstruct(data, settings=seisproc.ReconstructSettings(name)).samples for name in methods)
        print(f"| {missing:.0%} | {erratic:.0%} | " + " | ".join(f"{snr_db(clean, x):.1f}" for x in found) + " |")


if __name__ == "__main__":
    first_breaks()
    print()
    reconstruction()
