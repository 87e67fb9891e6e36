// Filter a trace, measure it, and find a feature on it. Places are in samples.

import { clamp } from "./survey.js";

const KERNEL_CYCLES = 1.5; // of the cut frequency, on either side

/** Zero phase, by a windowed sinc. `cut` is in cycles a sample. */
export function highCut(trace, cut) {
  if (!(cut > 0 && cut < 0.5)) return trace;
  const reach = Math.min(Math.ceil(KERNEL_CYCLES / cut), trace.length);
  const out = new Float32Array(trace.length);
  for (let lag = -reach; lag <= reach; lag++) {
    const sinc = lag ? Math.sin(2 * Math.PI * cut * lag) / (Math.PI * lag) : 2 * cut;
    const weight = sinc * Math.cos((Math.PI * lag) / (2 * reach + 2)) ** 2;
    for (let n = 0; n < out.length; n++) {
      out[n] += weight * trace[clamp(n + lag, 0, out.length - 1)];
    }
  }
  return out;
}

/** Less its level before the arrival, and over its peak just after: loud later waves clip. */
export function normalised(trace, arrival, period) {
  const at = clamp(Math.round(arrival), 0, trace.length - 1);
  const before = trace.subarray(0, Math.max(at, 1));
  const level = before.reduce((sum, value) => sum + value) / before.length;
  const after = trace.subarray(at, at + Math.ceil(1.5 * period));
  const peak = after.reduce((most, value) => Math.max(most, Math.abs(value - level)), 0);
  return trace.map((value) => (value - level) / (peak || 1));
}

/** The start of the next lobe, or with a `way` of -1 the one before: a crossing of zero. */
export function nextLobe(trace, place, way, period) {
  const least = Math.max(period / 8, 1); // so that the crossing in hand is left behind
  for (let n = Math.round(place + way * least); n > 0 && n < trace.length; n += way) {
    if (trace[n - 1] * trace[n] < 0) return n - trace[n] / (trace[n] - trace[n - 1]);
  }
  return place + (way * period) / 2;
}

function variance(values) {
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  return values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length;
}

/** The nearest onset (by Akaike's criterion), peak or trough, within a third of a period. */
export function snapped(trace, place, period, feature) {
  const [begin, end] = [place - period, place + period / 2].map((n) => Math.max(Math.round(n), 0));
  const spread = (from, to) => (to - from) * Math.log(variance(trace.subarray(from, to)) + 1e-6);
  const merit = {
    onset: (n) => -spread(begin, n + 1) - spread(n + 1, Math.max(end, n + 3)),
    peak: (n) => trace[n],
    trough: (n) => -trace[n],
  }[feature];
  const last = Math.min(place + period / 3, trace.length - 3);
  let [best, most] = [place, -Infinity];
  for (let n = Math.max(Math.ceil(place - period / 3), begin + 1); n <= last; n++) {
    if (merit(n) > most) [best, most] = [n, merit(n)];
  }
  return best;
}
