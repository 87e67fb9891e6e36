// What is shown, and where on the canvas: traces across, and (reduced) time down.

import { pickOf } from "./edits.js";
import { highCut, normalised } from "./signal.js";
import { about, byId, extent, shots, unpacked } from "./survey.js";

export const MARGIN = { left: 56, top: 38, right: 10, bottom: 8 };
const TICK_PIXELS = 45;
const SHOWN = [1.5, 3]; // periods before the first pick and after the last

export const view = { shot: shots[0], trace: null, traces: [], places: [], across: [], down: [] };

const rootStyle = getComputedStyle(document.documentElement);
export const colour = (name) => rootStyle.getPropertyValue(`--${name}`);

export function loadTraces() {
  const { shot } = view;
  const cut = (byId("high-cut").valueAsNumber * shot.step) / 1000;
  view.traces = unpacked(shot).map((trace, n) => {
    const arrival = shot.time[n] === null ? trace.length / 2 : sampleAt(n, shot.time[n]);
    return normalised(highCut(trace, cut), arrival, about.period / shot.step);
  });
}

export const sampleAt = (trace, time) => (time - view.shot.first[trace]) / view.shot.step;
export const timeAt = (trace, sample) => view.shot.first[trace] + sample * view.shot.step;

/** Milliseconds that reduced time takes off a trace. */
export const reduction = (trace) => (1000 * Math.abs(view.shot.offset[trace])) / view.velocity;

function usualStep(places) {
  const sorted = [...new Set(places.filter(Number.isFinite))].sort((a, b) => a - b);
  const steps = sorted.slice(1).map((place, n) => place - sorted[n]);
  return steps.sort((a, b) => a - b)[steps.length >> 1] || 1;
}

function shownTime(trace) {
  const time = Number.isNaN(view.places[trace]) ? null : pickOf(view.shot, trace).time;
  return time ?? Number.NaN;
}

/** A trace that is not on the chosen receiver line has NaN for its place. */
export function fitView() {
  const { shot } = view;
  view.velocity = byId("velocity").valueAsNumber > 0 ? byId("velocity").valueAsNumber : Infinity;
  view.atOffset = byId("axis").value === "offset";
  const isShown = (n) => ["", `${shot.line[n]}`].includes(byId("line").value);
  const placeOf = (offset, n) => (view.atOffset ? offset : n);
  view.places = shot.offset.map((offset, n) => (isShown(n) ? placeOf(offset, n) : Number.NaN));
  view.spacing = usualStep(view.places);
  const [left, right] = extent(view.places);
  view.across = [left - view.spacing, right + view.spacing];
  const [early, late] = extent(shot.time.map((_, n) => shownTime(n) - reduction(n)));
  const [start] = extent(shot.first.map((time, n) => time - reduction(n)));
  const [, end] = extent(view.traces.map((trace, n) => timeAt(n, trace.length) - reduction(n)));
  view.down = [
    Math.max(early - SHOWN[0] * about.period, start),
    Math.min(late + SHOWN[1] * about.period, end),
  ];
}

/** A scale from values to pixels, and back. */
export function scale([low, high], from, to) {
  const slope = (to - from) / (high - low || 1);
  const at = (value) => from + (value - low) * slope;
  return Object.assign(at, { slope, low, high, invert: (pixel) => low + (pixel - from) / slope });
}

export function scales(canvas, across = view.across, down = view.down) {
  return {
    x: scale(across, MARGIN.left, canvas.clientWidth - MARGIN.right),
    y: scale(down, MARGIN.top, canvas.clientHeight - MARGIN.bottom),
  };
}

/** The canvas's context, blank, and as fine as the screen. */
export function cleared(canvas) {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  return pen;
}

export function clipToPlot(pen, { x, y }) {
  pen.beginPath();
  pen.rect(x(x.low), y(y.low), x(x.high) - x(x.low), y(y.high) - y(y.low));
  pen.clip();
}

export function nearestTrace(place) {
  const away = view.places.map((other) => Math.abs(other - place));
  return away.indexOf(extent(away)[0]);
}

function ticks(axis, finest = 0) {
  const rough = Math.max(TICK_PIXELS / axis.slope, finest);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((n) => n * power).find((n) => n >= rough);
  const first = Math.ceil(axis.low / step);
  const length = Math.floor(axis.high / step) - first + 1;
  return Array.from({ length }, (_, n) => Number(((first + n) * step).toPrecision(10)));
}

/** `names` label whole places across, where those only count traces. */
export function drawAxes(pen, { x, y }, titles, names) {
  pen.font = "11px system-ui, sans-serif";
  pen.fillStyle = colour("muted");
  pen.textBaseline = "middle";
  pen.textAlign = "center";
  pen.fillText(titles[0], x((x.low + x.high) / 2), 10);
  for (const tick of ticks(x, names ? 1 : 0)) {
    pen.fillText(names ? (names[tick] ?? "") : tick, x(tick), MARGIN.top - 12);
    pen.fillRect(x(tick), MARGIN.top - 5, 1, 5);
  }
  pen.textAlign = "right";
  for (const tick of ticks(y)) {
    pen.fillText(tick, MARGIN.left - 8, y(tick));
    pen.fillRect(MARGIN.left - 5, y(tick), 5, 1);
  }
  pen.textAlign = "left";
  pen.fillText(titles[1], 6, 10);
}

/** Join the points that are known, within each of their receiver `lines`. */
export function polyline(pen, xs, ys, lines = []) {
  pen.beginPath();
  ys.forEach((y, n) => {
    const joined = Number.isFinite(ys[n - 1]) && lines[n] === lines[n - 1];
    if (Number.isFinite(y)) pen[joined ? "lineTo" : "moveTo"](xs[n], y);
  });
  pen.stroke();
}
