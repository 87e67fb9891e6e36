// Draw the picks over the gather, with those of the neighbouring shots and the reciprocal ones.

import { edits, isDoubtful, pickOf } from "./edits.js";
import { byId, clamp } from "./survey.js";
import { cleared, clipToPlot, colour, MARGIN, polyline, reduction, scales, view } from "./view.js";

export function drawMarks() {
  const canvas = byId("marks");
  const [pen, axes] = [cleared(canvas), scales(canvas)];
  const xs = view.places.map(axes.x);
  const y = (time, trace) => (time === null ? Number.NaN : axes.y(time - reduction(trace)));
  const half = clamp((view.spacing * axes.x.slope) / 2, 2, 12);
  clipToPlot(pen, axes);
  if (view.trace !== null) {
    pen.fillStyle = "#ffd60040";
    pen.fillRect(xs[view.trace] - half, 0, 2 * half, canvas.clientHeight);
  }
  if (byId("ghosts").checked) drawGhosts(pen, xs, y, half);
  xs.forEach((x, trace) => {
    drawPick(pen, trace, x, (time) => y(time, trace), half);
  });
}

function drawGhosts(pen, xs, y, half) {
  const { shot } = view;
  pen.save();
  pen.globalAlpha = 0.85;
  pen.lineWidth = 1.3;
  pen.strokeStyle = colour("reciprocal");
  shot.reciprocal.forEach((time, trace) => {
    const edited = edits.get(shot.reciprocalIds[trace]);
    pen.beginPath();
    pen.arc(
      xs[trace],
      y(edited === undefined ? time : edited, trace),
      half / 3 + 2,
      0,
      2 * Math.PI,
    );
    pen.stroke();
  });
  pen.strokeStyle = colour("neighbour");
  pen.setLineDash([4, 4]);
  for (const times of shot.neighbours) polyline(pen, xs, times.map(y), shot.line);
  pen.restore();
}

function drawPick(pen, trace, x, y, half) {
  const { time, status } = pickOf(view.shot, trace);
  if (isDoubtful(view.shot, trace)) {
    pen.fillStyle = colour("weak");
    pen.fillRect(x - half, MARGIN.top, 2 * half, 4);
  }
  if (status === "dead") return;
  pen.fillStyle = pen.strokeStyle = colour(status);
  if (status === "rejected") {
    const at = time === null ? MARGIN.top + 8 : y(time);
    pen.lineWidth = 2;
    polyline(pen, [x - 4, x + 4], [at - 4, at + 4]);
    polyline(pen, [x - 4, x + 4], [at + 4, at - 4]);
    return;
  }
  const doubt = status === "edited" ? 0 : view.shot.uncertainty[trace];
  pen.globalAlpha = 0.25;
  if (doubt) pen.fillRect(x - half / 2, y(time - doubt), half, y(time + doubt) - y(time - doubt));
  pen.globalAlpha = 1;
  pen.fillRect(x - half, y(time) - 1.25, 2 * half, 2.5);
}
