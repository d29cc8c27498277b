import { currentAddress, withQuery } from "../address.js";
import { upload } from "../api.js";
import { element, field, row, select } from "../dom.js";
import { pressing, problemBox } from "../problems.js";
import { count } from "../wording.js";

/** @import { Dataset, Table } from "../types.js" */

/** @type {Record<string, string>} */
export const tableKinds = {
  response: "Detector response",
  asd: "Noise curve (ASD)",
  calibration: "Calibration envelope",
  lines: "Known lines",
  segments: "Segment list",
  limits: "Published limit",
};

const strainFacts = { detector: "Detector", channel: "Channel", sampleRate: "Sample rate (Hz)", gpsStart: "GPS start" };

/**
 * A dataset is opened after its upload, and a table is announced.
 * @param {AbortSignal} signal
 * @param {() => Promise<unknown>} onTableAdded
 */
export function uploadForm(signal, onTableAdded) {
  const file = element("input", { type: "file", required: true });
  const kind = select([["", "Strain or spectrum"], ...Object.entries(tableKinds)]);
  const name = element("input", { autocomplete: "off" });
  const inputs = Object.entries(strainFacts).map(([parameter, label]) => ({ parameter, label, input: element("input", { autocomplete: "off" }) }));
  const details = element(
    "details",
    {},
    element("summary", {}, "Details that the file may lack"),
    element("div", { class: "grid" }, ...inputs.map(({ label, input }) => field(label, input))),
  );
  const submit = element("button", { class: "primary" }, "Upload");
  const progress = element("progress", { max: "1", hidden: true, "aria-label": "Progress of the upload" });
  const [status, problem] = [element("span", { role: "status" }), problemBox()];

  const followKind = () => (details.hidden = kind.value !== "");
  kind.addEventListener("change", followKind);
  kind.value = Object.keys(tableKinds).find((known) => known === currentAddress().query.get("kind")) ?? "";
  followKind();

  /** @param {number} share */
  function showProgress(share) {
    progress.hidden = share === 1;
    progress.value = share;
    status.textContent = share === 1 ? "Reading the file…" : "Uploading…";
  }

  /** @param {File} chosen */
  async function send(chosen) {
    const label = name.value.trim();
    if (kind.value === "") {
      const given = Object.fromEntries(inputs.map(({ parameter, input }) => [parameter, input.value.trim()]));
      /** @type {Dataset} */
      const dataset = await upload(withQuery("datasets", { name: label, ...given }), chosen, showProgress);
      signal.throwIfAborted();
      location.hash = `#/data/${dataset.id}`;
    } else {
      /** @type {Table} */
      const table = await upload(withQuery("tables", { kind: kind.value, name: label }), chosen, showProgress);
      status.textContent = `Added a table of ${count(table.rows, "row")}.`;
      file.value = name.value = "";
      await onTableAdded();
    }
  }

  const form = element(
    "form",
    { class: "form", "aria-label": "Upload a file" },
    field("File (HDF5, GWF, NumPy or text)", file),
    row(field("It holds", kind), field("Name (optional)", name)),
    details,
    row(submit, progress, status),
    problem,
  );
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const chosen = file.files?.[0];
    if (chosen) {
      await pressing(submit, problem, () => send(chosen));
    }
    if (problem.textContent) {
      progress.hidden = true;
      status.textContent = "";
      details.open ||= inputs.some(({ parameter }) => problem.textContent?.includes(parameter));
    }
  });
  return form;
}
