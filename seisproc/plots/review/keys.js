// What the keyboard does.

import { commit, edit, redo, save, undo } from "./edits.js";
import { showTotal } from "./list.js";
import {
  choose,
  chosenTime,
  nextDoubtful,
  pan,
  redraw,
  refit,
  revisit,
  stepLine,
  stepShot,
  stepTrace,
  zoom,
} from "./navigation.js";
import { setPick, setTime } from "./pointer.js";
import { nextLobe } from "./signal.js";
import { about, byId } from "./survey.js";
import { sampleAt, timeAt, view } from "./view.js";

const [FINE, COARSE] = [1 / 50, 1 / 4]; // periods in a nudge
const GAIN_STEP = 3; // decibels
const [PAN_STEP, ZOOM_STEP] = [1 / 4, 1.5];

/** Change the chosen trace's pick, given its id. Changes of one `run` are undone together. */
function change(how, run) {
  const { shot, trace } = view;
  if (trace === null || shot.status[trace] === "dead") return;
  how(shot.ids[trace]);
  commit(run && `${run} ${shot.ids[trace]}`);
  choose(shot, trace);
}

function nudge(way, event) {
  const by = way * (event.shiftKey ? COARSE : FINE) * about.period;
  change(() => setPick(view.trace, chosenTime() + by, "off"), "nudge");
}

function stepLobe(way) {
  change(() => {
    const { trace, traces, shot } = view;
    const period = about.period / shot.step;
    const sample = nextLobe(traces[trace], sampleAt(trace, chosenTime()), way, period);
    setPick(trace, timeAt(trace, sample));
  }, "nudge");
}

function stepGain(decibels) {
  byId("gain").valueAsNumber += decibels;
  redraw.all();
}

export function saveEdits() {
  save();
  showTotal();
}

const zoomStep = (event) => (event.shiftKey ? ZOOM_STEP : 1 / ZOOM_STEP);
const KEYS = {
  n: () => stepShot(1),
  p: () => stepShot(-1),
  pagedown: () => stepShot(1),
  pageup: () => stepShot(-1),
  l: stepLine,
  d: nextDoubtful,
  arrowright: () => stepTrace(1),
  arrowleft: () => stepTrace(-1),
  arrowdown: (event) => nudge(1, event),
  arrowup: (event) => nudge(-1, event),
  ".": () => stepLobe(1),
  ",": () => stepLobe(-1),
  a: () => change(() => setTime(view.trace, chosenTime())),
  x: () => change((id) => edit(id, null)),
  e: () => change((id) => edit(id, undefined)),
  z: (event) => zoom("down", zoomStep(event)),
  t: (event) => zoom("across", zoomStep(event)),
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
  arrowright: () => pan("across", PAN_STEP),
  arrowleft: () => pan("across", -PAN_STEP),
  arrowdown: () => pan("down", PAN_STEP),
  arrowup: () => pan("down", -PAN_STEP),
};

/** A menu, slider or field keeps its keys, but for Ctrl-S; Escape leaves it. */
export function onKey(event) {
  const [key, control] = [event.key.toLowerCase(), event.ctrlKey || event.metaKey];
  if (key === "escape") document.activeElement.blur();
  const inControl = event.target.matches("select, input:not([type=checkbox])");
  const action = (control ? CONTROL_KEYS : KEYS)[key];
  if (!action || event.altKey || (inControl && action !== saveEdits)) return;
  event.preventDefault();
  action(event);
}
