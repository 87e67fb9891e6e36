// The edits: by a trace's id, its new time, or null if its pick is rejected.

import { keepDraft, keptDraft } from "./storage.js";
import { about } from "./survey.js";

const COLUMNS = [
  "trace,shot,channel",
  "source_x,source_y,source_z",
  "receiver_x,receiver_y,receiver_z",
  "time_ms,status",
];

const given = new Map(about.edits);
const draft = keptDraft();
const [done, undone] = draft.stacks;
export const edits = new Map(given);
export const history = { done, undone, unsaved: draft.unsaved };
let stroke = new Map(); // what the traces had before the change in hand
let lastRun; // of the latest stroke

function put(id, time) {
  if (time === undefined) edits.delete(id);
  else edits.set(id, time);
}

for (const [id, time] of draft.changes) put(id, time);

/** Where the edits differ from those of the page's own file. */
export function changes() {
  const ids = [...given.keys(), ...edits.keys()].filter((id) => edits.get(id) !== given.get(id));
  return new Map(ids.map((id) => [id, edits.get(id)]));
}

function keep(unsaved) {
  history.unsaved = unsaved;
  keepDraft(changes(), [done, undone], unsaved);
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
  return changed.size ? changed : null;
}

/** All that was edited since the last commit is undone as one, as are commits of one `run`. */
export function commit(run) {
  const changed = endStroke();
  if (!changed) return;
  if (!run || run !== lastRun) done.push(changed);
  [lastRun, undone.length] = [run, 0];
  keep(true);
}

/** Go back to the page's own file. That can be undone too. */
export function discard() {
  for (const id of changes().keys()) edit(id, given.get(id));
  commit();
  keep(false);
}

/** Take back the change in hand, as when a line is drawn anew. */
export function abandon() {
  for (const [id, before] of stroke) edit(id, before);
}

function replay(from, onto) {
  const step = [...(from.pop() ?? [])];
  for (const [id, before] of step) edit(id, before);
  const changed = endStroke();
  if (changed) onto.push(changed);
  lastRun = undefined;
  keep(history.unsaved || Boolean(changed));
  return step[0]?.[0];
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

export function download(some, name) {
  const trace = (id) => Number(id.split(",")[0]);
  const rows = [...some]
    .sort(([a], [b]) => trace(a) - trace(b))
    .map(([id, time]) => (time === null ? `${id},,rejected` : `${id},${time},ok`));
  const text = [COLUMNS.join(), ...rows, ""].join("\n");
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  link.download = name;
  link.click();
}

export function save() {
  download(edits, "edits.csv");
  keep(false);
}
