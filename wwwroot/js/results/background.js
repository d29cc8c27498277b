import { changeQuery, currentAddress, withQuery } from "../address.js";
import { get } from "../api.js";
import { element, field, fill } from "../dom.js";
import { actionButton, problemBox } from "../problems.js";
import { resolved } from "../wording.js";
import { frequencyAt, logWidth } from "./band.js";
import { listFormats, showDownloads } from "./downloads.js";
import { Plot } from "./plot.js";
import { segmentChooser, segmentOptions } from "./segments.js";
import { bandInAddress } from "./zoom.js";

/** @import { Band } from "../types.js" */

/** @type {import("./results.js").TabView} */
export async function showBackground({ job, root, downloads, signal }) {
  const segment = segmentChooser(await segmentOptions(job.id, signal));
  const path = () => `jobs/${job.id}/spectra/${segment.follow()}/windows`;
  const plot = new Plot(signal);
  const problem = problemBox();
  const frequency = element("input", { inputmode: "decimal", class: "short", autocomplete: "off" });
  const centreOf = (/** @type {Band} */ band) => resolved(frequencyAt(band, 0.5), logWidth(band) / 3000);
  plot.area.hidden = true;
  plot.onDrawn = (frame) => (frequency.value = currentAddress().query.get("near") ?? String(centreOf(frame)));

  /** @param {number} direction */
  async function step(direction) {
    const { frame } = plot;
    if (frame !== null) {
      // Windows overlap, so those that touch this one include its neighbours.
      /** @type {{ items: Band[] }} */
      const { items } = await get(withQuery(path(), { fMin: frame.fMin, fMax: frame.fMax }), signal);
      const distances = items.map((item) => Math.abs(centreOf(item) - centreOf(frame)));
      const neighbour = items[distances.indexOf(Math.min(...distances)) + direction];
      changeQuery(neighbour ? { near: centreOf(neighbour) } : {});
    }
  }

  const form = element(
    "form",
    { class: "row fields" },
    segment.node,
    field("Window near (Hz)", frequency),
    element("button", {}, "Show"),
    actionButton("←", problem, () => step(-1), { "aria-label": "Previous window", title: "Previous window" }),
    actionButton("→", problem, () => step(1), { "aria-label": "Next window", title: "Next window" }),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    changeQuery({ near: frequency.value.trim() });
  });
  fill(root, form, problem, plot.problem, plot.figure);

  return () => {
    const near = currentAddress().query.get("near");
    const query = near ? { fMin: near, fMax: near } : bandInAddress();
    void plot.show(path(), query, "One window of the background fit with its knots, and the histogram of its residuals");
    showDownloads(downloads, path(), listFormats, {}, query);
  };
}
