import { currentAddress, withQuery } from "../address.js";
import { get, post } from "../api.js";
import { element, fill, heading, link, row, table, tableRow } from "../dom.js";
import { pager, pageSize } from "../paging.js";
import { actionButton, problemBox } from "../problems.js";
import { keepPolling } from "../timing.js";
import { capitalised, inWords, moment } from "../wording.js";
import { liveStatus } from "./progress.js";

/** @import { Job, Page, Visit } from "../types.js" */

const headings = ["Job", "Name", "Kind", "Submitted", "Status", ""];
const purpose = "This service searches the strain of gravitational-wave detectors for ultralight dark matter.";

/** @param {Visit} visit */
export async function showJobs({ root, signal }) {
  const path = withQuery("jobs", { limit: pageSize, offset: currentAddress().query.get("offset") });
  const [content, pollProblem, actionProblem] = [element("div"), problemBox(), problemBox()];
  const list = table("Jobs", headings, []);
  const pages = element("div");
  fill(root, heading("Jobs"), pollProblem, actionProblem, content);

  /** @type {Map<string, ReturnType<typeof jobRow>>} */
  let rows = new Map();

  async function refresh() {
    /** @type {Page<Job>} */
    const page = await get(path, signal);
    rows = new Map(page.items.map((job) => [job.id, rows.get(job.id) ?? jobRow(job, actionProblem)]));
    page.items.forEach((job) => rows.get(job.id)?.update(job));
    arrange(
      list.tBodies[0],
      [...rows.values()].map(({ node }) => node),
    );
    const links = element("div", {}, pager(page));
    if (!links.isEqualNode(pages)) {
      fill(pages, ...links.childNodes);
    }
    arrange(content, page.total === 0 ? [welcome] : [list, pages]);
    return page.items.some((job) => job.finishedAt === null) ? 700 : 2500;
  }

  const welcome = demoOffer(actionProblem);
  await refresh();
  void keepPolling(pollProblem, signal, refresh);
}

/**
 * Makes these the parent's children, without moving those that stay, which would lose their focus.
 * @param {Element} parent
 * @param {Element[]} children
 */
function arrange(parent, children) {
  [...parent.children].filter((child) => !children.includes(child)).forEach((child) => child.remove());
  for (const [index, child] of children.entries()) {
    if (parent.children[index] !== child) {
      parent.insertBefore(child, parent.children[index] ?? null);
    }
  }
}

/**
 * @param {Job} job
 * @param {HTMLElement} problem
 */
function jobRow(job, problem) {
  const { status, progress, cancel, update } = liveStatus(job, problem);
  const node = tableRow(headings, [
    element("a", { href: `#/jobs/${job.id}`, class: "id" }, job.id),
    job.name && element("span", { class: "name" }, job.name),
    capitalised(inWords(job.kind)),
    moment(job.createdAt),
    element("div", {}, status, progress),
    cancel,
  ]);
  return { node, update };
}

/** @param {HTMLElement} problem */
function demoOffer(problem) {
  async function runDemo() {
    /** @type {Job} */
    const job = await post("jobs/demo?pipeline=matched");
    location.hash = `#/jobs/${job.id}`;
  }

  return element(
    "section",
    { class: "panel" },
    element("p", {}, "There are no jobs yet. ", purpose),
    element("p", {}, "The demo searches simulated H1 and L1 data that hold one signal. It takes a few seconds."),
    row(actionButton("Run the demo", problem, runDemo, { class: "primary" }), link("#/data", "Add your own data")),
  );
}
