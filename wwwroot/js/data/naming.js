// Datasets as people know them: by their detector and their time.

import { count, duration } from "../wording.js";

/** @import { Dataset } from "../types.js" */

const gpsEpoch = Date.UTC(1980, 0, 6);

/** The months before which UTC has taken a leap second since then. GPS time takes none. */
const leapMonths =
  "1981-07 1982-07 1983-07 1985-07 1988-01 1990-01 1991-01 1992-07 1993-07 1994-07 1996-01 1997-07 " +
  "1999-01 2006-01 2009-01 2012-07 2015-07 2017-01";

/** @param {number} gpsSeconds */
function utcOf(gpsSeconds) {
  const withoutLeaps = gpsEpoch + 1000 * gpsSeconds;
  const leaps = leapMonths
    .split(" ")
    .filter((month, earlier) => Date.parse(month) <= withoutLeaps - 1000 * earlier).length;
  return `${new Date(withoutLeaps - 1000 * leaps).toISOString().slice(0, 19).replace("T", " ")} UTC`;
}

/**
 * A simulation's times are arbitrary, so it gets no date.
 * @param {Dataset} dataset
 */
export function titleOf({ detector, gpsStart, source, spectrum }) {
  if (source === "simulation") {
    return `${detector}, simulated from GPS ${gpsStart}`;
  }
  return `${detector}, ${spectrum && gpsStart === 0 ? "time unknown" : utcOf(gpsStart)}`;
}

/** @param {Dataset} dataset */
export const extentOf = (dataset) =>
  dataset.spectrum
    ? "Finished spectrum"
    : `${duration(dataset.duration)} in ${count(dataset.segments.length, "segment")} at ${dataset.sampleRate} Hz`;

/**
 * @param {Dataset} a
 * @param {Dataset} b
 */
export const byDetectorAndTime = (a, b) => a.detector.localeCompare(b.detector) || a.gpsStart - b.gpsStart;
