"""Draw traces as wiggles or as an image. No display is needed."""

from dataclasses import dataclass
from io import BytesIO

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from seisproc.arrays import Array, Samples

rcParams["font.size"], rcParams["svg.hashsalt"] = 9, "seisproc"

UNDATED: dict[str, dict[str, None]] = {
    "png": {},
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
}
DOTS_AN_INCH = 110
CLIP_PERCENTILE = 98  # so that a few loud samples do not wash out the rest
MOST_DELAY = 4  # trace lengths; a wild delay must not make the image huge


@dataclass(frozen=True)
class Section:
    samples: Samples
    interval: float
    start: Array  # seconds, for each trace
    title: str
    numbers: Array | None = None  # of the traces, where they are not 1, 2, 3...

    @property
    def times(self) -> Array:
        """Seconds, (trace, sample)."""
        return self.start[:, None] + self.interval * np.arange(self.samples.shape[1])

    @property
    def places(self) -> Array:
        return np.arange(1, len(self.samples) + 1) if self.numbers is None else self.numbers

    def span_round(self, picks: Array, margin: float) -> tuple[float, float]:
        """From a `margin` before those times to two after them, as far as the traces reach."""
        first, last = self.times.min(), self.times.max()
        if not np.isfinite(picks).any():
            return first, last
        return max(np.nanmin(picks) - margin, first), min(np.nanmax(picks) + 2 * margin, last)


def new_figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def render(figure: Figure, name: str) -> bytes:
    """As PDF or SVG if the name ends so, and else as PNG. Equal figures give equal bytes."""
    kind, buffer = name.lower().rpartition(".")[2], BytesIO()
    kind = kind if kind in UNDATED else "png"
    figure.savefig(buffer, format=kind, dpi=DOTS_AN_INCH, metadata=UNDATED[kind])
    return buffer.getvalue()


def clip_level(samples: Samples) -> float:
    live = np.abs(samples[samples != 0])
    return float(np.percentile(live, CLIP_PERCENTILE)) if live.size else 1.0


def peaks(section: Section, begin: Array | float, end: Array | float) -> Array:
    """Each trace's largest amplitude between two times, or anywhere if it is silent there."""
    times = section.times
    inside = (times >= np.reshape(begin, (-1, 1))) & (times <= np.reshape(end, (-1, 1)))
    peak = np.abs(section.samples * inside).max(axis=1)
    return np.where(peak > 0, peak, np.maximum(np.abs(section.samples).max(axis=1), 1e-38))


def draw_wiggles(
    axes: Axes, section: Section, scale: Array | float, span: tuple[float, float] | None = None
) -> None:
    """An amplitude of `scale` swings to the next trace; `span` is in seconds."""
    places, times = section.places, 1e3 * section.times
    step = np.median(np.diff(places)) if len(places) > 1 else 1
    low, high = (1e3 * span[0], 1e3 * span[1]) if span else (times.min(), times.max())
    shown = ((times >= low) & (times <= high)).any(axis=0)
    swing = step * np.clip(section.samples / np.reshape(scale, (-1, 1)), -1, 1)[:, shown]
    times, ends = times[:, shown], ((0, 0), (1, 1))
    filled = places[:, None] + np.pad(swing.clip(0), ends)
    lobes = np.stack([filled, np.pad(times, ends, "edge")], -1)
    lines = np.stack([places[:, None] + swing, times], -1)
    axes.add_collection(PolyCollection(list(lobes), facecolors="0.55", linewidths=0))
    axes.add_collection(LineCollection(list(lines), colors="k", lw=0.4))
    axes.set(xlim=(places[0] - step, places[-1] + step), ylim=(high, low))
    _label(axes, section)


def draw_image(axes: Axes, section: Section, scale: Array | float) -> None:
    """White is `-scale` and black is `scale`. Each trace is drawn at its own delay."""
    first, count = section.start.min(), section.samples.shape[1]
    shift = np.rint((section.start - first) / section.interval).astype(int)
    grid = np.zeros((len(shift), count + min(shift.max(), MOST_DELAY * count)), np.float32)
    columns = np.minimum(shift[:, None] + np.arange(count), grid.shape[1] - 1)
    np.put_along_axis(grid, columns, section.samples / np.reshape(scale, (-1, 1)), axis=1)
    top, bottom = 1e3 * (first + section.interval * np.array([-0.5, grid.shape[1] - 0.5]))
    extent = section.places[0] - 0.5, section.places[-1] + 0.5, bottom, top
    axes.imshow(grid.T, "gray_r", vmin=-1, vmax=1, aspect="auto", extent=extent)
    _label(axes, section)


def _label(axes: Axes, section: Section) -> None:
    axes.set(title=section.title, xlabel="Trace", ylabel="Time (ms)")
