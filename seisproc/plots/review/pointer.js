// What the mouse does on the gather.

import { abandon, commit, edit, pickOf } from "./edits.js";
import { snapped } from "./signal.js";
import { about, byId, clamp } from "./survey.js";
import { nearestTrace, reduction, sampleAt, scales, timeAt, view } from "./view.js";

const ZOOM = 1.002; // for each pixel that the wheel turns
const NARROWEST = 2; // traces or samples

function pointAt(event) {
  const { x, y } = scales(byId("marks"));
  const place = x.invert(event.offsetX);
  return { place, time: y.invert(event.offsetY), trace: nearestTrace(place) };
}

function isInPlot({ place, time }) {
  return place === clamp(place, ...view.across) && time === clamp(time, ...view.down);
}

function toolFor(event) {
  if (event.button === 2) return "reject";
  if (event.button === 1 || event.altKey) return "pan";
  return event.shiftKey ? "line" : byId("tool").value;
}

/** Within the times that `pick --edits` takes for that trace. */
export function setTime(trace, time) {
  const { ids, earliest, latest } = view.shot;
  edit(ids[trace], clamp(time, earliest[trace], latest[trace]));
}

/** The first and the last time of a trace that the page holds. */
const held = (trace) => [timeAt(trace, 0), timeAt(trace, view.traces[trace].length - 1)];

function isHeld(trace, time) {
  const { earliest, latest } = view.shot;
  return time === clamp(clamp(time, ...held(trace)), earliest[trace], latest[trace]);
}

/** On the feature to snap to. Outside the trace that is held, no pick is made. */
export function setPick(trace, time, feature = byId("snap").value) {
  if (!isHeld(trace, time)) return;
  const samples = view.traces[trace];
  let sample = sampleAt(trace, time);
  if (feature !== "off") sample = snapped(samples, sample, about.period / view.shot.step, feature);
  setTime(trace, timeAt(trace, sample));
}

/** Use the tool on every trace from one point to another, along the line between them. */
function sweep(tool, from, to) {
  const [start, end] = [from, to].map((point) => view.places[point.trace]);
  view.places.forEach((place, trace) => {
    const between = start === end ? trace === to.trace : (place - start) * (place - end) <= 0;
    if (!between || view.shot.status[trace] === "dead") return;
    const share = start === end ? 1 : (place - start) / (end - start);
    if (tool === "reject") edit(view.shot.ids[trace], null);
    else if (tool === "restore") edit(view.shot.ids[trace], undefined);
    else setPick(trace, from.time + share * (to.time - from.time) + reduction(trace));
  });
  view.trace = to.trace;
}

export function describe({ trace, time }) {
  const pick = pickOf(view.shot, trace);
  const [first, last] = held(trace).map(Math.round);
  const state =
    pick.time === null ? pick.status : `pick ${pick.time.toFixed(2)} ms, ${pick.status}`;
  const outside = `no picking here: the page holds ${first} to ${last} ms`;
  byId("readout").textContent = [
    `Channel ${view.shot.channel[trace]}`,
    `offset ${view.shot.offset[trace].toFixed(1)}`,
    `${(time + reduction(trace)).toFixed(2)} ms`,
    isHeld(trace, time + reduction(trace)) ? state : outside,
  ].join("  \u00b7  ");
}

export function zoomed(range, centre, factor, least) {
  const narrowest = (NARROWEST * least) / (range[1] - range[0]);
  return range.map((edge) => centre + (edge - centre) * Math.max(factor, narrowest));
}

/** `redraw` has a function for a pick on the move, for finished edits, and for all. */
export function listenToPointer(redraw) {
  const canvas = byId("marks");
  let drag = null;
  const move = (event) => {
    const point = pointAt(event);
    if (drag?.tool === "pan") {
      view.across = view.across.map((edge) => edge + drag.from.place - point.place);
      view.down = view.down.map((edge) => edge + drag.from.time - point.time);
      redraw.all();
    } else if (drag) {
      if (drag.tool === "line") abandon();
      sweep(drag.tool, drag.from, point);
      if (drag.tool !== "line") drag.from = point;
      redraw.picks();
    }
    describe(point);
  };
  canvas.addEventListener("pointerdown", (event) => {
    document.activeElement.blur();
    if (!isInPlot(pointAt(event))) return;
    canvas.setPointerCapture(event.pointerId);
    drag = { tool: toolFor(event), from: pointAt(event) };
    move(event);
  });
  canvas.addEventListener("pointermove", move);
  canvas.addEventListener("lostpointercapture", () => {
    drag = null;
    commit();
    redraw.edits();
  });
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const [point, factor] = [pointAt(event), ZOOM ** (event.deltaY || event.deltaX)];
    if (event.shiftKey) view.across = zoomed(view.across, point.place, factor, view.spacing);
    else view.down = zoomed(view.down, point.time, factor, view.shot.step);
    redraw.all();
  });
}
