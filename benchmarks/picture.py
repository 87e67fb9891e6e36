"""Draw the manual's pictures. Most come from running each page's own examples.

The argument is the folder of public field data.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

import seisproc

ROOT = Path(__file__).parent.parent
WIDEST = 1300  # pixels


def section(folder):
    line = seisproc.read(Path(sys.argv[1]) / "refraction/hammer60.sgy")
    settings = seisproc.StaticsSettings("tomography", bedrock=2500)
    model = seisproc.methods.statics(seisproc.methods.pick(line), settings)
    model.figure(section_alone=True).savefig(folder / "field-section.png")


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


FROM_FIELD = {"field-section.png": section}
DRAWN_HERE = FROM_FIELD | {"review.png": review}

if __name__ == "__main__":
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]:
        if names := re.findall(r"pictures/([\w-]+\.png)", page.read_text()):
            with tempfile.TemporaryDirectory() as folder:
                if set(names) - FROM_FIELD.keys():
                    run_examples(page.read_text(), Path(folder))
                for name in names:
                    DRAWN_HERE.get(name, lambda _: None)(Path(folder))
                    keep(Path(folder, name))
