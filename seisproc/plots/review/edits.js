// The edits: by a trace's id, its new time, or null if its pick is rejected.

import { keepEdit, keepHistory, keptEdits, keptHistory } from "./storage.js";
import { about } from "./survey.js";

const COLUMNS = [
  "trace,shot,channel",
  "source_x,source_y,source_z",
  "receiver_x,receiver_y,receiver_z",
  "time_ms,status",
];

const given = new Map(about.edits);
const [done, undone] = keptHistory();
export const edits = new Map(given);
export const history = { done, undone, unsaved: false };
let stroke = new Map(); // what the traces had before the change in hand
let lastRun; // of the latest stroke

function put(id, time) {
  if (time === undefined) edits.delete(id);
  else edits.set(id, time);
}

/** Take in what the browser keeps. A saved edit gives way to another that the page was made with. */
export function merge() {
  for (const [id, kept] of keptEdits()) {
    const outdated = kept.saved && given.has(id) && given.get(id) !== kept.given;
    if (!outdated && !stroke.has(id)) put(id, kept.time);
    history.unsaved ||= !kept.saved;
  }
}
merge();

function keep(ids, saved) {
  for (const id of ids) keepEdit(id, { time: edits.get(id), given: given.get(id), saved });
  history.unsaved = !saved;
}

/** `time` is undefined to restore the automatic pick. */
export function edit(id, time) {
  if (!stroke.has(id)) stroke.set(id, edits.get(id));
  put(id, typeof time === "number" ? Number(time.toFixed(3)) : time);
}

/** The stroke, if it changed anything. */
function endStroke() {
  const changed = new Map([...stroke].filter(([id, before]) => edits.get(id) !== before));
  stroke = new Map();
  if (changed.size) keep(changed.keys(), false);
  return changed.size ? changed : null;
}

/** All that was edited since the last commit is undone as one, as are commits of one `run`. */
export function commit(run) {
  const changed = endStroke();
  if (!changed) return;
  if (!run || run !== lastRun) done.push(changed);
  [lastRun, undone.length] = [run, 0];
  keepHistory([done, undone]);
}

/** Take back the change in hand, as when a line is drawn anew. */
export function abandon() {
  for (const [id, before] of stroke) edit(id, before);
}

function replay(from, onto) {
  const changes = [...(from.pop() ?? [])];
  for (const [id, before] of changes) edit(id, before);
  const changed = endStroke();
  if (changed) onto.push(changed);
  lastRun = undefined;
  keepHistory([done, undone]);
  return changes[0]?.[0];
}

/** Both give the id of a trace that changed. */
export const undo = () => replay(done, undone);
export const redo = () => replay(undone, done);

/** A trace's pick as it now stands. */
export function pickOf(shot, trace) {
  const time = edits.get(shot.ids[trace]);
  if (time === undefined) return { time: shot.time[trace], status: shot.status[trace] };
  return time === null
    ? { time: shot.time[trace], status: "rejected" }
    : { time, status: "edited" };
}

export const isDoubtful = (shot, trace) => shot.doubt[trace] !== "" && !edits.has(shot.ids[trace]);

export function save() {
  merge();
  const rows = [...edits]
    .sort(([a], [b]) => Number.parseInt(a, 10) - Number.parseInt(b, 10))
    .map(([id, time]) => (time === null ? `${id},,rejected` : `${id},${time},ok`));
  const text = [COLUMNS.join(), ...rows, ""].join("\n");
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  link.download = "edits.csv";
  link.click();
  keep(new Map(keptEdits()).keys(), true);
}
