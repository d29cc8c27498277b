import { changeQuery, listInQuery } from "../address.js";
import { getAll } from "../api.js";
import { choice, element, fill, link, note } from "../dom.js";
import { problemBox, reporting } from "../problems.js";
import { capitalised, moment } from "../wording.js";
import { columnFormats, showDownloads } from "./downloads.js";
import { Plot } from "./plot.js";
import { bandInAddress, zoomControls } from "./zoom.js";

/** @import { Job, Table } from "../types.js" */

/** @type {import("./results.js").TabView} */
export async function showLimits({ job, root, downloads, signal }) {
  const path = `jobs/${job.id}/limits`;
  const plot = new Plot(signal);
  const [choices, problem] = [element("div"), problemBox()];
  const overlays = element("details", {}, element("summary", {}, "Overlay other limits"), choices, problem);
  fill(root, plot.problem, plot.figure, zoomControls(plot, job), overlays);

  const boxes = () => [...choices.querySelectorAll("input")];
  const tickChosen = () => boxes().forEach((box) => (box.checked = listInQuery("overlay").includes(box.value)));
  choices.addEventListener("change", () => changeQuery({ overlay: boxes().filter((box) => box.checked).map((box) => box.value).join(",") }));
  overlays.addEventListener("toggle", () => overlays.open && reporting(problem, async () => {
    fill(choices, ...(await overlayChoices(job, signal)));
    tickChosen();
  }));
  overlays.open = listInQuery("overlay").length > 0;

  return () => {
    const query = { ...bandInAddress(), overlay: listInQuery("overlay").join(",") };
    tickChosen();
    void plot.show(path, query, "The upper limit on the coupling against frequency and mass");
    showDownloads(downloads, path, [...columnFormats, "axionlimits", "hepdata"], bandInAddress(), query);
  };
}

/**
 * @param {Job} own
 * @param {AbortSignal} signal
 */
async function overlayChoices(own, signal) {
  /** @type {[Table[], Job[], Job[]]} */
  const [tables, searches, forecasts] = await Promise.all([
    getAll("tables?kind=limits", signal),
    getAll("jobs?status=succeeded&kind=search", signal),
    getAll("jobs?status=succeeded&kind=forecast", signal),
  ]);
  const jobs = [...forecasts, ...searches].filter((job) => job.id !== own.id);
  const boxes = [
    ...tables.map((table) => choice({ type: "checkbox", value: table.id }, table.name ?? table.id, element("small", {}, "Published curve"))),
    ...jobs.map((job) => choice({ type: "checkbox", value: job.id }, job.name ?? job.id, element("small", {}, `${capitalised(job.kind)}, ${moment(job.createdAt)}`))),
  ];
  return [
    boxes.length > 0 && element("div", { class: "choices" }, ...boxes),
    note("Other searches and forecasts are listed here, as are published curves once you ", link("#/data?kind=limits", "upload them"), "."),
  ];
}
