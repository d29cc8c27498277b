import { getAll } from "../api.js";
import { sourceTabs } from "../data/sources.js";
import { fill, folded, heading, note } from "../dom.js";
import { group, numberField, onlyWhere, selectField, textField } from "./controls.js";
import { detectorBoxes, detectorNames, haloFields, modelField, segmentListBoxes, tableField } from "./fields.js";
import { JobForm } from "./jobform.js";

/** @import { Table, Visit } from "../types.js" */

/** @type {import("./jobform.js").JobKind} */
const simulation = {
  route: () => "jobs/simulation",
  isComplete: (values) => "injections.0.frequency" in values === "injections.0.coupling" in values,
  emptyRequest: () => ({ detectors: [] }),
};

/** @param {Visit} visit */
export async function showSimulation({ root, signal }) {
  /** @type {Table[]} */
  const tables = await getAll("tables", signal);
  const ofDetectors = detectorNames.map((name) => onlyWhere("detectors", [name], detectorFields(name, tables)));
  const fields = [
    detectorBoxes("detectors"),
    noiseFields(),
    signalFields(),
    folded("More settings", ...disturbanceFields(), group("Halo", ...haloFields("")), ...ofDetectors),
  ];
  fill(
    root,
    heading("Simulate strain"),
    sourceTabs(),
    note("Seeded Gaussian noise, with a signal if you give one. It is ready at once, and takes no disk."),
    new JobForm(simulation, signal).open(fields, { detectors: "H1,L1" }),
  );
}

const noiseFields = () =>
  group(
    "Noise",
    numberField("Duration (s)", "duration", "1024"),
    numberField("Segments", "segments", "1"),
    numberField("Sample rate (Hz)", "sampleRate", "4096"),
    numberField("Seed", "seed", "1"),
    textField("GPS start", "gpsStart", "by the seed"),
    numberField("White ASD (1/√Hz)", "whiteAsd", "like O3 instead"),
  );

const signalFields = () =>
  group(
    "Signal (optional)",
    modelField("model"),
    numberField("Frequency (Hz)", "injections.0.frequency", "such as 123.4"),
    numberField("Coupling", "injections.0.coupling", "such as 5e-18"),
    selectField("Shape", "injections.0.shape", [
      ["", "The halo's line"],
      ["tone", "A tone"],
    ]),
    selectField(
      "Power",
      "injections.0.randomPower",
      [
        ["", "Exactly the mean"],
        ["true", "Random, as in nature"],
      ],
      "boolean",
    ),
  );

const disturbanceFields = () => [
  group(
    "Glitches",
    numberField("Interval (s)", "glitches.0.interval", "none"),
    numberField("Lowest SNR", "glitches.0.minSnr", "10"),
    numberField("Highest SNR", "glitches.0.maxSnr", "100"),
  ),
  group(
    "An instrumental line",
    numberField("Its frequency (Hz)", "lines.0.frequency", "none"),
    numberField("Its amplitude (strain)", "lines.0.amplitude"),
  ),
  group(
    "Drift of the noise",
    numberField("Share of its amplitude", "drift.amplitude", "none"),
    numberField("Period (s)", "drift.period", "3600"),
  ),
];

/**
 * @param {string} detector
 * @param {Table[]} tables
 */
const detectorFields = (detector, tables) =>
  group(
    `Tables for ${detector}`,
    tableField(tables, "asd", `tables.${detector}.asd`, "None"),
    tableField(tables, "response", `tables.${detector}.response`),
    segmentListBoxes(tables, "Only at these times", `tables.${detector}.segments`),
  );
