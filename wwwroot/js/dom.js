// Builds the page from nodes. No string is ever parsed as HTML, so users' text stays text.

/** @typedef {Node | string | null | undefined | false} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | boolean | undefined>} [attributes]
 * @param {Child[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) {
      node.setAttribute(name, value === true ? "" : value);
    }
  }
  return fill(node, ...children);
}

/**
 * @template {Element} Parent
 * @param {Parent} parent
 * @param {Child[]} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren(...children.filter((child) => typeof child === "string" || child instanceof Node));
  return parent;
}

/**
 * @param {string} href
 * @param {Child[]} children
 */
export const link = (href, ...children) => element("a", { href }, ...children);

/** @param {Child[]} children */
export const row = (...children) => element("div", { class: "row" }, ...children);

/** @param {Child[]} children */
export const note = (...children) => element("p", { class: "muted" }, ...children);

/**
 * The view's heading, which also names the browser's tab.
 * @param {string} text
 */
export function heading(text) {
  document.title = `${text} · LpsdService`;
  return element("h1", { tabindex: "-1" }, text);
}

/**
 * @param {string} text
 * @param {() => void} onClick
 * @param {Record<string, string>} [attributes]
 */
export function button(text, onClick, attributes = {}) {
  const node = element("button", { type: "button", ...attributes }, text);
  node.addEventListener("click", onClick);
  return node;
}

/**
 * A form that the page handles itself.
 * @param {Record<string, string>} attributes
 * @param {() => unknown} onSubmit
 * @param {Child[]} children
 */
export function form(attributes, onSubmit, ...children) {
  const node = element("form", attributes, ...children);
  node.addEventListener("submit", (event) => {
    event.preventDefault();
    onSubmit();
  });
  return node;
}

/**
 * A part that stays folded until it is opened.
 * @param {string} summary
 * @param {Child[]} children
 */
export const folded = (summary, ...children) => element("details", {}, element("summary", {}, summary), ...children);

/** @param {string} [value] */
export const frequencyInput = (value) =>
  element("input", { value, inputmode: "decimal", class: "short", autocomplete: "off" });

let fieldCount = 0;

/**
 * @param {string} label
 * @param {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} control
 */
export function field(label, control) {
  control.id = `field-${++fieldCount}`;
  return element("div", { class: "field" }, element("label", { for: control.id }, label), control);
}

/**
 * @param {[value: string, text: string][]} options
 * @param {Record<string, string>} [attributes]
 */
export function select(options, attributes = {}) {
  return element("select", attributes, ...options.map(([value, text]) => element("option", { value }, text)));
}

/**
 * A checkbox or a radio button with its label.
 * @param {Record<string, string | boolean>} attributes
 * @param {Child[]} label
 */
export const choice = (attributes, ...label) =>
  element("label", { class: "choice" }, element("input", attributes), element("span", {}, ...label));

/**
 * @param {string[]} headings
 * @param {Child[]} cells
 */
export const tableRow = (headings, cells) =>
  element("tr", {}, ...cells.map((cell, index) => element("td", { "data-heading": headings[index] }, cell)));

/**
 * @param {string} label
 * @param {string[]} headings More than three do not fit a phone, where each row then becomes a card.
 * @param {HTMLTableRowElement[]} rows
 */
export function table(label, headings, rows) {
  const cells = headings.map((text) => (text ? element("th", { scope: "col" }, text) : element("td")));
  const head = element("thead", {}, element("tr", {}, ...cells));
  const body = element("tbody", {}, ...rows);
  return element("table", { "aria-label": label, class: headings.length > 3 && "cards" }, head, body);
}

/**
 * A table that starts short, and grows on request.
 * @template Item
 * @param {string} label
 * @param {string[]} headings
 * @param {Item[]} items
 * @param {(item: Item) => Child[]} cellsOf
 */
export function longTable(label, headings, items, cellsOf) {
  const node = table(label, headings, []);
  const rows = node.tBodies[0];
  const more = button("", () => grow(200));

  /** @param {number} count */
  function grow(count) {
    const shown = rows.children.length;
    rows.append(...items.slice(shown, shown + count).map((item) => tableRow(headings, cellsOf(item))));
    more.textContent = `Show more (${items.length - rows.children.length} left)`;
    more.hidden = rows.children.length === items.length;
  }

  grow(25);
  return element("div", {}, node, more);
}

/** @param {[term: string, value: Child][]} pairs Those without a value are left out. */
export function facts(pairs) {
  const items = pairs
    .filter(([, value]) => value)
    .map(([term, value]) => element("div", {}, element("dt", {}, term), element("dd", {}, value)));
  return element("dl", { class: "facts" }, ...items);
}

/** @param {string[]} warnings */
export function warningList(warnings) {
  const items = warnings.map((text) => element("li", {}, text));
  return items.length > 0 && element("ul", { class: "warnings", "aria-label": "Warnings" }, ...items);
}
