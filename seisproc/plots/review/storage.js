// What the browser keeps. Edits are kept by the line's content and by trace, so that every page of
// one line shares them. The history is kept for each tab.

import { about } from "./survey.js";

const PREFIX = `seisproc-review-${about.key}:`;
const HISTORY = `${PREFIX}${location.pathname}`;
const RESTORED = "restored"; // stands for undefined, which JSON lacks

export const storage = { works: true };
const packed = (time) => (time === undefined ? RESTORED : time);
const unpackedTime = (time) => (time === RESTORED ? undefined : time);

function guarded(action, otherwise) {
  try {
    return action();
  } catch {
    storage.works = false; // it is full, or keeps nothing for pages on disk
    return otherwise;
  }
}

/** `given` is what the page's own file has for that trace. */
export function keepEdit(id, { time, given, saved }) {
  const text = JSON.stringify([packed(time), packed(given), saved]);
  guarded(() => localStorage.setItem(PREFIX + id, text));
}

export function keptEdits() {
  const entry = (key) => {
    const [time, given, saved] = JSON.parse(localStorage.getItem(key)).map(unpackedTime);
    return [key.slice(PREFIX.length), { time, given, saved }];
  };
  const keys = () => Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
  return guarded(() => keys().map(entry), []);
}

export function keepHistory(stacks) {
  const listed = (stroke) => [...stroke].map(([id, time]) => [id, packed(time)]);
  const text = JSON.stringify(stacks.map((stack) => stack.map(listed)));
  guarded(() => sessionStorage.setItem(HISTORY, text));
}

/** What was done, and what was undone. */
export function keptHistory() {
  const stroke = (list) => new Map(list.map(([id, time]) => [id, unpackedTime(time)]));
  const stacks = guarded(() => JSON.parse(sessionStorage.getItem(HISTORY))) ?? [[], []];
  return stacks.map((stack) => stack.map(stroke));
}
