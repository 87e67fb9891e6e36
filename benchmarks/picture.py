"""Draw the README's picture: one shot of sample_data/, before and after `svi`."""

from pathlib import Path

import numpy as np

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
