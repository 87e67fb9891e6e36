// The list of shots, the controls and the keys.

import { curveAt, drawCurves } from "./curves.js";
import { commit, edit, edits, history, isDoubtful, pickOf, redo, save, undo } from "./edits.js";
import { drawMarks } from "./marks.js";
import { listenToPointer, setPick } from "./pointer.js";
import { about, byId, clamp, shots } from "./survey.js";
import { drawTraces } from "./traces.js";
import { fitView, loadTraces, reduction, view } from "./view.js";

const NUDGE = 1 / 50; // periods
const GAIN_STEP = 3; // decibels

const redraw = {
  picks: drawMarks,
  edits() {
    drawMarks();
    drawCurves();
    showCounts();
  },
  all() {
    drawTraces();
    redraw.edits();
  },
};

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

const buttons = new Map(shots.map((shot) => [shot, element("button", `Shot ${shot.number}`)]));
let listed = shots;

function listShots() {
  listed =
    byId("order").value === "number" ? [...shots].sort((a, b) => a.number - b.number) : shots;
  byId("shots").replaceChildren(...listed.map((shot) => buttons.get(shot)));
}

function showEditsOf(shot) {
  const count = shot.ids.filter((id) => edits.has(id)).length;
  buttons.get(shot).querySelector("em").textContent = count ? `${count} edited` : "";
}

function showCounts() {
  showEditsOf(view.shot);
  const state = history.unsaved ? ", not saved" : "";
  const risk = history.kept ? "" : "; this browser will not keep them";
  byId("count").textContent = `${edits.size} edit${edits.size === 1 ? "" : "s"}${state}${risk}`;
  byId("save").classList.toggle("unsaved", history.unsaved);
  byId("undo").disabled = !history.done.length;
  byId("redo").disabled = !history.undone.length;
}

function show(shot, trace = null) {
  buttons.get(view.shot).ariaCurrent = "false";
  buttons.get(shot).ariaCurrent = "true";
  buttons.get(shot).scrollIntoView({ block: "nearest" });
  byId("title").textContent = `Shot ${shot.number}`;
  Object.assign(view, { shot, trace });
  loadTraces();
  fitView();
  redraw.all();
}

/** Choose a trace, and bring its pick into sight. */
function choose(shot, trace) {
  if (shot !== view.shot) show(shot);
  view.trace = trace;
  const centred = ([low, high], at) =>
    at < low || at > high ? [at - (high - low) / 2, at + (high - low) / 2] : [low, high];
  view.across = centred(view.across, view.places[trace]);
  view.down = centred(view.down, (pickOf(shot, trace).time ?? Number.NaN) - reduction(trace));
  redraw.all();
}

function stepShot(step) {
  show(listed[clamp(listed.indexOf(view.shot) + step, 0, listed.length - 1)]);
}

function stepTrace(step) {
  choose(view.shot, clamp((view.trace ?? -step) + step, 0, view.places.length - 1));
}

function nextDoubtful() {
  const here = listed.indexOf(view.shot);
  for (let step = 0; step <= listed.length; step++) {
    const shot = listed[(here + step) % listed.length];
    const after = step ? -1 : (view.trace ?? -1);
    const trace = shot.ids.findIndex((_, n) => n > after && isDoubtful(shot, n));
    if (trace >= 0) return choose(shot, trace);
  }
  byId("readout").textContent = "No doubtful pick is left";
}

/** Change the chosen trace's pick, given its id and its time. */
function change(how) {
  if (view.trace === null) return;
  how(view.shot.ids[view.trace], pickOf(view.shot, view.trace).time);
  commit();
  redraw.edits();
}

function nudge(periods) {
  change((_, time) => time === null || setPick(view.trace, time + periods * about.period, "off"));
}

function rejectShot() {
  const { ids, status } = view.shot;
  for (const id of ids.filter((_, trace) => status[trace] !== "dead")) edit(id, null);
  commit();
  redraw.edits();
}

/** After an undo, go to where it happened. */
function revisit(id) {
  const shot = shots.find((one) => one.ids.includes(id));
  if (shot) choose(shot, shot.ids.indexOf(id));
}

function stepGain(decibels) {
  byId("gain").valueAsNumber += decibels;
  redraw.all();
}

function refit() {
  fitView();
  redraw.all();
}

function saveEdits() {
  save();
  showCounts();
}

const KEYS = {
  n: () => stepShot(1),
  p: () => stepShot(-1),
  pagedown: () => stepShot(1),
  pageup: () => stepShot(-1),
  d: nextDoubtful,
  arrowright: () => stepTrace(1),
  arrowleft: () => stepTrace(-1),
  arrowdown: () => nudge(NUDGE),
  arrowup: () => nudge(-NUDGE),
  a: () => change((id, time) => edit(id, time ?? undefined)),
  x: () => change((id) => edit(id, null)),
  e: () => change((id) => edit(id, undefined)),
  "+": () => stepGain(GAIN_STEP),
  "=": () => stepGain(GAIN_STEP),
  "-": () => stepGain(-GAIN_STEP),
  0: refit,
  c: () => byId("show-curves").click(),
};
const CONTROL_KEYS = {
  z: (event) => revisit(event.shiftKey ? redo() : undo()),
  y: () => revisit(redo()),
  s: saveEdits,
};

function onKey(event) {
  const control = event.ctrlKey || event.metaKey;
  const action = (control ? CONTROL_KEYS : KEYS)[event.key.toLowerCase()];
  if (!action || (event.target.type === "number" && !control)) return;
  event.preventDefault();
  action(event);
}

function listen() {
  const on = (id, type, action) => byId(id).addEventListener(type, action);
  on("order", "change", listShots);
  on("reject-shot", "click", rejectShot);
  on("undo", "click", () => revisit(undo()));
  on("redo", "click", () => revisit(redo()));
  on("save", "click", saveEdits);
  on("fit", "click", refit);
  for (const id of ["axis", "velocity"]) on(id, "input", refit);
  for (const id of ["style", "gain", "ghosts"]) on(id, "input", redraw.all);
  on("high-cut", "input", () => {
    loadTraces();
    redraw.all();
  });
  on("show-curves", "change", (event) => {
    byId("curves").hidden = !event.target.checked;
  });
  on("curves", "click", (event) => {
    const { shot, trace } = curveAt(event);
    show(shot, trace);
  });
  listenToPointer(redraw);
  addEventListener("keydown", onKey);
  addEventListener("beforeunload", (event) => history.unsaved && event.preventDefault());
  new ResizeObserver(redraw.all).observe(byId("gather"));
}

for (const [shot, button] of buttons) {
  button.append(element("em", ""), element("small", shot.reason || "nothing doubtful"));
  button.addEventListener("click", () => show(shot));
  showEditsOf(shot);
}
document.title = `${about.name}: review picks`;
byId("name").textContent = about.name;
byId("held").textContent =
  shots.length < about.total
    ? `${shots.length} of ${about.total} shots are here; --shots chooses others`
    : `${about.total} shot${about.total === 1 ? "" : "s"}`;
listShots();
listen();
show(shots[0]);
