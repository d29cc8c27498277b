import { withQuery } from "../address.js";
import { get, request } from "../api.js";
import { couplingOf } from "../coupling.js";
import { extentOf, titleOf } from "../data/naming.js";
import { button, element, facts, fill, folded, heading, link, note, row, warningList } from "../dom.js";
import { actionButton, problemBox, reporting } from "../problems.js";
import { showResults } from "../results/results.js";
import { keepPolling } from "../timing.js";
import { capitalised, count, duration, grouped, inWords, moment, percent, rounded, scientific } from "../wording.js";
import { liveStatus } from "./progress.js";

/** @import { Dataset, Job, Visit } from "../types.js" */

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
    heading(job.name ?? `${capitalised(inWords(job.kind))} job`),
    row(status, identityOf(job), cancel),
    progress,
    pollProblem,
    actionProblem,
    body,
  );

  showBody(body, job, visit);
  if (job.finishedAt === null) {
    void followToEnd(id, pollProblem, signal, (latest) => {
      update(latest);
      if (latest.finishedAt !== null) {
        showBody(body, latest, visit);
      }
    });
  }
}

/** @param {Job} job */
function identityOf({ kind, id, createdAt }) {
  const idNode = element("span", { class: "id" }, id);
  return element("span", { class: "muted" }, `${capitalised(inWords(kind))} `, idNode, `, ${moment(createdAt)}`);
}

/**
 * @param {string} id
 * @param {HTMLElement} problem
 * @param {AbortSignal} signal
 * @param {(job: Job) => void} onNews
 */
function followToEnd(id, problem, signal, onNews) {
  return keepPolling(problem, signal, async () => {
    /** @type {Job} */
    const job = await get(`jobs/${id}?wait=0.5`, signal);
    onNews(job);
    return job.finishedAt === null ? 0 : null;
  });
}

/**
 * @param {HTMLElement} body
 * @param {Job} job
 * @param {Visit} visit
 */
function showBody(body, job, visit) {
  const warningsHeading = element("h2", { tabindex: "-1" }, "Warnings");
  const hasResults = "download" in job.links;
  const results = element("div");
  const others = job.warnings.filter((warning) => !job.limitWarnings.includes(warning));
  fill(
    body,
    job.error && problemBox(job.error),
    job.status === "succeeded" && summaryOf(job, () => warningsHeading.focus()),
    results,
    job.datasets.length > 0 && madeDatasets(job.datasets, visit.signal),
    job.warnings.length > 0 && warningsHeading,
    job.limitWarnings.length > 0 &&
      note(
        link(`#/jobs/${job.id}?view=limits`, "Beside the limits"),
        `: ${count(job.limitWarnings.length, "warning")} on their meaning.`,
      ),
    warningList(others),
    element("h2", {}, "Job"),
    folded("The request, with every default", element("pre", {}, JSON.stringify(job.request, null, 2))),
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
  const seconds = startedAt && finishedAt ? (Date.parse(finishedAt) - Date.parse(startedAt)) / 1000 : null;
  return facts([
    ...(summary ? findingsOf(summary) : []),
    ["Run time", seconds !== null && duration(seconds)],
    ["To read", warnings.length > 0 && button(count(warnings.length, "warning"), goToWarnings, { class: "quiet" })],
  ]);
}

/**
 * @param {NonNullable<Job["summary"]>} summary
 * @returns {[string, import("../dom.js").Child][]}
 */
function findingsOf(summary) {
  const { candidates, survivingCandidates, bestExpected: best, bins, binsWithLimit, excluded, toys } = summary;
  const { selectedSeconds: selected, analysedSeconds: analysed = 0 } = summary;
  const { model, symbol, unit } = couplingOf(summary);
  const surviving = grouped(survivingCandidates ?? 0);
  return [
    ["Candidates", candidates !== undefined && `${surviving} surviving of ${grouped(candidates)}`],
    ["Model", model],
    [
      "Best expected limit",
      best && `${symbol} = ${scientific(best.coupling)}${unit && ` ${unit}`} at ${rounded(best.frequency, 4)} Hz`,
    ],
    ["Bins with a limit", bins ? `${percent(binsWithLimit / bins)} of ${grouped(bins)}` : null],
    ["Data analysed", selected !== undefined && `${percent(analysed / selected)} of ${duration(selected)}`],
    ["Data excluded", excluded && percent(excluded.excludedShare)],
    ["Monte Carlo differs in", toys && `${toys.differing} of ${count(toys.bins, "bin")}`],
  ];
}

/**
 * @param {string[]} ids
 * @param {AbortSignal} signal
 */
function madeDatasets(ids, signal) {
  const searchText = ids.length === 1 ? "Search this dataset" : "Search these datasets";
  const items = ids.map((id) => {
    const [item, problem] = [element("p"), problemBox()];
    void reporting(problem, async () => {
      /** @type {Dataset} */
      const dataset = await get(`datasets/${id}`, signal);
      fill(item, link(`#/data/${id}`, titleOf(dataset)), element("small", {}, extentOf(dataset)));
    });
    return element("div", {}, item, problem);
  });
  return element(
    "section",
    {},
    element("h2", {}, "Datasets made"),
    ...items,
    row(link(withQuery("#/search", { datasets: ids.join(",") }), searchText)),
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
