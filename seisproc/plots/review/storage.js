// What the browser keeps: this page's own draft, which no other page reads, and each tab's history.

import { about } from "./survey.js";

const DRAFT = `seisproc-draft-${about.page}:${location.pathname}`;
const SHARED = `seisproc-review-${about.key}:`; // by trace, where earlier versions kept their edits
const RESTORED = "restored"; // stands for undefined, which JSON lacks

export const storage = { works: true };
const packed = (edits) =>
  [...edits].map(([id, time]) => [id, time === undefined ? RESTORED : time]);
const unpackedEdits = (list) =>
  new Map(list.map(([id, time]) => [id, time === RESTORED ? undefined : time]));

function guarded(action) {
  try {
    return action();
  } catch {
    storage.works = false; // it is full, or keeps nothing for pages on disk
  }
}

/** Once it is saved, a draft lasts only until the page is made anew. */
function kept(store) {
  const draft = guarded(() => JSON.parse(window[store].getItem(DRAFT)));
  return draft?.unsaved || draft?.made === document.lastModified ? draft : null;
}

/** `changes` are those from the page's own file, and `stacks` what was done and undone. */
export function keepDraft(changes, stacks, unsaved) {
  const state = { unsaved, made: document.lastModified };
  const history = stacks.map((stack) => stack.map(packed));
  guarded(() => localStorage.setItem(DRAFT, JSON.stringify({ ...state, edits: packed(changes) })));
  guarded(() => sessionStorage.setItem(DRAFT, JSON.stringify({ ...state, history })));
}

export function keptDraft() {
  const draft = kept("localStorage");
  const history = (draft && kept("sessionStorage")?.history) ?? [[], []];
  return {
    changes: unpackedEdits(draft?.edits ?? []),
    stacks: history.map((stack) => stack.map(unpackedEdits)),
    unsaved: draft?.unsaved ?? false,
  };
}

function sharedEntries() {
  const keys = guarded(() => Object.keys(localStorage).filter((key) => key.startsWith(SHARED)));
  return (keys ?? []).map((key) => [key, JSON.parse(localStorage.getItem(key))]);
}

/** What an earlier version's pages left of this line, unless all of it was saved. */
export function earlierDraft() {
  const entries = sharedEntries();
  if (entries.every(([, [, , saved]]) => saved)) return new Map();
  const edits = entries.map(([key, [time]]) => [key.slice(SHARED.length), time]);
  return new Map(edits.filter(([, time]) => time !== RESTORED));
}

export function markEarlierDraftSaved() {
  for (const [key, [time, given]] of sharedEntries()) {
    localStorage.setItem(key, JSON.stringify([time, given, true]));
  }
}
