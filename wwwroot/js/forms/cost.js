import { element, facts, folded, warningList } from "../dom.js";
import { bytes, count, duration, grouped } from "../wording.js";

/** @import { Estimate } from "../types.js" */

/** @param {Estimate} estimate */
export function costOf({
  wallSeconds,
  bins,
  segments,
  memoryBytes,
  scratchBytes,
  resultBytes,
  downloadBytes,
  warnings,
}) {
  return element(
    "div",
    { class: "panel" },
    facts([
      ["Estimated time", wallSeconds < 1 ? "About a second" : `About ${duration(Math.round(wallSeconds))}`],
      ["Bins", bins > 0 && grouped(bins)],
      ["Segments", segments > 0 && grouped(segments)],
      ["Memory", memoryBytes > 0 && bytes(memoryBytes)],
      ["Disk", resultBytes > 0 && bytes(scratchBytes + resultBytes)],
      ["Download, not in the time", downloadBytes > 0 && bytes(downloadBytes)],
    ]),
    warnings.length > 0 && folded(count(warnings.length, "warning"), warningList(warnings)),
  );
}
