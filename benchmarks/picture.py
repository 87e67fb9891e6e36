"""Draw the manual's pictures from sample_data/: a shot before and after `svi`, and `review`."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

import seisproc
from seisproc.plots.sections import Section, draw_wiggles, new_figure, peaks, render
from seisproc.synthetic.refraction import three_layer_line
from surveys import read

ROOT, line = Path(__file__).parent.parent, three_layer_line()
before, shot = read(ROOT / "sample_data/refraction.sgy"), line.shot == 1
after = seisproc.svi(before, line.interval, line.source, line.receiver)
pair = [
    Section(x[shot], line.interval, np.zeros(48), name)
    for x, name in ((before, "Recorded"), (after, "After svi"))
]
scale, figure = peaks(pair[1], line.onset[shot], line.onset[shot] + 0.03), new_figure(9, 3.2)
for axes, section in zip(figure.subplots(1, 2), pair):
    draw_wiggles(axes, section, scale, (0, 0.3))
(ROOT / "docs/svi.png").write_bytes(render(figure, pdf=False))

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
