import { currentAddress } from "../address.js";
import { getAll } from "../api.js";
import { byDetectorAndTime, extentOf, titleOf } from "../data/naming.js";
import { element, fill, folded, heading, link, note } from "../dom.js";
import { BandAdvice } from "./advice.js";
import { alternatives, group, listBox, numberField, onlyWhere, selectField, textField } from "./controls.js";
import { coherenceField, haloFields, limitMethodField, modelField, segmentListBoxes, tableField } from "./fields.js";
import { JobForm } from "./jobform.js";

/** @import { Dataset, Table, Visit } from "../types.js" */

// Each kind of job by the end of its route.
const [matched, paper, spectrum, cross] = ["matched-search", "search", "spectrum", "cross-spectrum"];

/** @typedef {(part: HTMLElement) => HTMLElement} Scope */

/** @type {(...kinds: string[]) => Scope} */
const onlyFor =
  (...kinds) =>
  (part) =>
    onlyWhere("kind", kinds, part);
const [forSearches, forSections, forPaper] = [onlyFor(matched, paper), onlyFor(paper, spectrum, cross), onlyFor(paper)];

/** @param {Visit} visit */
export async function showSearch({ root, signal }) {
  /** @type {[Dataset[], Table[]]} */
  const [datasets, tables] = await Promise.all([getAll("datasets", signal), getAll("tables", signal)]);
  const offer = [link("#/data", "Add strain"), " or ", link("#/simulation", "simulate some"), " first."];
  fill(
    root,
    heading("New search"),
    datasets.length === 0
      ? note("There is nothing to search yet. ", ...offer)
      : searchForm(datasets.sort(byDetectorAndTime), tables, signal),
  );

  // Those that the address names may lie far down the list.
  const first = root.querySelector(".choices :checked")?.parentElement;
  first?.parentElement?.scrollTo(0, first.offsetTop - first.parentElement.offsetTop);
}

/**
 * @param {Dataset[]} datasets
 * @param {Table[]} tables
 * @param {AbortSignal} signal
 */
function searchForm(datasets, tables, signal) {
  const names = [...new Set(datasets.map((dataset) => dataset.detector))];
  const ofDetectors = names.map((name) => {
    const ids = datasets.filter((dataset) => dataset.detector === name).map((dataset) => dataset.id);
    return onlyWhere("datasets", ids, detectorFields(name, tables));
  });
  const [band, sections] = [bandFields(), sectionFields()];

  function adjust() {
    const data = new FormData(form.node);
    const chosen = datasets.filter((dataset) => data.getAll("datasets").includes(dataset.id));
    band.disabled = sections.disabled = chosen.some((dataset) => dataset.spectrum);
    advice.follow(chosen, data.get("kind") !== matched);
  }

  const form = new JobForm(
    {
      route: ({ kind }) => `jobs/${kind}`,
      isComplete: (values) => "datasets" in values,
      emptyRequest: () => ({ datasets: [] }),
      adjust,
    },
    signal,
  );
  const advice = new BandAdvice(form.node, () => {
    band.querySelector("input")?.focus();
    form.followValues();
  });

  // Only the paper's search takes a Q, or a finished spectrum.
  const { query } = currentAddress();
  const named = query.get("datasets") ?? (datasets.length === 1 ? datasets[0].id : "");
  const needsPaper =
    query.has("spectrum.q") || datasets.some((dataset) => dataset.spectrum && named.includes(dataset.id));
  return form.open(
    [
      datasetChoices(datasets),
      kindChoices(),
      forSearches(group("Dark matter", modelField("search.model"))),
      band,
      advice.node,
      folded(
        "More settings",
        timeFields(),
        forSections(sections),
        forSearches(limitFields()),
        forSearches(group("Halo", ...haloFields("search."))),
        ...ofDetectors,
      ),
    ],
    { datasets: named, kind: needsPaper ? paper : matched },
  );
}

/** @param {Dataset[]} datasets */
function datasetChoices(datasets) {
  const boxes = datasets.map((dataset) =>
    listBox(
      "datasets",
      dataset.id,
      titleOf(dataset),
      element("small", {}, [extentOf(dataset), dataset.name].filter(Boolean).join(" · ")),
    ),
  );
  return element("fieldset", {}, element("legend", {}, "Datasets"), element("div", { class: "choices" }, ...boxes));
}

const kindChoices = () =>
  alternatives("Compute", "kind", [
    [matched, "Matched search", "For limits and candidates. It needs no setting, and removes glitches."],
    [paper, "The paper's search", "To reproduce the paper, or to see each segment's spectrum."],
    [spectrum, "Spectra only", "A logarithmic spectrum of each segment."],
    [cross, "Cross-spectrum", "The coherence of two datasets."],
  ]);

const bandFields = () =>
  group(
    "Band",
    numberField("fMin (Hz)", "spectrum.fMin"),
    numberField("fMax (Hz)", "spectrum.fMax"),
    forSections(numberField("Q", "spectrum.q")),
    onlyFor(
      paper,
      spectrum,
    )(
      selectField(
        "Glitches",
        "gating",
        [
          ["", "Leave in"],
          ["true", "Gate out"],
        ],
        "boolean",
      ),
    ),
  );

const timeFields = () =>
  group("Times", textField("From GPS", "gpsStart", "the start"), textField("Until GPS", "gpsEnd", "the end"));

const sectionFields = () =>
  group(
    "Spectrum",
    numberField("Overlap", "spectrum.overlap", "0.8"),
    numberField("Window β", "spectrum.windowBeta", "30"),
    selectField("Method", "spectrum.method", [
      ["", "Zero suppression"],
      ["bandApproximation", "Band approximation"],
      ["direct", "Direct sum"],
    ]),
  );

const limitFields = () =>
  group(
    "Limits and candidates",
    numberField("Confidence level", "search.confidenceLevel", "0.95"),
    numberField("Threshold (σ)", "search.candidateSigma", "5"),
    onlyFor(matched)(coherenceField()),
    forPaper(limitMethodField()),
    forPaper(numberField("Monte Carlo bins", "search.toyBins", "0")),
  );

/**
 * @param {string} detector
 * @param {Table[]} tables
 */
function detectorFields(detector, tables) {
  const prefix = `detectors.${detector}`;
  return group(
    `Settings for ${detector}`,
    forSearches(tableField(tables, "response", `${prefix}.response`)),
    forSearches(tableField(tables, "calibration", `${prefix}.calibration`, "None")),
    forSearches(tableField(tables, "lines", `${prefix}.lines`)),
    textField("Valid band (Hz)", `${prefix}.validBand`, "such as 10 5000", "numbers"),
    segmentListBoxes(tables, "Use only these times", `${prefix}.segments`),
    segmentListBoxes(tables, "Leave out these times", `${prefix}.vetoes`),
  );
}
