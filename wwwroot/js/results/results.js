import { currentAddress, withQuery } from "../address.js";
import { element, fill, link, row } from "../dom.js";
import { problemBox, reporting } from "../problems.js";
import { latestOnly } from "../timing.js";
import { capitalised } from "../wording.js";
import { showBackground } from "./background.js";
import { showCandidate, showCandidates } from "./candidates.js";
import { showCoherence } from "./coherence.js";
import { showGates, showLivetime, showNoise, showSensitivity } from "./diagnostics.js";
import { downloadLink } from "./downloads.js";
import { showLimits } from "./limits.js";
import { showSpectra } from "./spectra.js";
import { bandInAddress } from "./zoom.js";

/** @import { Job, Visit } from "../types.js" */
/** @typedef {{ job: Job, root: HTMLElement, downloads: HTMLElement, signal: AbortSignal }} Tab */

/**
 * Builds a tab, and gives the function that makes it follow the address.
 * @typedef {(tab: Tab) => Promise<() => void>} TabView
 */

/** @type {Record<string, TabView>} */
const views = {
  limits: showLimits,
  candidates: showCandidates,
  candidate: showCandidate,
  spectra: showSpectra,
  coherence: showCoherence,
  background: showBackground,
  gates: showGates,
  noise: showNoise,
  sensitivity: showSensitivity,
  livetime: showLivetime,
};

/**
 * A job's links say which results it has. Limits from spectra rest on backgrounds.
 * @param {Job} job
 */
function tabsOf({ links }) {
  if ("crossSpectra" in links) {
    return ["coherence"];
  }

  const hasBackground = "limits" in links && "spectra" in links;
  const tabs = ["limits", "candidates", "spectra", "background", "gates", "noise", "sensitivity", "livetime"];
  return tabs.filter((tab) => tab in links || (tab === "background" && hasBackground));
}

/**
 * @param {Job} job One that has succeeded.
 * @param {Visit} visit
 */
export function showResults(job, { root, signal, onQueryChange }) {
  const tabs = new ResultTabs(job, signal);
  const downloads = [element("h2", {}, "Downloads"), tabs.downloads, ...wholeJobDownloads(job)];
  fill(root, tabs.navigation, tabs.problem, tabs.content, ...downloads);
  onQueryChange(() => tabs.follow());
  void tabs.follow();
}

/** @param {Job} job */
function wholeJobDownloads(job) {
  const problem = problemBox();
  const links = row(
    element("span", { class: "muted" }, "Whole job:"),
    downloadLink("All results in one HDF5 file", `jobs/${job.id}/download`, problem),
    job.summary?.toys && downloadLink("Monte Carlo check", `jobs/${job.id}/toys?format=csv`, problem),
  );
  return [links, problem];
}

/** Shows the tab that the address names, and builds it anew only when that is another. */
class ResultTabs {
  content = element("div");
  downloads = element("div");
  problem = problemBox();

  #shownView = "";
  #followQuery = () => {};
  #job;
  #links;
  #nextSignal;

  /**
   * @param {Job} job
   * @param {AbortSignal} signal
   */
  constructor(job, signal) {
    this.#job = job;
    this.#links = new Map(tabsOf(job).map((tab) => [tab, link("", capitalised(tab))]));
    this.#nextSignal = latestOnly(signal);
    this.navigation = element("nav", { class: "tabs", "aria-label": "Results" }, ...this.#links.values());
  }

  async follow() {
    const { query } = currentAddress();
    const tabs = [...this.#links.keys()];
    const tab = tabs.find((name) => name === query.get("view")) ?? tabs[0];
    this.#updateLinks(tab);

    const view = tab === "candidates" && query.has("candidate") ? "candidate" : tab;
    if (view !== this.#shownView) {
      const hadFocus = this.content.contains(document.activeElement);
      await reporting(this.problem, () => this.#build(view));
      if (hadFocus) {
        this.#links.get(tab)?.focus();
      }
    }
    this.#followQuery();
  }

  /**
   * The links carry the segment and the band over to the other tabs.
   * @param {string} shownTab
   */
  #updateLinks(shownTab) {
    const carried = { segment: currentAddress().query.get("segment"), ...bandInAddress() };
    for (const [tab, anchor] of this.#links) {
      anchor.href = withQuery(`#/jobs/${this.#job.id}`, { view: tab, ...carried });
      anchor.ariaCurrent = tab === shownTab ? "page" : null;
    }
  }

  /** @param {string} view */
  async #build(view) {
    this.#shownView = view;
    this.#followQuery = () => {};
    const [root, downloads] = [fill(this.content), fill(this.downloads)];
    this.#followQuery = await views[view]({ job: this.#job, root, downloads, signal: this.#nextSignal() });
  }
}
