// Which shot and trace are chosen, and keeping them in sight.

import { drawCurves } from "./curves.js";
import { isDoubtful, pickOf } from "./edits.js";
import { buttons, listed, showCountsOf, showTotal } from "./list.js";
import { drawMap } from "./map.js";
import { drawMarks } from "./marks.js";
import { describe, zoomed } from "./pointer.js";
import { byId, clamp, shots } from "./survey.js";
import { drawTraces } from "./traces.js";
import { fitView, loadTraces, reduction, view } from "./view.js";

export const redraw = {
  picks: drawMarks,
  edits() {
    drawMarks();
    drawCurves();
    drawMap();
    showCountsOf(view.shot);
    showTotal();
  },
  all() {
    drawTraces();
    redraw.edits();
  },
};

export function refit() {
  fitView();
  redraw.all();
}

/** The same receiver line stays chosen if the shot has it. */
function listLines(shot) {
  const chosen = byId("line").value;
  const lines = [...new Set(shot.line)].map((line) => new Option(`line ${line + 1}`, line));
  byId("line").replaceChildren(new Option("all lines", ""), ...lines);
  byId("line").value = lines.some((line) => line.value === chosen) ? chosen : "";
}

export function show(shot, trace = null) {
  buttons.get(view.shot).ariaCurrent = "false";
  buttons.get(shot).ariaCurrent = "true";
  buttons.get(shot).scrollIntoView({ block: "nearest" });
  byId("title").textContent = `Shot ${shot.number}`;
  byId("readout").textContent = "";
  Object.assign(view, { shot, trace });
  listLines(shot);
  loadTraces();
  refit();
}

/** The time of the chosen trace's pick, or where the others put it. */
export const chosenTime = () =>
  pickOf(view.shot, view.trace).time ?? view.shot.expected[view.trace];

/** Choose a trace, and bring its pick into sight. */
export function choose(shot, trace) {
  if (shot !== view.shot) show(shot);
  if (Number.isNaN(view.places[trace])) {
    byId("line").value = shot.line[trace];
    fitView();
  }
  view.trace = trace;
  const centred = ([low, high], at) =>
    at < low || at > high ? [at - (high - low) / 2, at + (high - low) / 2] : [low, high];
  view.across = centred(view.across, view.places[trace]);
  view.down = centred(view.down, chosenTime() - reduction(trace));
  describe({ trace, time: chosenTime() - reduction(trace) });
  redraw.all();
}

export function stepShot(step) {
  const order = listed();
  show(order[clamp(order.indexOf(view.shot) + step, 0, order.length - 1)]);
}

export function stepLine() {
  const menu = byId("line");
  menu.selectedIndex = (menu.selectedIndex + 1) % menu.length;
  view.trace = null;
  refit();
}

/** From left to right, as the traces are shown. */
export function stepTrace(step) {
  const shown = [...view.places.keys()].filter((trace) => Number.isFinite(view.places[trace]));
  shown.sort((a, b) => view.places[a] - view.places[b]);
  choose(view.shot, shown[clamp(shown.indexOf(view.trace) + step, 0, shown.length - 1)]);
}

export function nextDoubtful() {
  const order = listed();
  const here = order.indexOf(view.shot);
  for (let step = 0; step <= order.length; step++) {
    const shot = order[(here + step) % order.length];
    const after = step ? -1 : (view.trace ?? -1);
    const trace = shot.ids.findIndex((_, n) => n > after && isDoubtful(shot, n));
    if (trace >= 0) return choose(shot, trace);
  }
  byId("readout").textContent = "No doubtful pick is left";
}

/** After an undo, go to where it happened. */
export function revisit(id) {
  const shot = shots.find((one) => one.ids.includes(id));
  shots.forEach(showCountsOf);
  if (shot) choose(shot, shot.ids.indexOf(id));
  else redraw.edits();
}

/** `axis` is "across" or "down", and `share` is of what is in sight. */
export function pan(axis, share) {
  const [low, high] = view[axis];
  view[axis] = [low, high].map((edge) => edge + share * (high - low));
  redraw.all();
}

/** About the chosen pick, or else the middle. */
export function zoom(axis, factor) {
  const [trace, isDown] = [view.trace, axis === "down"];
  let centre = (view[axis][0] + view[axis][1]) / 2;
  if (trace !== null) centre = isDown ? chosenTime() - reduction(trace) : view.places[trace];
  view[axis] = zoomed(view[axis], centre, factor, isDown ? view.shot.step : view.spacing);
  redraw.all();
}
