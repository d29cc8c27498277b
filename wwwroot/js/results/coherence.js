import { get } from "../api.js";
import { fill, row } from "../dom.js";
import { duration } from "../wording.js";
import { columnFormats, showDownloads } from "./downloads.js";
import { Plot } from "./plot.js";
import { segmentChooser } from "./segments.js";
import { bandInAddress, zoomControls } from "./zoom.js";

/** @type {import("./results.js").TabView} */
export async function showCoherence({ job, root, downloads, signal }) {
  /** @type {import("../types.js").CrossSpectra} */
  const common = await get(`jobs/${job.id}/cross-spectra`, signal);
  /** @type {[string, string][]} */
  const segments = common.items
    .filter((item) => item.bins > 0)
    .map((item) => [String(item.index), `GPS ${item.gpsStart}, ${duration(item.duration)}`]);
  const segment = segmentChooser([["average", `Average, ${duration(common.duration)}`], ...segments]);
  const plot = new Plot(signal);
  fill(root, row(segment.node), plot.problem, plot.figure, zoomControls(plot, job));

  return () => {
    const [path, band] = [`jobs/${job.id}/cross-spectra/${segment.follow()}`, bandInAddress()];
    void plot.show(path, band, "Both densities, their coherence and their phase against frequency");
    showDownloads(downloads, path, columnFormats, band, band);
  };
}
