"""Draw the manual's pictures: a shot of a land line before and after `svi`, and `review`."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

import seisproc
from seisproc.plots.sections import Section, draw_wiggles, new_figure, peaks, render
from seisproc.synthetic import land

ROOT, line = Path(__file__).parent.parent, land.land_line(3)
after = seisproc.svi(line.samples, land.INTERVAL, line.source[:, :2], line.receiver[:, :2])
shot = np.flatnonzero(line.shot == 1)[-120:]
onset, figure = line.onset[shot], new_figure(9, 3.6)
pair = {"Recorded": line.samples, "After svi": after}
for axes, (name, samples) in zip(figure.subplots(1, 2), pair.items()):
    section = Section(samples[shot], land.INTERVAL, np.zeros(len(shot)), name)
    draw_wiggles(
        axes, section, peaks(section, onset, onset + line.period[shot]), (0, onset.max() + 0.1)
    )
(ROOT / "docs/svi.png").write_bytes(render(figure, "svi.png"))

with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    review = Path(folder, "review.html")
    subprocess.run(
        ["seisproc", "review", ROOT / "sample_data/refraction.sgy", "-o", review], check=True
    )
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": 1280, "height": 760})
    page.goto(review.as_uri())
    for key in "cddadx":
        page.keyboard.press(key)
    page.wait_for_timeout(200)
    page.screenshot(path=ROOT / "docs/review.png")
