// The data in the page. Times are in milliseconds, and a missing one is null.

export const byId = (id) => document.getElementById(id);
export const { about, shots } = JSON.parse(byId("data").textContent);

const LARGEST = 127; // in eight bits

/** A shot's traces, each from -1 to 1. They are stored as square roots. */
export function unpacked(shot) {
  const bytes = atob(shot.samples);
  const all = new Float32Array(bytes.length);
  for (let n = 0; n < all.length; n++) {
    const root = ((bytes.charCodeAt(n) << 24) >> 24) / LARGEST;
    all[n] = root * Math.abs(root);
  }
  const count = all.length / shot.ids.length;
  return shot.ids.map((_, trace) => all.subarray(trace * count, (trace + 1) * count));
}

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** The least and the greatest of the values that are known. */
export function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values.filter(Number.isFinite)) {
    [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return low <= high ? [low, high] : [0, 1];
}
