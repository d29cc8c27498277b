import { changeQuery, listInQuery } from "../address.js";
import { getAll } from "../api.js";
import { couplingOf } from "../coupling.js";
import { choice, element, fill, folded, link, note, warningList } from "../dom.js";
import { problemBox, reporting } from "../problems.js";
import { capitalised, inWords, moment } from "../wording.js";
import { columnFormats, showDownloads } from "./downloads.js";
import { Plot } from "./plot.js";
import { bandInAddress, zoomControls } from "./zoom.js";

/** @import { Job, Table } from "../types.js" */

/** @type {import("./results.js").TabView} */
export async function showLimits({ job, root, downloads, signal }) {
  const path = `jobs/${job.id}/limits`;
  const plot = new Plot(signal);
  const overlays = overlayChooser(job, signal);
  const caveats =
    job.limitWarnings.length > 0 &&
    element(
      "aside",
      { "aria-label": "Warnings on these limits" },
      element("h2", {}, "Read with these limits"),
      warningList(job.limitWarnings),
    );
  const controls = element("div", {}, zoomControls(plot, job), overlays.node);
  fill(root, plot.problem, element("div", { class: caveats && "with-caveats" }, plot.figure, caveats, controls));

  return () => {
    const query = { ...bandInAddress(), overlay: listInQuery("overlay").join(",") };
    overlays.follow();
    void plot.show(path, query, "The upper limit on the coupling against frequency and mass");
    showDownloads(downloads, path, [...columnFormats, "axionlimits", "hepdata"], bandInAddress(), query);
  };
}

/**
 * Boxes for the overlays in the address. They are loaded when they are opened.
 * @param {Job} job
 * @param {AbortSignal} signal
 */
function overlayChooser(job, signal) {
  const [choices, problem] = [element("div"), problemBox()];
  const node = folded("Overlay other limits", choices, problem);
  const boxes = () => [...choices.querySelectorAll("input")];
  const follow = () => boxes().forEach((box) => (box.checked = listInQuery("overlay").includes(box.value)));

  function choose() {
    const ticked = boxes().filter((box) => box.checked);
    changeQuery({ overlay: ticked.map((box) => box.value).join(",") });
  }

  async function load() {
    fill(choices, ...(await overlayChoices(job, signal)));
    follow();
  }

  choices.addEventListener("change", choose);
  node.addEventListener("toggle", () => node.open && reporting(problem, load));
  node.open = listInQuery("overlay").length > 0;
  return { node, follow };
}

/**
 * @param {Job | Table} source
 * @param {string} description
 */
const overlayBox = ({ id, name }, description) =>
  choice({ type: "checkbox", value: id }, name ?? id, element("small", {}, description));

/**
 * @param {Job} own
 * @param {AbortSignal} signal
 */
async function overlayChoices(own, signal) {
  /** @type {[Table[], Job[], Job[], Job[]]} */
  const [tables, searches, matched, forecasts] = await Promise.all([
    getAll("tables?kind=limits", signal),
    getAll("jobs?status=succeeded&kind=search", signal),
    getAll("jobs?status=succeeded&kind=matchedSearch", signal),
    getAll("jobs?status=succeeded&kind=forecast", signal),
  ]);
  const jobs = [...forecasts, ...matched, ...searches].filter(
    (job) => job.id !== own.id && couplingOf(job.summary).model === couplingOf(own.summary).model,
  );
  const boxes = [
    ...tables.map((table) => overlayBox(table, "Published curve")),
    ...jobs.map((job) => overlayBox(job, `${capitalised(inWords(job.kind))}, ${moment(job.createdAt)}`)),
  ];
  return [
    boxes.length > 0 && element("div", { class: "choices" }, ...boxes),
    note(
      "Other searches and forecasts are listed here, as are published curves once you ",
      link("#/data?kind=limits", "upload them"),
      ".",
    ),
  ];
}
