import { getAll, request } from "../api.js";
import { element, fill, heading, link, longTable, note } from "../dom.js";
import { actionButton, problemBox } from "../problems.js";
import { duration, grouped } from "../wording.js";
import { byDetectorAndTime, titleOf } from "./naming.js";
import { sourceTabs } from "./sources.js";
import { tableKinds, UploadForm } from "./upload.js";

/** @import { Dataset, Table, Visit } from "../types.js" */

const datasetHeadings = ["Detector and start", "Duration", "Segments", "Sample rate", "Name"];
const tableHeadings = ["Name", "Kind", "Rows", "Id", ""];

/** @param {Visit} visit */
export async function showData({ root, signal }) {
  const [datasets, tables, problem] = [element("div"), element("div"), problemBox()];

  async function listTables() {
    /** @type {Table[]} */
    const items = await getAll("tables", signal);
    const list = longTable("Tables", tableHeadings, items, (item) => tableCells(item, problem, listTables));
    fill(tables, items.length === 0 ? note("None yet. A search needs none for H1 and L1.") : list);
  }

  fill(
    root,
    heading("Data"),
    sourceTabs(),
    new UploadForm(signal, listTables).node,
    element("h2", {}, "Datasets"),
    datasets,
    element("h2", {}, "Tables"),
    problem,
    tables,
  );
  await Promise.all([listDatasets(datasets, signal), listTables()]);
}

/**
 * @param {HTMLElement} node
 * @param {AbortSignal} signal
 */
async function listDatasets(node, signal) {
  /** @type {Dataset[]} */
  const items = await getAll("datasets", signal);
  const list = longTable("Datasets", datasetHeadings, items.sort(byDetectorAndTime), datasetCells);
  fill(node, items.length === 0 ? note("None yet.") : list);
}

/** @param {Dataset} dataset */
function datasetCells(dataset) {
  const address = `#/data/${dataset.id}`;
  return [
    element("span", { class: "name" }, link(address, titleOf(dataset))),
    duration(dataset.duration),
    grouped(dataset.segments.length),
    `${dataset.sampleRate} Hz`,
    dataset.name && element("span", { class: "name" }, link(address, dataset.name)),
  ];
}

/**
 * @param {Table} item
 * @param {HTMLElement} problem
 * @param {() => Promise<void>} onDeleted
 */
function tableCells(item, problem, onDeleted) {
  const name = item.name ?? item.id;
  async function remove() {
    if (confirm(`Delete the table ${name}? This cannot be undone.`)) {
      await request(`tables/${item.id}`, { method: "DELETE" });
      await onDeleted();
    }
  }

  return [
    element("span", { class: "name" }, item.name),
    tableKinds[item.kind] ?? item.kind,
    grouped(item.rows),
    element("span", { class: "id" }, item.id),
    actionButton("Delete", problem, remove, { class: "quiet", "aria-label": `Delete table ${name}` }),
  ];
}
