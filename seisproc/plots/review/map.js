// The map of a 3-D layout: the shots on the page, and this shot's receivers.

import { byId, extent, shots } from "./survey.js";
import { cleared, colour, view } from "./view.js";

const [SOURCE_X, RECEIVER_X] = [3, 6]; // cells of a trace's id; y follows each
const BORDER = 6; // pixels

function planOf(id, cell) {
  return id
    .split(",", cell + 2)
    .slice(cell)
    .map(Number);
}

export const isAreal = shots.some((shot) => new Set(shot.line).size > 1);
const sources = shots.map((shot) => planOf(shot.ids[0], SOURCE_X));

export function drawMap() {
  if (!isAreal) return;
  const canvas = byId("map");
  const pen = cleared(canvas);
  const receivers = view.shot.ids.map((id) => planOf(id, RECEIVER_X));
  const all = [...sources, ...receivers];
  const [[west, east], [south, north]] = [0, 1].map((n) => extent(all.map((place) => place[n])));
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((n) => n - 2 * BORDER);
  const zoom = Math.min(width / (east - west || 1), height / (north - south || 1));
  const dot = ([x, y], size, name) => {
    const [left, top] = [x - west, north - y].map((metres) => BORDER + zoom * metres - size / 2);
    pen.fillStyle = colour(name);
    pen.fillRect(left, top, size, size);
  };
  for (const source of sources) dot(source, 2, "muted");
  receivers.forEach((receiver, trace) => {
    if (Number.isFinite(view.places[trace])) dot(receiver, 3, "ok");
  });
  if (view.trace !== null) dot(receivers[view.trace], 6, "weak");
  dot(sources[shots.indexOf(view.shot)], 7, "edited");
}
