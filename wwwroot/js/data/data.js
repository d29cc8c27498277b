import { currentAddress, withQuery } from "../address.js";
import { get, getAll, request } from "../api.js";
import { element, fill, heading, link, longTable, note, table, tableRow } from "../dom.js";
import { pager, pageSize } from "../paging.js";
import { actionButton, problemBox } from "../problems.js";
import { duration, grouped } from "../wording.js";
import { tableKinds, uploadForm } from "./upload.js";

/** @import { Dataset, Page, Table, Visit } from "../types.js" */

/** @param {Visit} visit */
export async function showData({ root, signal }) {
  const [datasets, tables, problem] = [element("div"), element("div"), problemBox()];

  async function listDatasets() {
    /** @type {Page<Dataset>} */
    const page = await get(withQuery("datasets", { limit: pageSize, offset: currentAddress().query.get("offset") }), signal);
    const headings = ["Name", "Detector", "GPS start", "Duration", "Segments", "Sample rate"];
    const rows = page.items.map((dataset) => tableRow(headings, [
      element("span", { class: "name" }, link(`#/data/${dataset.id}`, dataset.name ?? dataset.id)),
      dataset.detector,
      String(dataset.gpsStart),
      duration(dataset.duration),
      grouped(dataset.segments.length),
      `${dataset.sampleRate} Hz`,
    ]));
    fill(datasets, page.total === 0 ? note("None yet.") : table("Datasets", headings, rows), pager(page));
  }

  /** @param {Table} item */
  async function deleteTable(item) {
    if (confirm(`Delete the table ${item.name ?? item.id}? This cannot be undone.`)) {
      await request(`tables/${item.id}`, { method: "DELETE" });
      await listTables();
    }
  }

  async function listTables() {
    /** @type {Table[]} */
    const items = await getAll("tables", signal);
    const list = longTable("Tables", ["Name", "Kind", "Rows", "Id", ""], items, (item) => [
      element("span", { class: "name" }, item.name),
      tableKinds[item.kind] ?? item.kind,
      grouped(item.rows),
      element("span", { class: "id" }, item.id),
      actionButton("Delete", problem, () => deleteTable(item), { class: "quiet", "aria-label": `Delete table ${item.name ?? item.id}` }),
    ]);
    fill(tables, items.length === 0 ? note("None yet. A search needs none for H1 and L1.") : list);
  }

  fill(root, heading("Data"), uploadForm(signal, listTables), element("h2", {}, "Datasets"), datasets, element("h2", {}, "Tables"), problem, tables);
  await Promise.all([listDatasets(), listTables()]);
}
