import { withQuery } from "../address.js";
import { get, request } from "../api.js";
import { button, element, facts, fill, heading, longTable, row, warningList } from "../dom.js";
import { actionButton, problemBox } from "../problems.js";
import { capitalised, count, duration, grouped, rounded } from "../wording.js";
import { titleOf } from "./naming.js";

/** @import { Dataset, Segment, Visit } from "../types.js" */

/** @param {Visit} visit */
export async function showDataset({ root, id, signal }) {
  /** @type {Dataset} */
  const dataset = await get(`datasets/${id}`, signal);
  const problem = problemBox();
  const search = () => (location.hash = withQuery("#/search", { datasets: dataset.id }));

  async function remove() {
    if (confirm(`Delete the dataset ${dataset.name ?? titleOf(dataset)}? This cannot be undone.`)) {
      await request(`datasets/${id}`, { method: "DELETE" });
      location.hash = "#/data";
    }
  }

  fill(
    root,
    heading(dataset.name ?? titleOf(dataset)),
    facts([
      ["Detector and start", titleOf(dataset)],
      ["Sample rate", `${dataset.sampleRate} Hz`],
      ["Duration", dataset.duration > 0 && duration(dataset.duration)],
      [
        "Source",
        dataset.spectrum ? "Finished spectrum" : capitalised(dataset.source.replace("gwosc", "GWOSC's archive")),
      ],
      ["Id", element("span", { class: "id" }, dataset.id)],
    ]),
    warningList(dataset.warnings),
    row(button("Search this dataset", search, { class: "primary" }), actionButton("Delete dataset", problem, remove)),
    problem,
    element("h2", {}, `${count(dataset.segments.length, "segment")} without gaps`),
    dataset.duration > 0 && timeline(dataset.segments),
    longTable("Segments", ["GPS start", "Duration (s)", "Samples"], dataset.segments, (segment) => [
      String(segment.gpsStart),
      String(rounded(segment.duration, 10)),
      grouped(segment.samples),
    ]),
  );
}

/** @param {Segment[]} segments In order of time. */
function timeline(segments) {
  const [first, last] = [segments[0], segments[segments.length - 1]];
  const span = last.gpsStart + last.duration - first.gpsStart;
  const strip = element("div", {
    class: "timeline",
    role: "img",
    "aria-label": "The segments in time, with the gaps between them",
  });
  for (const segment of segments) {
    const bar = strip.appendChild(element("span"));
    bar.style.left = `${(100 * (segment.gpsStart - first.gpsStart)) / span}%`;
    bar.style.width = `${(100 * segment.duration) / span}%`;
  }
  const ends = [`GPS ${first.gpsStart}`, `${duration(span)} later`].map((text) => element("small", {}, text));
  return element("div", {}, strip, element("div", { class: "row spread" }, ...ends));
}
