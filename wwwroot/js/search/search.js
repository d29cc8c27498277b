import { currentAddress, listInQuery, withQuery } from "../address.js";
import { getAll, post } from "../api.js";
import { button, choice, element, facts, field, fill, heading, link, note, row, warningList } from "../dom.js";
import { actionButton, pressing, problemBox, reporting } from "../problems.js";
import { latestOnly, pause } from "../timing.js";
import { bytes, count, duration, grouped } from "../wording.js";
import { curlCommand } from "./curl.js";
import { bandFields, datasetChoices, detectorFields, requestOf, searchFields, setValues, spectrumFields, valuesOf } from "./form.js";
import { suggest } from "./suggestion.js";

/** @import { Dataset, Estimate, Job, Table, Visit } from "../types.js" */

/** @param {Visit} visit */
export async function showSearch({ root, signal }) {
  /** @type {[Dataset[], Table[]]} */
  const [datasets, tables] = await Promise.all([getAll("datasets", signal), getAll("tables", signal)]);
  if (datasets.length === 0) {
    fill(root, heading("New search"), note("There is nothing to search yet. ", link("#/data", "Upload strain"), " first."));
    return;
  }

  // Those that the address names come first, where they are seen without scrolling.
  const named = new Set(listInQuery("datasets"));
  datasets.sort((a, b) => Number(named.has(b.id)) - Number(named.has(a.id)));

  const [band, spectrum, limits] = [bandFields(), spectrumFields(), searchFields()];
  const detectors = new Map([...new Set(datasets.map((dataset) => dataset.detector))].sort().map((name) => [name, detectorFields(name, tables)]));
  const [advice, cost, problem, command] = [note(), element("div", { role: "status" }), problemBox(), element("pre", { "aria-label": "curl command" })];
  const submit = element("button", { class: "primary" }, "Start job");
  const form = element(
    "form",
    { class: "form" },
    datasetChoices(datasets),
    band,
    advice,
    kindChoices(),
    field("Name (optional)", element("input", { name: "name", autocomplete: "off" })),
    element("details", {}, element("summary", {}, "More settings"), spectrum, limits, ...detectors.values()),
    cost,
    problem,
    row(submit),
    element("h2", {}, "The same with curl"),
    command,
    copyButton(command),
  );
  fill(root, heading("New search"), form);

  const nextSignal = latestOnly(signal);
  function chosenDatasets() {
    const ids = new Set(new FormData(form).getAll("datasets"));
    return datasets.filter((dataset) => ids.has(dataset.id));
  }

  /** The suggestion follows the choice of datasets, until the user types a value of their own. */
  let suggested = { "spectrum.fMin": "", "spectrum.fMax": "", "spectrum.q": "" };
  const holdsSuggestion = () => Object.entries(suggested).every(([name, value]) => (valuesOf(form)[name] ?? "") === value);
  const useSuggestion = button("Use these", () => {
    setValues(form, Object.entries(suggested));
    band.querySelector("input")?.focus();
    followValues();
  }, { class: "quiet" });

  function followDatasets() {
    const chosen = chosenDatasets();
    const wasSuggested = holdsSuggestion();
    band.disabled = spectrum.disabled = chosen.some((dataset) => dataset.spectrum);
    if (chosen.length === 0 || band.disabled) {
      fill(advice, band.disabled ? "A finished spectrum brings its own band and Q." : "Choose datasets, and a band and a Q that fit them are filled in.");
      return;
    }

    const { fMin, fMax, q, longest } = suggest(chosen);
    suggested = { "spectrum.fMin": String(fMin), "spectrum.fMax": String(fMax), "spectrum.q": String(q) };
    fill(advice, `Suggested: ${fMin} to ${fMax} Hz at Q = ${grouped(q)}. A section lasts Q/f, which is ${duration(q / fMin)} at ${fMin} Hz, and the longest segment lasts ${duration(longest)}. `, useSuggestion);
    if (wasSuggested || Object.keys(suggested).every((name) => !(name in valuesOf(form)))) {
      setValues(form, Object.entries(suggested));
    }
  }

  function followValues() {
    const chosen = chosenDatasets();
    limits.hidden = limits.disabled = valuesOf(form).kind !== "search";
    detectors.forEach((fields, name) => (fields.hidden = fields.disabled = limits.disabled || !chosen.some((dataset) => dataset.detector === name)));
    useSuggestion.hidden = holdsSuggestion();

    const values = valuesOf(form);
    const { path, body } = requestOf(values);
    command.textContent = curlCommand(path, body);
    const latest = nextSignal();
    void reporting(problem, async () => {
      await pause(250, latest);
      history.replaceState(null, "", withQuery("#/search", values));
      try {
        fill(cost, chosen.length > 0 && costOf(await post(`${path}/estimate`, body, latest)));
      } catch (error) {
        latest.throwIfAborted();
        fill(cost);
        throw error;
      }
    });
  }

  form.addEventListener("input", ({ target }) => {
    if (target instanceof HTMLInputElement && target.name === "datasets") {
      followDatasets();
    }
    followValues();
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    void pressing(submit, problem, async () => {
      const { path, body } = requestOf(valuesOf(form));
      /** @type {Job} */
      const job = await post(path, body);
      location.hash = `#/jobs/${job.id}`;
    });
  });

  setValues(form, [...(datasets.length === 1 ? Object.entries({ datasets: datasets[0].id }) : []), ...currentAddress().query]);
  followDatasets();
  followValues();
}

function kindChoices() {
  return element(
    "fieldset",
    {},
    element("legend", {}, "Compute"),
    choice({ type: "radio", name: "kind", value: "search", checked: true }, "Spectra, candidates and limits"),
    choice({ type: "radio", name: "kind", value: "spectrum" }, "Spectra only"),
  );
}

/** @param {Estimate} estimate */
function costOf({ wallSeconds, bins, segments, memoryBytes, scratchBytes, resultBytes, warnings }) {
  return element(
    "div",
    { class: "panel" },
    facts([
      ["Estimated time", wallSeconds < 1 ? "About a second" : `About ${duration(Math.round(wallSeconds))}`],
      ["Bins", grouped(bins)],
      ["Segments", grouped(segments)],
      ["Memory", bytes(memoryBytes)],
      ["Disk", bytes(scratchBytes + resultBytes)],
    ]),
    warnings.length > 0 && element("details", {}, element("summary", {}, count(warnings.length, "warning")), warningList(warnings)),
  );
}

/** @param {HTMLElement} command */
function copyButton(command) {
  const [problem, status] = [problemBox(), element("span", { role: "status", class: "muted" })];
  async function copy() {
    // Browsers offer the clipboard only over HTTPS and on localhost.
    getSelection()?.selectAllChildren(command);
    await navigator.clipboard?.writeText(command.textContent ?? "");
    status.textContent = navigator.clipboard ? "Copied." : "Selected. Copy it with the keyboard.";
    setTimeout(() => (status.textContent = ""), 4000);
  }

  return element("div", {}, row(actionButton("Copy command", problem, copy), status), problem);
}
