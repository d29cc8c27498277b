import { get } from "../api.js";
import { sourceTabs } from "../data/sources.js";
import { element, field, fill, folded, heading, note } from "../dom.js";
import { group, numberField, selectField, textField } from "./controls.js";
import { JobForm } from "./jobform.js";

/** @import { Visit } from "../types.js" */

/** @type {import("./jobform.js").JobKind} */
const fileImport = {
  route: () => "datasets/import",
  isComplete: (values) => "paths" in values,
  emptyRequest: () => ({ paths: [] }),
};

const withoutRoots = "Imports are off. Start the service with Lpsd__ImportRoots__0 set to the folder of your data.";

/** @param {Visit} visit */
export async function showImport({ root, signal }) {
  /** @type {{ importsEnabled: boolean }} */
  const { importsEnabled } = await get("about", signal);
  const paths = element("textarea", { name: "paths", rows: "3", spellcheck: "false", "data-type": "lines" });
  const details = group(
    "For files that do not say, or hold several",
    textField("Detector", "detector"),
    textField("Channel", "channel"),
    numberField("Sample rate (Hz)", "sampleRate"),
    textField("GPS start", "gpsStart"),
  );
  const checks = group(
    "Large files",
    selectField(
      "Check their samples",
      "readSamples",
      [
        ["", "In each job"],
        ["true", "Now"],
      ],
      "boolean",
    ),
  );
  const fields = [field("Files, folders or globs, one a line", paths), folded("More settings", details, checks)];
  fill(
    root,
    heading("Import files"),
    sourceTabs(),
    note("Files on the service's machine are read where they lie, as one dataset for each detector."),
    importsEnabled ? new JobForm(fileImport, signal).open(fields) : element("p", { class: "panel" }, withoutRoots),
  );
}
