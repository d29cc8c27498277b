import { sourceTabs } from "../data/sources.js";
import { fill, heading, note } from "../dom.js";
import { group, numberField, textField } from "./controls.js";
import { detectorBoxes } from "./fields.js";
import { JobForm } from "./jobform.js";

/** @type {import("./jobform.js").JobKind} */
const listing = {
  route: () => "datasets/gwosc",
  isComplete: (values) => "run" in values,
  emptyRequest: () => ({ detectors: [] }),
};

/** @param {import("../types.js").Visit} visit */
export async function showArchive({ root, signal }) {
  const strain = group(
    "Strain",
    textField("Run", "run", "such as O3a"),
    numberField("Sample rate (Hz)", "sampleRate", "16384, or 4096"),
    textField("From GPS", "gpsStart", "the run's start"),
    textField("Until GPS", "gpsEnd", "the run's end"),
  );
  fill(
    root,
    heading("List a run of GWOSC"),
    sourceTabs(),
    note("This fetches only lists of files and times. A search then downloads each file when it needs it."),
    new JobForm(listing, signal).open([strain, detectorBoxes("detectors")], { detectors: "H1,L1" }),
  );
}
