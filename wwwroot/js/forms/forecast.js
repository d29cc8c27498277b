import { getAll } from "../api.js";
import { element, fill, folded, heading, link, note } from "../dom.js";
import { alternatives, group, numberField, onlyWhere, selectField, textField } from "./controls.js";
import {
  coherenceField,
  detectorBoxes,
  detectorNames,
  haloFields,
  limitMethodField,
  modelField,
  segmentListBoxes,
  tableField,
} from "./fields.js";
import { JobForm } from "./jobform.js";

/** @import { Table, Visit } from "../types.js" */
/** @import { Values } from "./values.js" */

/** @param {HTMLElement} part */
const forPaper = (part) => onlyWhere("pipeline", ["paper"], part);

/** @param {Values} values */
const chosenIn = (values) => values.chosen?.split(",") ?? [];

/** @type {import("./jobform.js").JobKind} */
const forecast = {
  route: () => "jobs/forecast",
  isComplete: (values) =>
    chosenIn(values).every((name) => `detectors.${name}.durations` in values || `detectors.${name}.segments` in values),

  // A detector that is ticked and left empty is refused, and not dropped in silence.
  emptyRequest: (values) => ({ detectors: Object.fromEntries(chosenIn(values).map((name) => [name, {}])) }),
};

/** @param {Visit} visit */
export async function showForecast({ root, signal }) {
  /** @type {Table[]} */
  const tables = await getAll("tables", signal);

  // The request names detectors by their entries, so these boxes are no field of it.
  const chosen = detectorBoxes("chosen");
  chosen.querySelectorAll("input").forEach((box) => delete box.dataset.type);
  const fields = [
    alternatives(
      "Search",
      "pipeline",
      [
        ["matched", "Matched search", "Its limits depend on when the data lie, so give segment lists if you can."],
        ["paper", "The paper's search", "Each segment must hold a section of Q/f seconds."],
      ],
      "text",
    ),
    group("Dark matter", modelField("search.model")),
    group(
      "Band",
      numberField("fMin (Hz)", "spectrum.fMin", "10"),
      numberField("fMax (Hz)", "spectrum.fMax", "5000"),
      forPaper(numberField("Q", "spectrum.q", "1000000")),
    ),
    chosen,
    ...detectorNames.map((name) => onlyWhere("chosen", [name], planFields(name, tables))),
    folded("More settings", limitFields(), group("Halo", ...haloFields("search."))),
  ];
  const uploads = element(
    "span",
    {},
    link("#/data?kind=asd", "noise curves"),
    " and ",
    link("#/data?kind=segments", "segment lists"),
  );
  fill(
    root,
    heading("Forecast"),
    note("The limits that a search would expect, without any strain. For a real run, upload its ", uploads, "."),
    new JobForm(forecast, signal).open(fields, { chosen: "H1,L1" }),
  );
}

const limitFields = () =>
  group(
    "Limits",
    numberField("Confidence level", "search.confidenceLevel", "0.95"),
    numberField("Shortest segment (s)", "minDuration"),
    onlyWhere("pipeline", ["matched"], coherenceField()),
    forPaper(numberField("Overlap", "spectrum.overlap", "0.8")),
    forPaper(limitMethodField()),
  );

/**
 * @param {string} detector
 * @param {Table[]} tables
 */
function planFields(detector, tables) {
  const prefix = `detectors.${detector}`;
  return group(
    `Data of ${detector}`,
    textField("Segments' lengths (s)", `${prefix}.durations`, "such as 86400 3600", "numbers"),
    segmentListBoxes(tables, "Segment lists", `${prefix}.segments`),
    tableField(tables, "asd", `${prefix}.asd`, "Like O3"),
    tableField(tables, "response", `${prefix}.response`),
    selectField("Run of that response", `${prefix}.run`, [
      ["", "By the times, or O3"],
      ["O3", "O3"],
      ["O4", "O4"],
    ]),
    tableField(tables, "calibration", `${prefix}.calibration`, "None"),
  );
}
