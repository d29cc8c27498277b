// Numbers and names as people read them.

/**
 * @param {number} value
 * @param {number} digits Significant ones.
 */
export const rounded = (value, digits) => Number(value.toPrecision(digits));

/** @param {number} value */
export const grouped = (value) => value.toLocaleString("en-US");

/**
 * @param {number} value
 * @param {string} noun
 */
export const count = (value, noun) => `${grouped(value)} ${noun}${value === 1 ? "" : "s"}`;

/** @param {number} share */
export const percent = (share) => `${share > 0.9995 && share < 1 ? "over 99.9" : rounded(100 * share, 3)}%`;

/**
 * Such as 5.02×10⁻¹⁸.
 * @param {number} value
 */
export function scientific(value) {
  const [mantissa, exponent] = value.toExponential(2).replace("e+", "e").split("e");
  return `${mantissa}×10${[...exponent].map((digit) => (digit === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)])).join("")}`;
}

/**
 * Enough digits to tell a number from one that differs by a given share.
 * @param {number} resolution
 */
export const digitsFor = (resolution) => Math.min(15, Math.max(3, Math.ceil(1 - Math.log10(resolution))));

/**
 * @param {number} frequency
 * @param {number} resolution
 */
export const resolved = (frequency, resolution) => rounded(frequency, digitsFor(resolution));

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 120) {
    return `${rounded(seconds, seconds < 10 ? 2 : 3)} s`;
  }
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${grouped(rounded(seconds / 3600, 3))} h`;
}

/** @param {number} size */
export function bytes(size) {
  const units = ["bytes", "KiB", "MiB", "GiB", "TiB"];
  const power = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(1, size)) / 10));
  return `${rounded(size / 1024 ** power, 2)} ${units[power]}`;
}

/** @param {string} time */
export const moment = (time) => new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/**
 * Such as "single detector" for singleDetector.
 * @param {string} name
 */
export const inWords = (name) => name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
