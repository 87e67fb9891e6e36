"""Draw the manual's pictures. All but two come from running each page's own examples."""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import sync_playwright

import seisproc
from seisproc.plots.sections import Section, draw_wiggles, new_figure, peaks, render
from seisproc.synthetic import land

ROOT = Path(__file__).parent.parent
WIDEST = 1300  # pixels


def land_shot(folder):
    line = land.land_line(3)
    after = seisproc.svi(line.samples, land.INTERVAL, line.source[:, :2], line.receiver[:, :2])
    shot = np.flatnonzero(line.shot == 1)[-120:]
    onset, figure = line.onset[shot], new_figure(9, 3.6)
    pair = {"Recorded": line.samples, "After svi": after}
    for axes, (name, samples) in zip(figure.subplots(1, 2), pair.items()):
        section = Section(samples[shot], land.INTERVAL, np.zeros(len(shot)), name)
        sizes = peaks(section, onset, onset + line.period[shot])
        draw_wiggles(axes, section, sizes, (0, onset.max() + 0.1))
    (folder / "land-shot.png").write_bytes(render(figure, "land-shot.png"))


def review(folder):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 760})
        page.goto((folder / "review.html").as_uri())
        for key in "cddadx":
            page.keyboard.press(key)
        page.wait_for_timeout(200)
        page.screenshot(path=folder / "review.png")


def run_examples(text, folder):
    (folder / "sample_data").symlink_to(ROOT / "sample_data")
    for language, program in ("bash", ["bash", "-e"]), ("python", [sys.executable]):
        script = "".join(re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL))
        subprocess.run([*program, "-c", script], cwd=folder, check=True)


def keep(path):
    """Smaller, and in few colours."""
    picture = Image.open(path).convert("RGB")
    picture.thumbnail((WIDEST, WIDEST), Image.Resampling.LANCZOS)
    few = picture.quantize(method=Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    few.save(ROOT / "docs/pictures" / path.name, optimize=True)


DRAWN_HERE = {"land-shot.png": land_shot, "review.png": review}

if __name__ == "__main__":
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]:
        if names := re.findall(r"pictures/([\w-]+\.png)", page.read_text()):
            with tempfile.TemporaryDirectory() as folder:
                run_examples(page.read_text(), Path(folder))
                for name in names:
                    DRAWN_HERE.get(name, lambda _: None)(Path(folder))
                    keep(Path(folder, name))
