// Arithmetic on a logarithmic frequency axis.

import { resolved } from "../wording.js";

/** @import { Band, Job } from "../types.js" */

const fewestBins = 3;

/** About as many places as the eye tells apart along an axis. */
const distinctPlaces = 300;

/**
 * @param {Band} band
 * @param {number} share 0 at the left end and 1 at the right.
 */
export const frequencyAt = ({ fMin, fMax }, share) => fMin * (fMax / fMin) ** share;

/**
 * Frequency over bin spacing. A matched search chooses it itself.
 * @param {Job} job One that has succeeded.
 */
export const qOf = ({ request, summary }) => request.spectrum.q ?? 1 / Math.expm1(summary?.logStep ?? NaN);

/** @param {Band} band */
export const logWidth = ({ fMin, fMax }) => Math.log(fMax / fMin);

/**
 * A frequency with no more digits than can be told apart on a plot of the band.
 * @param {number} frequency
 * @param {Band} band
 */
export const asSeenIn = (frequency, band) => resolved(frequency, logWidth(band) / distinctPlaces);

/**
 * The part of a band between two shares of its width, which may lie outside it. The part keeps a few bins,
 * stays within the whole, and has ends with no more digits than matter.
 * @param {Band} band
 * @param {number} from
 * @param {number} to
 * @param {Band} whole
 * @param {number} q
 * @returns {Band | null} Null for the whole.
 */
export function partOf(band, from, to, whole, q) {
  const width = Math.max((to - from) * logWidth(band), fewestBins * Math.log1p(1 / q));
  if (width >= 0.995 * logWidth(whole)) {
    return null;
  }

  const wanted = frequencyAt(band, (from + to) / 2) * Math.exp(-width / 2);
  const fMin = Math.min(Math.max(wanted, whole.fMin), whole.fMax * Math.exp(-width));
  const precision = width / distinctPlaces;
  return { fMin: resolved(fMin, precision), fMax: resolved(fMin * Math.exp(width), precision) };
}
