// Draw the gather, as wiggles or as density.

import { about, byId, clamp } from "./survey.js";
import { cleared, drawAxes, MARGIN, reduction, sampleAt, scales, view } from "./view.js";

const SWING = 0.9; // of the way to the next trace, at which a wiggle clips
const [PAPER, LOBE, INK] = [255, 175, 40]; // greys

export function drawTraces() {
  const canvas = byId("traces");
  const [pen, axes] = [cleared(canvas), scales(canvas)];
  const width = Math.floor((canvas.clientWidth - MARGIN.left - MARGIN.right) * devicePixelRatio);
  const height = Math.floor((canvas.clientHeight - MARGIN.top - MARGIN.bottom) * devicePixelRatio);
  if (width < 1 || height < 1) return;
  const greys = new Uint8Array(width * height).fill(PAPER);
  const paint = byId("style").value === "density" ? paintDensity : paintWiggle;
  const reach = view.spacing * axes.x.slope * devicePixelRatio;
  view.places.forEach((place, trace) => {
    const middle = (axes.x(place) - MARGIN.left) * devicePixelRatio;
    if (!(middle > -reach && middle < width + reach)) return;
    paint(greys, width, amplitudes(trace, axes.y, height), middle, reach);
  });
  pen.putImageData(picture(greys, width), ...[MARGIN.left, MARGIN.top].map(toDevice));
  const across = view.atOffset ? `Offset (${about.inMetres ? "m" : "channels"})` : "Channel";
  const down = Number.isFinite(view.velocity) ? "Reduced time (ms)" : "Time (ms)";
  drawAxes(pen, axes, [across, down], view.atOffset ? null : view.shot.channel);
}

const toDevice = (pixels) => Math.round(pixels * devicePixelRatio);

/** One trace at each row of pixels, from -1 to 1; NaN beyond its window. */
function amplitudes(trace, y, height) {
  const samples = view.traces[trace];
  const gain = 10 ** (byId("gain").valueAsNumber / 20);
  const first = sampleAt(trace, y.low + reduction(trace));
  const step = 1 / (y.slope * devicePixelRatio * view.shot.step);
  const rows = new Float32Array(height).fill(Number.NaN);
  for (let row = 0; row < height; row++) {
    const place = first + row * step;
    const n = Math.floor(place);
    if (n < 0 || n >= samples.length - 1) continue;
    rows[row] = clamp(gain * (samples[n] + (place - n) * (samples[n + 1] - samples[n])), -1, 1);
  }
  return rows;
}

function paintDensity(greys, width, rows, middle, reach) {
  const left = clamp(Math.round(middle - reach / 2), 0, width);
  const right = clamp(Math.round(middle + reach), 0, width); // the next trace covers what is its own
  rows.forEach((value, row) => {
    const grey = (PAPER + INK - value * (PAPER - INK)) / 2;
    if (!Number.isNaN(value)) greys.fill(grey, row * width + left, row * width + right);
  });
}

/** Pixel by pixel, which is several times faster than the canvas's own paths. */
function paintWiggle(greys, width, rows, middle, reach) {
  const span = (row, from, to, grey) => {
    for (let x = Math.max(Math.floor(from), 0); x < Math.min(to, width); x++) {
      const covered = Math.min(x + 1, to) - Math.max(x, from);
      const at = row * width + x;
      greys[at] -= covered * Math.max(greys[at] - grey, 0);
    }
  };
  const half = Math.min(reach / 16, 0.4 * devicePixelRatio); // of the line's width
  for (let row = 1; row < rows.length; row++) {
    const above = middle + SWING * reach * rows[row - 1];
    const here = middle + SWING * reach * rows[row];
    if (Number.isNaN(above + here)) continue;
    if (here > middle) span(row, middle, here, LOBE);
    span(row, Math.min(above, here) - half, Math.max(above, here) + half, INK);
  }
}

function picture(greys, width) {
  const image = new ImageData(width, greys.length / width);
  const pixels = new Uint32Array(image.data.buffer);
  for (let n = 0; n < greys.length; n++) pixels[n] = 0xff000000 | (greys[n] * 0x010101);
  return image;
}
