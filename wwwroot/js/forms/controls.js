// The controls of the forms. Each is named by its place in the request, such as spectrum.fMin, and says in data-type
// what the request holds there.

import { choice, element, field, select } from "../dom.js";

/** @import { Child } from "../dom.js" */
/** @typedef {[value: string, text: string][]} Options */

/**
 * @param {string} label
 * @param {string} name
 * @param {string} [placeholder] The service's default.
 */
export const numberField = (label, name, placeholder) =>
  field(
    label,
    element("input", { name, placeholder, inputmode: "decimal", autocomplete: "off", "data-type": "number" }),
  );

/**
 * GPS times are text too, since a number would round their nanoseconds.
 * @param {string} label
 * @param {string} name
 * @param {string} [placeholder]
 * @param {"text" | "numbers"} [type]
 */
export const textField = (label, name, placeholder, type = "text") =>
  field(label, element("input", { name, placeholder, autocomplete: "off", "data-type": type }));

/**
 * @param {string} label
 * @param {string} name
 * @param {Options} options That of the service's default has the value "".
 * @param {"text" | "number" | "boolean"} [type]
 */
export const selectField = (label, name, options, type = "text") =>
  field(label, select(options, { name, "data-type": type }));

/**
 * @param {string} legend
 * @param {Child[]} fields
 */
export const group = (legend, ...fields) =>
  element("fieldset", {}, element("legend", {}, legend), element("div", { class: "grid" }, ...fields));

/**
 * A box for one item of a list.
 * @param {string} name
 * @param {string} value
 * @param {Child[]} label
 */
export const listBox = (name, value, ...label) =>
  choice({ type: "checkbox", name, value, "data-type": "list" }, ...label);

/**
 * Radio buttons, of which the first is chosen.
 * @param {string} legend
 * @param {string} name
 * @param {[value: string, text: string, hint: string][]} options
 * @param {"text"} [type] None if the choice is no field of the request.
 */
export function alternatives(legend, name, options, type) {
  const buttons = options.map(([value, text, hint], index) =>
    choice(
      { type: "radio", name, value, checked: index === 0, "data-type": type ?? false },
      text,
      element("small", {}, hint),
    ),
  );
  return element("fieldset", {}, element("legend", {}, legend), ...buttons);
}

/**
 * Marks a part of a form as one that applies only where a control has one of some values.
 * @template {HTMLElement} Part
 * @param {string} name
 * @param {string[]} values
 * @param {Part} part
 */
export function onlyWhere(name, values, part) {
  Object.assign(part.dataset, { where: name, among: values.join(",") });
  return part;
}
