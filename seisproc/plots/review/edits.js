// The edits: by a trace's id, its new time, or null if its pick is rejected.

import { about } from "./survey.js";

const COLUMNS = [
  "trace,shot,channel",
  "source_x,source_y,source_z",
  "receiver_x,receiver_y,receiver_z",
  "time_ms,status",
];
const STORED_AS = `seisproc-review-${about.key}`;

const kept = recall();
export const edits = new Map(kept?.edits ?? about.edits);
export const history = { done: [], undone: [], unsaved: kept?.unsaved ?? false, kept: true };
let stroke = new Map(); // what the traces had before the change in hand

function recall() {
  try {
    return JSON.parse(localStorage.getItem(STORED_AS));
  } catch {
    return null; // the browser keeps nothing for pages on disk
  }
}

function keep() {
  try {
    localStorage.setItem(
      STORED_AS,
      JSON.stringify({ edits: [...edits], unsaved: history.unsaved }),
    );
    history.kept = true;
  } catch {
    history.kept = false;
  }
}

/** `time` is undefined to restore the automatic pick. */
export function edit(id, time) {
  if (!stroke.has(id)) stroke.set(id, edits.get(id));
  if (time === undefined) edits.delete(id);
  else edits.set(id, time === null ? null : Number(time.toFixed(3)));
}

function endStroke(onto) {
  const changed = [...stroke].some(([id, before]) => edits.get(id) !== before);
  if (changed) {
    onto.push(stroke);
    history.unsaved = true;
    keep();
  }
  stroke = new Map();
  return changed;
}

/** All that was edited since the last commit is undone as one. */
export function commit() {
  if (endStroke(history.done)) history.undone.length = 0;
}

/** Take back the change in hand, as when a line is drawn anew. */
export function abandon() {
  for (const [id, before] of stroke) edit(id, before);
}

function replay(from, onto) {
  const changes = [...(from.pop() ?? [])];
  for (const [id, before] of changes) edit(id, before);
  endStroke(onto);
  return changes[0]?.[0];
}

/** Both give the id of a trace that changed. */
export const undo = () => replay(history.done, history.undone);
export const redo = () => replay(history.undone, history.done);

/** A trace's pick as it now stands. */
export function pickOf(shot, trace) {
  const time = edits.get(shot.ids[trace]);
  if (time === undefined) return { time: shot.time[trace], status: shot.status[trace] };
  return time === null
    ? { time: shot.time[trace], status: "rejected" }
    : { time, status: "edited" };
}

export const isDoubtful = (shot, trace) => shot.doubtful[trace] && !edits.has(shot.ids[trace]);

export function save() {
  const rows = [...edits]
    .sort(([a], [b]) => Number.parseInt(a, 10) - Number.parseInt(b, 10))
    .map(([id, time]) => (time === null ? `${id},,rejected` : `${id},${time},ok`));
  const text = [COLUMNS.join(), ...rows, ""].join("\n");
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  link.download = "edits.csv";
  link.click();
  history.unsaved = false;
  keep();
}
