// Join the controls to what they do, and show the first shot.

import { curveAt, drawCurves } from "./curves.js";
import { commit, discard, download, edit, history, redo, undo } from "./edits.js";
import { onKey, saveEdits } from "./keys.js";
import { buttons, listShots, showCountsOf } from "./list.js";
import { isAreal } from "./map.js";
import { choose, redraw, refit, revisit, show } from "./navigation.js";
import { listenToPointer } from "./pointer.js";
import { earlierDraft, markEarlierDraftSaved } from "./storage.js";
import { about, byId, shots } from "./survey.js";
import { loadTraces, view } from "./view.js";

const on = (id, type, action) => byId(id).addEventListener(type, action);

function rejectShot() {
  const { ids, status } = view.shot;
  for (const id of ids.filter((_, trace) => status[trace] !== "dead")) edit(id, null);
  commit();
  redraw.edits();
}

function discardDraft() {
  discard();
  shots.forEach(showCountsOf);
  redraw.edits();
}

function saveEarlierDraft() {
  download(earlierDraft(), "earlier-edits.csv");
  markEarlierDraftSaved();
  byId("earlier").hidden = true;
}

function listenToControls() {
  on("discard", "click", discardDraft);
  on("earlier", "click", saveEarlierDraft);
  on("order", "change", listShots);
  on("reject-shot", "click", rejectShot);
  on("undo", "click", () => revisit(undo()));
  on("redo", "click", () => revisit(redo()));
  on("save", "click", saveEdits);
  on("fit", "click", refit);
  on("line", "input", () => Object.assign(view, { trace: null }));
  for (const id of ["axis", "velocity", "line"]) on(id, "input", refit);
  for (const id of ["style", "gain", "ghosts"]) on(id, "input", redraw.all);
  on("high-cut", "input", () => {
    loadTraces();
    redraw.all();
  });
  for (const [shot, button] of buttons) button.addEventListener("click", () => show(shot));
}

function listenToCurves() {
  on("show-curves", "change", (event) => {
    byId("curves").hidden = !event.target.checked;
  });
  on("curves", "click", (event) => {
    const { shot, trace } = curveAt(event);
    if (trace !== null) choose(shot, trace);
  });
  on("curves", "pointermove", (event) => {
    const { shot } = curveAt(event);
    byId("readout").textContent = `Shot ${shot.number}`;
    drawCurves(shot);
  });
  on("curves", "pointerleave", () => drawCurves());
}

function listenToWindow() {
  addEventListener("keydown", onKey);
  addEventListener("beforeunload", (event) => history.unsaved && event.preventDefault());
  new ResizeObserver(redraw.all).observe(byId("gather"));
}

document.title = `${about.name}: review picks`;
byId("name").textContent = about.name;
byId("held").textContent =
  shots.length < about.total
    ? `${shots.length} of ${about.total} shots are here; --shots chooses others`
    : `${about.total} shot${about.total === 1 ? "" : "s"}`;
byId("earlier").hidden = !earlierDraft().size;
byId("map").hidden = byId("line").hidden = !isAreal;
shots.forEach(showCountsOf);
listShots();
listenToControls();
listenToCurves();
listenToPointer(redraw);
listenToWindow();
show(shots[0]);
