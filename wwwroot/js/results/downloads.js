import { withQuery } from "../address.js";
import { request, urlOf } from "../api.js";
import { element, fill, row } from "../dom.js";
import { currentKey } from "../key.js";
import { pressing, problemBox } from "../problems.js";

/** @import { Query } from "../address.js" */

/** @type {Record<string, string>} */
const formatNames = { txt: "Text", axionlimits: "AxionLimits", hepdata: "HEPData" };

/** @param {string} format */
const nameOf = (format) => formatNames[format] ?? format.toUpperCase();

export const columnFormats = ["csv", "txt", "hdf5", "json"];
export const listFormats = ["csv", "json"];

/**
 * A link that saves a result. Without a key the browser streams it; a key can be sent only by fetching it first.
 * @param {string} text
 * @param {string} path
 * @param {HTMLElement} problem
 */
export function downloadLink(text, path, problem) {
  const anchor = element("a", { href: urlOf(path), download: true }, text);
  anchor.addEventListener("click", (event) => {
    if (currentKey() !== null) {
      event.preventDefault();
      void pressing(anchor, problem, () => fetchAndSave(path));
    }
  });
  return anchor;
}

/** @param {string} path */
async function fetchAndSave(path) {
  const response = await request(path);
  const name = /filename="?([^";]+)/.exec(response.headers.get("Content-Disposition") ?? "")?.[1];
  const url = URL.createObjectURL(await response.blob());
  element("a", { href: url, download: name ?? path.replace(/\?.*/, "").replaceAll("/", "-") }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

/**
 * Fills a node with links to a result's data and to its plot.
 * @param {HTMLElement} node
 * @param {string} path
 * @param {string[]} formats
 * @param {Query} band Selects the data.
 * @param {Query} plotQuery
 */
export function showDownloads(node, path, formats, band, plotQuery) {
  const problem = problemBox();
  const links = (/** @type {string[]} */ names, /** @type {Query} */ query) =>
    names.map((format) => downloadLink(nameOf(format), withQuery(path, { ...query, format }), problem));
  const dataLabel = band.fMin || band.fMax ? "Data, this band only:" : "Data:";
  fill(
    node,
    row(element("span", { class: "muted" }, dataLabel), ...links(formats, band)),
    row(
      element("span", { class: "muted" }, "Plot:"),
      ...links(["png", "svg"], plotQuery),
      downloadLink(
        "SVG without captions",
        withQuery(path, { ...plotQuery, format: "svg", captions: "false" }),
        problem,
      ),
    ),
    problem,
  );
}
