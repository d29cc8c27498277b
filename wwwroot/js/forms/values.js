// Between a form's controls, the address and the request.

/** @typedef {Record<string, string>} Values By name. Several of one name lie between commas. */

/** @param {ParentNode} form */
const controlsOf = (form) => /** @type {HTMLInputElement[]} */ ([...form.querySelectorAll("input, select, textarea")]);

/** @param {HTMLInputElement} control */
const isBox = (control) => ["checkbox", "radio"].includes(control.type);

/**
 * Leaves out empty and disabled fields.
 * @param {HTMLFormElement} form
 * @returns {Values}
 */
export function valuesOf(form) {
  const data = new FormData(form);
  const entries = [...data.keys()].map((name) => [name, data.getAll(name).join(",").trim()]);
  return Object.fromEntries(entries.filter(([, value]) => value !== ""));
}

/**
 * @param {HTMLFormElement} form
 * @param {Iterable<[string, string]>} values
 */
export function setValues(form, values) {
  const given = new Map(values);
  for (const control of controlsOf(form)) {
    const value = given.get(control.name);
    if (value !== undefined && isBox(control)) {
      control.checked = value.split(",").includes(control.value);
    } else if (value !== undefined) {
      control.value = value;
    }
  }
}

/**
 * Hides the parts that `onlyWhere` has marked and that do not apply. They are disabled too, which keeps them out of the
 * request.
 * @param {HTMLFormElement} form
 */
export function hideNeedlessParts(form) {
  const values = valuesOf(form);
  for (const part of /** @type {NodeListOf<HTMLElement>} */ (form.querySelectorAll("[data-where]"))) {
    const { where = "", among = "" } = part.dataset;
    part.hidden = !(values[where] ?? "").split(",").some((value) => among.split(",").includes(value));
  }
  controlsOf(form).forEach((control) => (control.disabled = control.closest("[hidden]") !== null));
}

/**
 * Text that is no number is passed on, for the service to say what is wrong with it.
 * @param {string} text
 */
const numberOrText = (text) => (Number.isFinite(Number(text)) ? Number(text) : text);

/** @type {Record<string, (text: string, earlier: string[] | undefined) => unknown>} */
const readers = {
  text: (text) => text,
  number: numberOrText,
  boolean: (text) => text === "true",
  list: (text, earlier = []) => [...earlier, text],
  lines: (text) =>
    text
      .split("\n")
      .map((line) => line.trim())
      .filter(Boolean),
  // A comma without a space may be a decimal mark or part of 86,400, so it separates nothing.
  numbers: (text) =>
    text
      .split(/[,;]?\s+|;/)
      .filter(Boolean)
      .map(numberOrText),
};

/**
 * The request that the form asks for. A number in a control's name is a place in a list.
 * @param {HTMLFormElement} form
 * @param {Record<string, any>} body What it holds while the form is empty.
 */
export function requestOf(form, body) {
  for (const control of controlsOf(form)) {
    const [text, read] = [control.value.trim(), readers[control.dataset.type ?? ""]];
    if (read && text !== "" && !control.matches(":disabled") && (control.checked || !isBox(control))) {
      const steps = control.name.split(".");
      const parent = steps
        .slice(0, -1)
        .reduce((node, step, depth) => (node[step] ??= steps[depth + 1] === "0" ? [] : {}), body);
      const last = steps[steps.length - 1];
      parent[last] = read(text, parent[last]);
    }
  }
  return body;
}
