import { withQuery } from "../address.js";
import { get, request } from "../api.js";
import { button, element, facts, fill, heading, link, row, warningList } from "../dom.js";
import { actionButton, problemBox } from "../problems.js";
import { showResults } from "../results/results.js";
import { keepPolling } from "../timing.js";
import { capitalised, count, duration, grouped, moment, percent, rounded, scientific } from "../wording.js";
import { liveStatus } from "./progress.js";

/** @import { Job, Visit } from "../types.js" */

/** @param {Visit} visit */
export async function showJob(visit) {
  const { root, id, signal } = visit;
  /** @type {Job} */
  const job = await get(`jobs/${id}`, signal);
  const [pollProblem, actionProblem, body] = [problemBox(), problemBox(), element("div")];
  const { status, progress, cancel, update } = liveStatus(job, actionProblem);
  status.role = "status";
  fill(
    root,
    heading(job.name ?? `${capitalised(job.kind)} job`),
    row(status, element("span", { class: "muted" }, `${capitalised(job.kind)} `, element("span", { class: "id" }, job.id), `, ${moment(job.createdAt)}`), cancel),
    progress,
    pollProblem,
    actionProblem,
    body,
  );

  showBody(body, job, visit);
  if (job.finishedAt === null) {
    void keepPolling(pollProblem, signal, async () => {
      /** @type {Job} */
      const latest = await get(`jobs/${id}?wait=0.5`, signal);
      update(latest);
      if (latest.finishedAt === null) {
        return 0;
      }
      showBody(body, latest, visit);
      return null;
    });
  }
}

/**
 * @param {HTMLElement} body
 * @param {Job} job
 * @param {Visit} visit
 */
function showBody(body, job, visit) {
  const warningsHeading = element("h2", { tabindex: "-1" }, "Warnings");
  const hasResults = job.status === "succeeded" && ["spectrum", "search", "forecast"].includes(job.kind);
  const results = element("div");
  fill(
    body,
    job.error && problemBox(job.error),
    job.status === "succeeded" && summaryOf(job, () => warningsHeading.focus()),
    results,
    job.datasets.length > 0 && madeDatasets(job.datasets),
    job.warnings.length > 0 && warningsHeading,
    warningList(job.warnings),
    element("h2", {}, "Job"),
    element("details", {}, element("summary", {}, "The request, with every default"), element("pre", {}, JSON.stringify(job.request, null, 2))),
    job.finishedAt !== null && deleteButton(job),
  );
  if (hasResults) {
    showResults(job, { ...visit, root: results });
  }
}

/**
 * @param {Job} job
 * @param {() => void} goToWarnings
 */
function summaryOf({ summary, warnings, startedAt, finishedAt }, goToWarnings) {
  const best = summary?.bestExpected;
  return facts([
    ["Candidates", summary?.candidates !== undefined && `${grouped(summary.survivingCandidates ?? 0)} surviving of ${grouped(summary.candidates)}`],
    ["Best expected limit", best && `${scientific(best.coupling)} GeV⁻¹ at ${rounded(best.frequency, 4)} Hz`],
    ["Bins with a limit", summary?.bins ? `${percent(summary.binsWithLimit / summary.bins)} of ${grouped(summary.bins)}` : null],
    ["Data excluded", summary?.excluded && percent(summary.excluded.excludedShare)],
    ["Monte Carlo differs in", summary?.toys && `${summary.toys.differing} of ${count(summary.toys.bins, "bin")}`],
    ["Run time", startedAt && finishedAt && duration((Date.parse(finishedAt) - Date.parse(startedAt)) / 1000)],
    ["To read", warnings.length > 0 && button(count(warnings.length, "warning"), goToWarnings, { class: "quiet" })],
  ]);
}

/** @param {string[]} ids */
function madeDatasets(ids) {
  return element(
    "section",
    {},
    element("h2", {}, "Datasets made"),
    row(...ids.map((id) => element("a", { href: `#/data/${id}`, class: "id" }, id))),
    row(link(withQuery("#/search", { datasets: ids.join(",") }), ids.length === 1 ? "Search this dataset" : "Search these datasets")),
  );
}

/** @param {Job} job */
function deleteButton(job) {
  const problem = problemBox();
  async function remove() {
    if (confirm(`Delete job ${job.id} with its results? This cannot be undone.`)) {
      await request(`jobs/${job.id}`, { method: "DELETE" });
      location.hash = "#/jobs";
    }
  }

  return element("div", {}, actionButton("Delete job", problem, remove), problem);
}
