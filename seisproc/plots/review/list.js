// The list of shots, and the counts of what is edited and what is left.

import { changes, edits, history, isDoubtful } from "./edits.js";
import { storage } from "./storage.js";
import { byId, shots } from "./survey.js";

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

export const buttons = new Map(
  shots.map((shot) => [shot, element("button", `Shot ${shot.number}`)]),
);
for (const button of buttons.values()) button.append(element("em", ""), element("small", ""));

export function listed() {
  return byId("order").value === "number" ? [...shots].sort((a, b) => a.number - b.number) : shots;
}

export function listShots() {
  byId("shots").replaceChildren(...listed().map((shot) => buttons.get(shot)));
}

export function showCountsOf(shot) {
  const edited = shot.ids.filter((id) => edits.has(id)).length;
  const left = shot.ids.map((_, trace) => isDoubtful(shot, trace) && shot.doubt[trace]);
  const reasons = [...new Set(left.filter(Boolean))];
  const counts = reasons.map((why) => `${left.filter((one) => one === why).length} ${why}`);
  buttons.get(shot).querySelector("em").textContent = edited ? `${edited} edited` : "";
  buttons.get(shot).querySelector("small").textContent = counts.join(", ") || "nothing doubtful";
}

export function showTotal() {
  const state = history.unsaved ? ", not saved" : "";
  const risk = storage.works ? "" : "; this browser will not keep them";
  byId("count").textContent = `${edits.size} edit${edits.size === 1 ? "" : "s"}${state}${risk}`;
  byId("save").classList.toggle("unsaved", history.unsaved);
  byId("discard").disabled = !changes().size;
  byId("undo").disabled = !history.done.length;
  byId("redo").disabled = !history.undone.length;
}
