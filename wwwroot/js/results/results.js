import { currentAddress, withQuery } from "../address.js";
import { element, fill, link, row } from "../dom.js";
import { problemBox, reporting } from "../problems.js";
import { latestOnly } from "../timing.js";
import { capitalised } from "../wording.js";
import { showBackground } from "./background.js";
import { showCandidate, showCandidates } from "./candidates.js";
import { downloadLink } from "./downloads.js";
import { showLimits } from "./limits.js";
import { showSpectra } from "./spectra.js";
import { bandInAddress } from "./zoom.js";

/** @import { Job, Visit } from "../types.js" */
/** @typedef {{ job: Job, root: HTMLElement, downloads: HTMLElement, signal: AbortSignal }} Tab */
/** @typedef {(tab: Tab) => Promise<() => void>} TabView Builds a tab, and gives the function that makes it follow the address. */

/** @type {Record<string, TabView>} */
const views = { limits: showLimits, candidates: showCandidates, candidate: showCandidate, spectra: showSpectra, background: showBackground };

/** @type {Record<string, string[]>} */
const tabsOfKind = { search: ["limits", "candidates", "spectra", "background"], spectrum: ["spectra"], forecast: ["limits"] };

/**
 * @param {Job} job One that has succeeded.
 * @param {Visit} visit
 */
export function showResults(job, { root, signal, onQueryChange }) {
  const tabs = tabsOfKind[job.kind];
  const links = tabs.map((tab) => link("", capitalised(tab)));
  const [content, downloads, problem, archiveProblem] = [element("div"), element("div"), problemBox(), problemBox()];
  fill(
    root,
    element("nav", { class: "tabs", "aria-label": "Results" }, ...links),
    problem,
    content,
    element("h2", {}, "Downloads"),
    downloads,
    row(
      element("span", { class: "muted" }, "Whole job:"),
      downloadLink("All results in one HDF5 file", `jobs/${job.id}/download`, archiveProblem),
      job.summary?.toys && downloadLink("Monte Carlo check", `jobs/${job.id}/toys?format=csv`, archiveProblem),
    ),
    archiveProblem,
  );

  const nextSignal = latestOnly(signal);
  let shownView = "";
  let followQuery = () => {};

  async function follow() {
    const { query } = currentAddress();
    const tab = tabs.find((name) => name === query.get("view")) ?? tabs[0];
    links.forEach((anchor, index) => {
      anchor.href = withQuery(`#/jobs/${job.id}`, { view: tabs[index], segment: query.get("segment"), ...bandInAddress() });
      anchor.ariaCurrent = tabs[index] === tab ? "page" : null;
    });

    const view = tab === "candidates" && query.has("candidate") ? "candidate" : tab;
    if (view !== shownView) {
      const hadFocus = content.contains(document.activeElement);
      [shownView, followQuery] = [view, () => {}];
      fill(content);
      fill(downloads);
      await reporting(problem, async () => (followQuery = await views[view]({ job, root: content, downloads, signal: nextSignal() })));
      if (hadFocus) {
        links[tabs.indexOf(tab)].focus();
      }
    }
    followQuery();
  }

  onQueryChange(follow);
  void follow();
}
