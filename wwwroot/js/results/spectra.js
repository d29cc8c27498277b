import { changeQuery, currentAddress } from "../address.js";
import { getAll } from "../api.js";
import { element, field, fill, select } from "../dom.js";
import { problemBox, reporting } from "../problems.js";
import { latestOnly } from "../timing.js";
import { columnFormats, showDownloads } from "./downloads.js";
import { Plot } from "./plot.js";
import { segmentChooser, segmentOptions } from "./segments.js";
import { bandInAddress, zoomControls } from "./zoom.js";

/** @import { Job } from "../types.js" */

/** @type {import("./results.js").TabView} */
export async function showSpectra({ job, root, downloads, signal }) {
  const segment = segmentChooser(await segmentOptions(job.id, signal));
  const plot = new Plot(signal);
  const comparison = comparisonChooser(job, signal);
  fill(root, element("div", { class: "row" }, segment.node), plot.problem, plot.figure, zoomControls(plot, job), comparison.node);

  return () => {
    const path = `jobs/${job.id}/spectra/${segment.follow()}`;
    const query = { ...bandInAddress(), overlay: currentAddress().query.get("overlay") };
    comparison.follow();
    void plot.show(path, query, query.overlay ? "Two spectra and their residual against frequency" : "The power spectral density against frequency");
    showDownloads(downloads, path, columnFormats, bandInAddress(), query);
  };
}

/**
 * Lists from which to choose a second spectrum, which the address holds as JOB/INDEX. They are loaded when they are opened.
 * @param {Job} own
 * @param {AbortSignal} signal
 */
function comparisonChooser(own, signal) {
  const [jobs, segments, problem] = [select([]), select([]), problemBox()];
  const lists = element("div", { class: "row" }, field("Job to compare with", jobs), field("Its segment", segments));
  const node = element("details", {}, element("summary", {}, "Compare with another spectrum"), lists, problem);
  const chosen = () => (currentAddress().query.get("overlay") ?? "").split("/");
  const nextSignal = latestOnly(signal);
  let listedJob = "";

  /** @param {string} id */
  async function listSegments(id) {
    if (id !== listedJob) {
      fill(segments, ...select([["", "None"], ...(await segmentOptions(id, nextSignal()))]).children);
      listedJob = id;
    }
  }

  async function load() {
    if (jobs.length === 0) {
      /** @type {Job[]} */
      const finished = await getAll("jobs?status=succeeded", signal);
      const others = finished.filter((job) => job.id !== own.id && ["spectrum", "search"].includes(job.kind));
      fill(jobs, ...select([[own.id, "This job"], ...others.map((job) => /** @type {[string, string]} */ ([job.id, job.name ? `${job.name} (${job.id})` : job.id]))]).children);
    }
    const [id, index] = chosen();
    jobs.value = id || jobs.value;
    await listSegments(jobs.value);
    segments.value = index ?? "";
  }

  const choose = () => changeQuery({ overlay: segments.value && `${jobs.value}/${segments.value}` });
  const follow = () => void (node.open && reporting(problem, load));
  segments.addEventListener("change", choose);
  jobs.addEventListener("change", () => reporting(problem, async () => {
    await listSegments(jobs.value);
    segments.selectedIndex = 1;
    choose();
  }));
  node.addEventListener("toggle", follow);
  node.open = chosen()[0] !== "";
  return { node, follow };
}
