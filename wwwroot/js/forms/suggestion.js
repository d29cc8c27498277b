/** @import { Dataset } from "../types.js" */

/** Detectors' anti-aliasing filters set in above this share of the sample rate. */
const usableShareOfRate = 0.4;

/** A bin is then as wide as a dark matter line. */
const highestQ = 1_000_000;

/** Below this, a background window spans too wide a band. */
const lowestGoodQ = 1100;

/** This many lengths of a section hold the 40 independent sections that a limit needs, at the default overlap. */
const lengthsForCoverage = 15;

/**
 * Rounds down to two significant digits.
 * @param {number} value
 */
function roundDown(value) {
  const [mantissa, exponent] = value.toExponential(6).split("e");
  return Number(`${mantissa.slice(0, 3)}e${exponent}`);
}

/**
 * @param {number} fMin
 * @param {number} seconds The length of a section at fMin.
 */
const qFor = (fMin, seconds) => Math.max(1, Math.min(highestQ, Math.floor(roundDown(fMin * seconds))));

/**
 * A band and a Q that fit the data. A section lasts Q/f seconds, so short data must give up low frequencies or
 * resolution.
 * @param {Dataset[]} datasets At least one, all of strain.
 */
export function suggest(datasets) {
  const durations = datasets.flatMap((dataset) => dataset.segments.map((segment) => segment.duration));
  const longest = durations.reduce((a, b) => Math.max(a, b));
  const total = durations.reduce((a, b) => a + b);
  const lowestRate = Math.min(...datasets.map((dataset) => dataset.sampleRate));
  const fMax = roundDown(Math.min(5000, usableShareOfRate * lowestRate));
  const starts = [Math.min(10, roundDown(fMax / 10)), 20, 50, 100, 200, 500].filter((fMin) => fMin <= fMax / 2);

  const coveringSeconds = Math.min(longest / 2, total / lengthsForCoverage);
  const withCoverage = starts.filter((fMin) => fMin <= 50).map((fMin) => ({ fMin, q: qFor(fMin, coveringSeconds) }));
  const withFewSections = starts.map((fMin) => ({ fMin, q: qFor(fMin, longest / 2) }));
  const good = [...withCoverage, ...withFewSections].find(({ q }) => q >= lowestGoodQ);
  const best = good ?? withFewSections[withFewSections.length - 1];
  return { ...best, fMax, longest };
}
