// The second view: the traveltime curves of all the shots on the page.

import { pickOf } from "./edits.js";
import { byId, extent, shots } from "./survey.js";
import { cleared, colour, drawAxes, polyline, scales, view } from "./view.js";

function curveOf(shot) {
  const picks = shot.ids.map((_, trace) => pickOf(shot, trace));
  return picks.map(({ time, status }) => (status === "rejected" ? null : time) ?? Number.NaN);
}

function curveScales(curves) {
  return scales(byId("curves"), extent(shots.flatMap((shot) => shot.along)), extent(curves.flat()));
}

export function drawCurves() {
  if (byId("curves").hidden) return;
  const curves = shots.map(curveOf);
  const [pen, axes] = [cleared(byId("curves")), curveScales(curves)];
  drawAxes(pen, axes, ["Along the line", "Time (ms)"]);
  pen.strokeStyle = "#9aa3ad";
  shots.forEach((shot, n) => {
    polyline(pen, shot.along.map(axes.x), curves[n].map(axes.y));
  });
  pen.strokeStyle = colour("edited");
  pen.lineWidth = 2;
  polyline(pen, view.shot.along.map(axes.x), curveOf(view.shot).map(axes.y));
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
