// The second view: the traveltime curves of all the shots on the page.

import { pickOf } from "./edits.js";
import { byId, extent, shots } from "./survey.js";
import { cleared, colour, drawAxes, polyline, scales, view } from "./view.js";

const CLEAR_CURVES = 2; // the root of the number that are drawn in full strength

function curveOf(shot) {
  const picks = shot.ids.map((_, trace) => pickOf(shot, trace));
  return picks.map(({ time, status }) => (status === "rejected" ? null : time) ?? Number.NaN);
}

function curveScales(curves) {
  return scales(byId("curves"), extent(shots.flatMap((shot) => shot.along)), extent(curves.flat()));
}

/** The more curves there are, the fainter, so that this shot and a `hovered` one stand out. */
export function drawCurves(hovered) {
  if (byId("curves").hidden) return;
  const curves = shots.map(curveOf);
  const [pen, axes] = [cleared(byId("curves")), curveScales(curves)];
  drawAxes(pen, axes, ["Along the line", "Time (ms)"]);
  pen.strokeStyle = "#6b7580";
  pen.globalAlpha = Math.min(CLEAR_CURVES / Math.sqrt(shots.length), 1);
  shots.forEach((shot, n) => {
    polyline(pen, shot.along.map(axes.x), curves[n].map(axes.y), shot.line);
  });
  Object.assign(pen, { globalAlpha: 1, lineWidth: 2 });
  for (const [shot, name] of [
    [hovered, "weak"],
    [view.shot, "edited"],
  ]) {
    pen.strokeStyle = colour(name);
    if (shot) polyline(pen, shot.along.map(axes.x), curveOf(shot).map(axes.y), shot.line);
  }
}

/** The shot and the trace of the pick that is nearest to a click. */
export function curveAt(event) {
  const curves = shots.map(curveOf);
  const { x, y } = curveScales(curves);
  let nearest = { away: Infinity, shot: view.shot, trace: null };
  shots.forEach((shot, n) => {
    curves[n].forEach((time, trace) => {
      const away = Math.hypot(x(shot.along[trace]) - event.offsetX, y(time) - event.offsetY);
      if (away < nearest.away) nearest = { away, shot, trace };
    });
  });
  return nearest;
}
