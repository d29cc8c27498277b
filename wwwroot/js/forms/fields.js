// Fields that several forms share.

import { tableKinds } from "../data/upload.js";
import { element, row } from "../dom.js";
import { listBox, numberField, selectField } from "./controls.js";

/** @import { Table } from "../types.js" */
/** @import { Options } from "./controls.js" */

export const detectorNames = ["H1", "L1", "V1", "K1", "G1"];

/** @param {string} name */
export const modelField = (name) =>
  selectField("Model", name, [
    ["", "Scalar field"],
    ["darkPhotonB", "Dark photon, B"],
    ["darkPhotonBL", "Dark photon, B−L"],
    ["tensor", "Tensor field"],
  ]);

/** @param {string} prefix Of their names. */
export const haloFields = (prefix) => [
  numberField("Density (GeV/cm³)", `${prefix}localDensity`, "0.4"),
  numberField("Probable speed (km/s)", `${prefix}mostProbableSpeed`, "229"),
  numberField("Escape speed (km/s)", `${prefix}escapeSpeed`, "528"),
  numberField("Sun's speed (km/s)", `${prefix}observerSpeed`, "241"),
];

export const coherenceField = () =>
  selectField(
    "Power that detectors share",
    "search.coherent",
    [
      ["", "As suits the model"],
      ["true", "Use it"],
      ["false", "Leave it out"],
    ],
    "boolean",
  );

export const limitMethodField = () =>
  selectField("Limit method", "search.limitMethod", [
    ["", "CLs"],
    ["qmu", "qμ"],
  ]);

/** @param {string} name */
export const detectorBoxes = (name) =>
  element(
    "fieldset",
    {},
    element("legend", {}, "Detectors"),
    row(...detectorNames.map((detector) => listBox(name, detector, detector))),
  );

/**
 * @param {Table[]} tables
 * @param {string} kind
 * @returns {Options}
 */
const optionsOf = (tables, kind) =>
  tables.filter((table) => table.kind === kind).map((table) => [table.id, table.name ?? table.id]);

/**
 * Chooses one table.
 * @param {Table[]} tables
 * @param {string} kind
 * @param {string} name
 * @param {string} [without] What holds without one.
 */
export const tableField = (tables, kind, name, without = "Built in") =>
  selectField(tableKinds[kind], name, [["", without], ...optionsOf(tables, kind)]);

/**
 * Chooses any of the segment lists, if there are some.
 * @param {Table[]} tables
 * @param {string} legend
 * @param {string} name
 */
export function segmentListBoxes(tables, legend, name) {
  const boxes = optionsOf(tables, "segments").map(([id, text]) => listBox(name, id, text));
  return boxes.length > 0 && element("fieldset", { class: "field" }, element("legend", {}, legend), ...boxes);
}
