// The results that describe a job's data: each is one plot with its downloads.

import { fill } from "../dom.js";
import { listFormats, showDownloads } from "./downloads.js";
import { Plot } from "./plot.js";
import { bandInAddress, zoomControls } from "./zoom.js";

/** @import { TabView } from "./results.js" */

/**
 * A plot that has no frequency axis to zoom.
 * @param {string} route
 * @param {string} description For those who cannot see it.
 * @returns {TabView}
 */
function wholePlot(route, description) {
  return async ({ job, root, downloads, signal }) => {
    const path = `jobs/${job.id}/${route}`;
    const plot = new Plot(signal);
    plot.area.hidden = true;
    fill(root, plot.problem, plot.figure);
    return () => {
      void plot.show(path, {}, description);
      showDownloads(downloads, path, listFormats, {}, {});
    };
  };
}

export const showGates = wholePlot("gates", "The glitches and gaps that gating replaced, against time");
export const showSensitivity = wholePlot("sensitivity", "Each detector's noise in some bands, against time");
export const showLivetime = wholePlot("livetime", "The time that each detector lost, by cause");

/** @type {TabView} */
export async function showNoise({ job, root, downloads, signal }) {
  const path = `jobs/${job.id}/noise`;
  const plot = new Plot(signal);
  fill(root, plot.problem, plot.figure, zoomControls(plot, job));
  return () => {
    const band = bandInAddress();
    void plot.show(path, band, "Each detector's weighted noise against frequency");
    showDownloads(downloads, path, listFormats, band, band);
  };
}
